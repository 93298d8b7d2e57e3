/** Searches small services for their faults and races: each version of each, with 20 seeds. */

import type { Spec } from "../../mod.ts";
import { faultServices } from "../portable/services/faults.js";
import { heldOutServices } from "../portable/services/held_out.js";
import { declareService } from "../portable/services/parts.js";
import { raceServices } from "../portable/services/races.js";
import { sandbox } from "../support/sandbox.ts";
import { printTable } from "./table.ts";

const SEEDS = 20;

interface Service {
  options: object;
  test: unknown;
  faults?: number;
  switches?: number;
}

/** What the searches of one or more services gave. */
interface ServiceScore {
  searches: number;
  /** For each search that found the bug, the number of the run that failed. */
  runs: number[];
  fewest: number;
  falseAlarms: number;
}

async function scoreOf(name: string, service: Service): Promise<ServiceScore> {
  const score: ServiceScore = { searches: SEEDS, runs: [], fewest: 0, falseAlarms: 0 };
  for (let seed = 0; seed < SEEDS; seed++) {
    const reportOf = async (isBuggy: boolean) =>
      (await sandbox((s: Spec) => declareService(s, name, service, isBuggy), { seed })).report;
    if (await reportOf(false)) score.falseAlarms++;
    const [found, run] = /Failed in run (\d+).*/.exec(await reportOf(true)) ?? [];
    if (!found) continue;
    score.runs.push(Number(run));
    const count = (what: string) => Number(new RegExp(`(\\d+) ${what}`).exec(found)?.[1] ?? 0);
    if (count("fault") === (service.faults ?? 0) && count("switch") === (service.switches ?? 0)) {
      score.fewest++;
    }
  }
  return score;
}

function rowOf(name: string, scores: ServiceScore[]) {
  const sum = (key: Exclude<keyof ServiceScore, "runs">) =>
    scores.reduce((total, score) => total + score[key], 0);
  const runs = scores.flatMap((score) => score.runs).sort((a, b) => a - b);
  return [
    name,
    `${runs.length}/${sum("searches")}`,
    `${runs[runs.length >> 1] ?? ""}`,
    `${sum("fewest")}/${runs.length}`,
    `${sum("falseAlarms")}`,
  ];
}

async function printScores(title: string, services: Record<string, Service>) {
  const rows = [[title, "Found", "Median run", "Shrunk to the fewest", "False alarms"]];
  const scores: ServiceScore[] = [];
  for (const [name, service] of Object.entries(services)) {
    scores.push(await scoreOf(name, service));
    rows.push(rowOf(name, scores.slice(-1)));
  }
  printTable([...rows, rowOf(`All ${scores.length}`, scores)]);
}

export async function compareServices(): Promise<void> {
  await printScores("Bug", { ...faultServices, ...raceServices });
  console.log();
  await printScores("Held-out bug", heldOutServices);
}

if (import.meta.main) await compareServices();
