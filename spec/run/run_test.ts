/** Takes one test to its verdict. */

import { LazyModule } from "../../core/lazy_module.ts";
import { isSearch, type PlannedTest } from "../plan/planned.ts";
import { mentionsYield } from "./attempt/mentions_yield.ts";
import type { RunningTest } from "./attempt/inputs.ts";
import { runOnce } from "./retries.ts";
import { unrun, type Verdict } from "./verdict.ts";

const property = new LazyModule(() => import("../property/mod.ts"));

/** Starts to import what the tests will need. */
export function prepareTests(tests: readonly PlannedTest[]): void {
  if (tests.some((test) => !test.exclusion && isProperty(test))) property.load();
}

export function runTest(running: RunningTest): Promise<Verdict> | Verdict {
  const { planned } = running;
  running.tracksRealIo = mentionsYield(planned.test);
  if (!isProperty(planned)) return runOnce(running);
  try {
    return property.exports.runProperty(running);
  } catch (error) {
    return { ...unrun(planned, { status: "failed" }, [{ error }]), attempts: 1, isRefused: true };
  }
}

function isProperty({ options, settings }: PlannedTest): boolean {
  return isSearch(options) || options.cases.length > 0 ||
    (settings.case ?? settings.failedCase) !== undefined;
}
