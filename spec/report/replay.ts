/** The settings of a replay line. */

import { formatId } from "../plan/hash.ts";
import type { Plan, PlannedTest } from "../plan/planned.ts";
import type { ReplaySettings } from "./output.ts";

/** The settings that rerun one test, or without `test` the same tests in the same order. */
export function replaySettings({ seed, settings }: Plan, test?: PlannedTest): ReplaySettings {
  return {
    TESTCASE_SEED: test?.seed ?? seed,
    ...test ? { TESTCASE_ID: formatId(test.hash) } : settings.selection,
    TESTCASE_TIMEOUT: settings.timeout,
    TESTCASE_RUNS: settings.runs,
    TESTCASE_EXPLORE: settings.explore,
    TESTCASE_CASE: settings.case,
    TESTCASE_STRICT: settings.strict?.toString(),
  };
}
