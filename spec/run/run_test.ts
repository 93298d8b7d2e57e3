/** Takes one test to its verdict: through its retries, and its runs if it has several. */

import { type Recorder, recording, replaying, shrink } from "../../fixtures/shrink/mod.ts";
import { seededSource, type Source } from "../../fixtures/source.ts";
import { plural } from "../../internal/printable.ts";
import { now } from "../../internal/timers.ts";
import type { Plan } from "../plan/plan.ts";
import { signatureOf } from "../report/errors.ts";
import { Attempt, type Surroundings } from "./attempt.ts";
import type { Failure } from "./lifetime.ts";
import { runAttempt } from "./steps.ts";

const SHRINK_TRIALS = 5_000;
const SHRINK_MS = 10_000;

export interface Verdict {
  /** The attempt that decided: the last one, or the smallest that failed. */
  attempt: Attempt;
  /** 1, plus the retries. */
  attempts: number;
  /** The failed attempts that were retried. */
  retried: Attempt[];
  /** Something to tell about the runs. */
  note?: string;
  /** The number of shrinking trials, if the clock ended them, which a replay cannot repeat. */
  shrinks?: number;
  /** Failures of the first failing case that the smallest one does not have. */
  shrunkAway?: Failure[];
  /** Stray errors that came while a test that timed out was running. */
  strays?: unknown[];
}

export function runTest(surroundings: Surroundings, plan: Plan): Promise<Verdict> {
  const { test, rules } = surroundings.planned;
  return rules.runs === undefined
    ? withRetries(surroundings, () => seededSource(plan.seed, test.fullName))
    : repeat(surroundings, plan, rules.runs);
}

/** Each attempt gets a new source of the same choices, so no retry escapes the data that failed. */
async function withRetries(surroundings: Surroundings, newSource: () => Source): Promise<Verdict> {
  const { test, rules } = surroundings.planned;
  const retried: Attempt[] = [];
  for (;;) {
    const attempt = new Attempt(surroundings, newSource);
    await runAttempt(attempt, test.body!);
    if (!attempt.failed || retried.length === rules.retry) {
      // A skip proves nothing, so it does not cancel an earlier failure.
      const decisive = !attempt.failed && attempt.skipped && retried.length > 0;
      const attempts = retried.length + 1;
      return { attempt: decisive ? retried.pop()! : attempt, attempts, retried };
    }
    retried.push(attempt);
  }
}

async function repeat(surroundings: Surroundings, plan: Plan, runs: number): Promise<Verdict> {
  const { fullName } = surroundings.planned.test;
  let best: Verdict | undefined;
  let skips = 0;
  for (let run = 1; run <= runs; run++) {
    // The first run draws what the test would draw without `runs`.
    const stream = run === 1 ? fullName : `${fullName}\0${run}`;
    let recorder: Recorder | undefined;
    const verdict = await withRetries(surroundings, () => {
      return recorder = recording(seededSource(plan.seed, stream));
    });
    const { failed, skipped, usedRandom } = verdict.attempt;
    if (failed) {
      const found = `Failed in run ${run} of ${runs}`;
      if (!usedRandom) return { ...verdict, note: `${found}, with no random values to shrink.` };
      return await minimize(surroundings, plan, verdict, recorder!, found);
    }
    if (skipped && !usedRandom && run === 1) return verdict;
    if (skipped) skips++;
    if (!best || best.attempt.skipped || verdict.attempts > best.attempts) best = verdict;
  }
  return skips > 0 && skips < runs
    ? { ...best!, note: `Skipped ${skips} of ${runs} runs.` }
    : best!;
}

async function minimize(
  surroundings: Surroundings,
  { settings }: Plan,
  first: Verdict,
  recorder: Recorder,
  found: string,
): Promise<Verdict> {
  const { test } = surroundings.planned;
  const signature = (attempt: Attempt): string => signatureOf(attempt.lifetime.failures[0], test);
  const wanted = signature(first.attempt);
  const trial = async (source: Source): Promise<Attempt | undefined> => {
    const attempt = new Attempt(surroundings, () => source);
    await runAttempt(attempt, test.body!);
    return attempt.failed && signature(attempt) === wanted ? attempt : undefined;
  };

  if (!await trial(replaying(recorder))) {
    const note = `${found}, but not in the same way when the same random values were drawn ` +
      `again: it depends on something else, such as time or shared state. This is its first ` +
      `failure, not shrunk.`;
    return { ...first, note };
  }
  const until = settings.shrinks === undefined ? now() + SHRINK_MS : Infinity;
  const limits = { trials: settings.shrinks ?? SHRINK_TRIALS, stop: () => now() > until };
  const { best, trials, finished } = await shrink(recorder, trial, limits);
  const effort = plural(trials, "trial");
  const attempt = best ?? first.attempt;
  const kept = attempt.lifetime.failures.map((failure) => signatureOf(failure, test));
  return {
    attempt,
    attempts: first.attempts,
    retried: best ? [] : first.retried, // Their values are not those of the smallest case.
    shrunkAway: first.attempt.lifetime.failures
      .filter((failure) => !kept.includes(signatureOf(failure, test))),
    note: finished
      ? `${found}. This is the smallest case that fails in the same way, found in ${effort}.`
      : `${found}. Shrinking stopped at its limit, after ${effort}: a smaller case may fail too.`,
    shrinks: finished ? undefined : trials,
  };
}
