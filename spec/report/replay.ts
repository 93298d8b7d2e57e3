/** The settings of a replay line. */

import { formatId } from "../plan/hash.ts";
import type { Plan, PlannedTest } from "../plan/planned.ts";
import type { Verdict } from "../run/verdict.ts";
import type { ReplaySettings } from "./output.ts";

/** The settings that rerun one test, or without `test` the same tests in the same order. */
export function replaySettings(plan: Plan, test?: PlannedTest): ReplaySettings {
  const { seed, settings } = test ?? plan;
  return {
    TESTCASE_SEED: seed,
    ...test ? { TESTCASE_ID: formatId(test.hash) } : settings.selection,
    TESTCASE_TIMEOUT: settings.timeout,
    TESTCASE_RUNS: settings.runs,
    TESTCASE_EXPLORE: settings.explore,
    TESTCASE_CASE: settings.case,
    TESTCASE_STRICT: settings.strict?.toString(),
  };
}

/**
 * What a rerun of a failed test needs besides its seed. A replay line drops the search once it has
 * a case. This keeps both, since the case may not fit the test any more once the bug is mended.
 */
export function rerunSettings(plan: Plan, verdict: Verdict): Record<string, string> | undefined {
  const { TESTCASE_SEED: _seed, TESTCASE_ID: _id, ...ofRun } = replaySettings(plan, verdict.test);
  const entries = [...Object.entries(ofRun), ...Object.entries(verdict.replay ?? {})]
    .flatMap(([name, value]) => value === undefined ? [] : [[name, String(value)]]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
