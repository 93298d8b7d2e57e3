/** Takes one test to its verdict. */

import { seededSource } from "../../fixtures/source.ts";
import type { Plan } from "../plan/planned.ts";
import type { RunningTest } from "./attempt.ts";
import { withRetries } from "./retries.ts";
import { repeat } from "./runs.ts";
import type { Verdict } from "./verdict.ts";

export function runTest(running: RunningTest, plan: Plan): Promise<Verdict> {
  const { test, options, seed } = running.planned;
  return options.runs === undefined
    ? withRetries(running, () => seededSource(seed, test.fullName))
    : repeat(running, plan, options.runs);
}
