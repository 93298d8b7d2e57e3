/** Takes one test to its verdict. */

import { seededSource } from "../../fixtures/source.ts";
import { isSearch } from "../property/search.ts";
import type { Settings } from "../settings.ts";
import type { RunningTest } from "./attempt/attempt.ts";
import { mentionsYield } from "./attempt/mentions_yield.ts";
import { rerun } from "./rerun.ts";
import { withRetries } from "./retries.ts";
import { runCase } from "../property/cases.ts";
import { repeat } from "../property/runs.ts";
import { merged } from "../property/verdicts.ts";
import type { Verdict } from "./verdict.ts";

export function runTest(running: RunningTest): Promise<Verdict> {
  const { settings, test } = running.planned;
  running.tracksRealIo = mentionsYield(test);
  return settings.failedCase && !settings.case
    ? rerun(running, settings.failedCase, () => runAsPlanned(running, settings))
    : runAsPlanned(running, settings);
}

function runAsPlanned(running: RunningTest, settings: Settings): Promise<Verdict> {
  if (settings.case !== undefined) return runCase(running, settings.case);
  const { cases } = running.planned.options;
  return cases.length === 0 ? runFromSeed(running) : runCasesFirst(running);
}

function runFromSeed(running: RunningTest): Promise<Verdict> {
  const { test, options, seed } = running.planned;
  return isSearch(options)
    ? repeat(running)
    : withRetries(running, { newSource: () => seededSource(seed, test.fullName) });
}

async function runCasesFirst(running: RunningTest): Promise<Verdict> {
  const passed: Verdict[] = [];
  for (const token of running.planned.options.cases) {
    const verdict = await runCase(running, token);
    if (verdict.status === "failed") return verdict;
    if (!await running.file.mayContinue()) return { ...verdict, status: "skipped" };
    passed.push(verdict);
  }
  const verdict = await runFromSeed(running);
  return verdict.status === "failed" ? verdict : [...passed, verdict].reduce(merged);
}
