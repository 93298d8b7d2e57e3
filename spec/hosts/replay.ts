/** Parts of replay commands. */

import { shortPath } from "../../internal/call_site.ts";
import { quote } from "../../internal/shell.ts";
import { formatId } from "../plan/hash.ts";
import type { Plan, PlannedTest } from "../plan/plan.ts";
import type { ReplaySettings } from "./host.ts";

/** The settings that rerun one test, or without `test` the same tests in the same order. */
export function replaySettings(
  { seed, settings }: Plan,
  test?: PlannedTest,
  shrinks?: number,
): ReplaySettings {
  return {
    TESTCASE_SEED: seed,
    ...test ? { TESTCASE_ID: formatId(test.hash) } : settings.selection,
    TESTCASE_TIMEOUT: settings.timeout,
    TESTCASE_RUNS: settings.runs,
    TESTCASE_SHRINKS: shrinks,
  };
}

/** `NAME=value` for each setting that has a value, quoted for the shell. */
export function assignments(settings: ReplaySettings): string[] {
  return Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${quote(String(value))}`]
  );
}

/** The file as an argument that no runner takes for a flag, or, with `isExplicit`, for a filter. */
export function fileArgument(file: string, isExplicit = false): string {
  const path = shortPath(file);
  const isRelative = !/^(?:[A-Za-z]+:|[\\/])/.test(path);
  return isRelative && (isExplicit || /^[-!]/.test(path)) ? `./${path}` : path;
}
