/** The `retry` option. */

import { seededSource } from "../../fixtures/source.ts";
import { HeadAndTail } from "../../internal/head_and_tail.ts";
import type { Failure } from "../../core/lifetime.ts";
import { runAttempt } from "./attempt/run_attempt.ts";
import type { RunChoices, RunningTest } from "./attempt/inputs.ts";
import type { Verdict } from "./verdict.ts";

const ATTEMPTS_AT_EACH_END = 5;

/** Runs a test that does not search, on the values of its seed. */
export function runOnce(running: RunningTest): Promise<Verdict> {
  const { test, seed } = running.planned;
  return withRetries(running, { newSource: () => seededSource(seed, test.fullName) });
}

/** Each attempt gets a new source of the same choices, so no retry escapes the data that failed. */
export function withRetries(running: RunningTest, choices: RunChoices): Promise<Verdict> {
  const first = runAttempt(running, choices);
  return running.planned.options.retry === 0 ? first : retry(running, choices, first);
}

async function retry(
  running: RunningTest,
  choices: RunChoices,
  first: Promise<Verdict>,
): Promise<Verdict> {
  const retried = new HeadAndTail<{ attempt: number; failures: Failure[] }>(ATTEMPTS_AT_EACH_END);
  let verdict = await first;
  let attempts = 1;
  while (verdict.status === "failed" && attempts <= running.planned.options.retry) {
    if (!await running.file.mayContinue()) break;
    running.scopeRun?.forgetFailedValues();
    const next = await runAttempt(running, choices);
    attempts++;
    // A skip proves nothing, so it does not cancel an earlier failure.
    if (next.status === "skipped") break;
    retried.add({ attempt: attempts - 1, failures: verdict.failures });
    verdict = next;
  }
  return { ...verdict, attempts, retried: retried.list((count) => count) };
}
