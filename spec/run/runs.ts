/** The `runs` option: repeats a test with fresh random values, and shrinks a failure. */

import { type Recorder, recording, replaying, shrink } from "../../fixtures/shrink/mod.ts";
import { seededSource, type Source } from "../../fixtures/source.ts";
import { plural } from "../../internal/printable.ts";
import { now } from "../../internal/timers.ts";
import type { Plan } from "../plan/planned.ts";
import type { RunningTest } from "./attempt.ts";
import { withRetries } from "./retries.ts";
import { failuresBesides, signatureOf } from "./signature.ts";
import { runAttempt } from "./steps.ts";
import type { Verdict } from "./verdict.ts";

const SHRINK_TRIALS = 5_000;
const SHRINK_MS = 10_000;

export async function repeat(running: RunningTest, plan: Plan, runs: number): Promise<Verdict> {
  const { fullName } = running.planned.test;
  let best: Verdict | undefined;
  let skips = 0;
  let ranCheck = false;
  for (let run = 1; run <= runs; run++) {
    if (best && !await running.file.mayGoOn()) return { ...best, status: "skipped" };
    // The first run draws what the test would draw without `runs`.
    const stream = run === 1 ? fullName : `${fullName}\0${run}`;
    let recorder: Recorder | undefined;
    const verdict = await withRetries(running, () => {
      return recorder = recording(seededSource(running.planned.seed, stream));
    });
    const { status, usedRandom } = verdict;
    if (status === "failed") {
      const found = `Failed in run ${run} of ${runs}`;
      if (!usedRandom) return { ...verdict, note: `${found}, with no random values to shrink.` };
      return await minimize(running, plan, verdict, recorder!, found);
    }
    if (status === "skipped" && !usedRandom && run === 1) return verdict;
    if (status === "skipped") skips++;
    ranCheck ||= verdict.ranCheck!;
    if (!best || best.status === "skipped" || verdict.attempts > best.attempts) best = verdict;
  }
  const note = skips > 0 && skips < runs ? `Skipped ${skips} of ${runs} runs.` : undefined;
  return { ...best!, ranCheck, note };
}

async function minimize(
  running: RunningTest,
  { settings }: Plan,
  first: Verdict,
  recorder: Recorder,
  found: string,
): Promise<Verdict> {
  const { file, listener, planned: { test, options } } = running;
  if (file.interruptedBy || options.failing) return first;
  if (settings.shrinks !== 0) listener.shrinking({ ...first, note: `${found}.` });
  const wanted = signatureOf(first.failures[0], test);
  const trial = async (source: Source): Promise<Verdict | undefined> => {
    if (!await file.mayGoOn()) return undefined;
    const verdict = await runAttempt(running, () => source);
    const [failure] = verdict.failures;
    return failure && signatureOf(failure, test) === wanted ? verdict : undefined;
  };

  if (!await trial(replaying(recorder))) {
    const note = `${found}, but not in the same way when the same random values were drawn ` +
      `again: it depends on something else, such as time or shared state. This is its first ` +
      `failure, not shrunk.`;
    return { ...first, note };
  }
  const until = settings.shrinks === undefined ? now() + SHRINK_MS : Infinity;
  const stop = (): boolean => now() > until || file.interruptedBy !== undefined;
  const limits = { trials: settings.shrinks ?? SHRINK_TRIALS, stop };
  const { best, trials, finished } = await shrink(recorder, trial, limits);
  const effort = plural(trials, "trial");
  // The retried attempts of the first case had other values than the smallest.
  const earlier = (first.retried ?? []).flatMap((each) => typeof each === "number" ? [] : [each]);
  return {
    ...best ?? first,
    attempts: first.attempts,
    shrunkAway: best && failuresBesides([first, ...earlier], best, test),
    note: finished
      ? `${found}. This is the smallest case that fails in the same way, found in ${effort}.`
      : `${found}. Shrinking stopped at its limit, after ${effort}: a smaller case may fail too.`,
    // A replay cannot repeat where the clock ended the trials.
    replay: { TESTCASE_SHRINKS: finished ? undefined : trials },
  };
}
