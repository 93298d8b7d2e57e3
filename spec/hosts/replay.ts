/** Parts of replay commands. */

import { shortPath } from "../../internal/call_site.ts";
import { formatId } from "../plan/hash.ts";
import type { Plan, PlannedTest } from "../plan/plan.ts";
import type { ReplaySettings } from "./host.ts";

/** The settings that rerun one test, or without `test` the whole file in the same order. */
export function replaySettings(
  { seed, settings }: Plan,
  test?: PlannedTest,
  shrinks?: number,
): ReplaySettings {
  return {
    TESTCASE_SEED: seed,
    TESTCASE_ID: test && formatId(test.hash),
    TESTCASE_ORDER: test ? undefined : settings.order,
    TESTCASE_TIMEOUT: settings.timeout,
    TESTCASE_RUNS: settings.runs,
    TESTCASE_SHRINKS: shrinks,
  };
}

/** `NAME=value` for each setting that has a value. */
export function assignments(settings: ReplaySettings): string[] {
  return Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${value}`]
  );
}

/** The file as an argument that no runner takes for a flag, or, with `isExplicit`, for a filter. */
export function fileArgument(file: string, isExplicit = false): string {
  const path = shortPath(file);
  const isRelative = !/^(?:[A-Za-z]+:|[\\/])/.test(path);
  return isRelative && (isExplicit || /^[-!]/.test(path)) ? `./${path}` : path;
}
