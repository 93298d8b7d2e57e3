/**
 * `property/` runs a test many times, for `runs`, `explore`, `faults` and `races`. All four are one
 * search: each run is a set of choices, and only where those come from differs. It is imported by
 * the first test that searches or has a case token.
 *
 * - `search.ts` gives each run its choices: values from `fixtures/explore/`, faults from
 *   `fault_plans.ts` and an order from `orders.ts`.
 * - `runs.ts` makes the runs, `minimize.ts` shrinks a failure, and `cases.ts` replays its token.
 * - `coverage.ts` fails a search that passed without having tested anything.
 *
 * Its rule: a run depends only on its choices, so those are all that a replay needs.
 */

import { isSearch } from "../plan/planned.ts";
import type { RunningTest } from "../run/attempt/inputs.ts";
import { runOnce } from "../run/retries.ts";
import type { Verdict } from "../run/verdict.ts";
import { runCase } from "./cases.ts";
import { rerun } from "./rerun.ts";
import { repeat } from "./runs.ts";
import { merged } from "./verdicts.ts";

export function runProperty(running: RunningTest): Promise<Verdict> {
  const { settings } = running.planned;
  if (settings.case !== undefined) return runCase(running, settings.case);
  return settings.failedCase
    ? rerun(running, settings.failedCase, () => runCasesFirst(running))
    : runCasesFirst(running);
}

async function runCasesFirst(running: RunningTest): Promise<Verdict> {
  const { options } = running.planned;
  const passed: Verdict[] = [];
  for (const token of options.cases) {
    const verdict = await runCase(running, token);
    if (verdict.status === "failed") return verdict;
    if (!await running.file.mayContinue()) return { ...verdict, status: "skipped" };
    passed.push(verdict);
  }
  const verdict = await (isSearch(options) ? repeat(running) : runOnce(running));
  return verdict.status === "failed" ? verdict : [...passed, verdict].reduce(merged);
}
