/** Searches small services for their faults and races: each version of each, with 20 seeds. */

import type { Spec } from "../../mod.ts";
import { faultServices } from "../portable/services/faults.js";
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

async function rowOf(name: string, service: Service) {
  const runs: number[] = [];
  let [fewest, falseAlarms] = [0, 0];
  for (let seed = 0; seed < SEEDS; seed++) {
    const reportOf = async (isBuggy: boolean) =>
      (await sandbox((s: Spec) => declareService(s, name, service, isBuggy), { seed })).report;
    if (await reportOf(false)) falseAlarms++;
    const [found, run] = /Failed in run (\d+).*/.exec(await reportOf(true)) ?? [];
    if (!found) continue;
    runs.push(Number(run));
    const count = (what: string) => Number(new RegExp(`(\\d+) ${what}`).exec(found)?.[1] ?? 0);
    if (count("fault") === (service.faults ?? 0) && count("switch") === (service.switches ?? 0)) {
      fewest++;
    }
  }
  const median = runs.sort((a, b) => a - b)[runs.length >> 1] ?? "";
  return [
    name,
    `${runs.length}/${SEEDS}`,
    `${median}`,
    `${fewest}/${runs.length}`,
    `${falseAlarms}`,
  ];
}

export async function compareServices(): Promise<void> {
  const rows = [["Bug", "Found", "Median run", "Shrunk to the fewest", "False alarms"]];
  for (const [name, service] of Object.entries({ ...faultServices, ...raceServices })) {
    rows.push(await rowOf(name, service));
  }
  printTable(rows);
}

if (import.meta.main) await compareServices();
