/** Shrinks the failure of one run, and says how to get the smallest case again. */

import { recording, shrink } from "../../fixtures/shrink/mod.ts";
import type { Recorder } from "../../fixtures/shrink/recorder.ts";
import type { Source } from "../../fixtures/source.ts";
import { tokenOf } from "../../fixtures/cases/stored_case.ts";
import { plural } from "../../internal/printable.ts";
import { now } from "../../internal/timers.ts";
import type { Settings } from "../settings.ts";
import type { RunningTest } from "../run/attempt/attempt.ts";
import { runAttempt } from "../run/attempt/run_attempt.ts";
import type { Verdict } from "../run/verdict.ts";
import { replayOf } from "./cases.ts";
import { failuresBesides, signatureOf } from "./signature.ts";
import { untilReproduced } from "./verdicts.ts";

const SHRINK_TRIALS = 5_000;
const SHRINK_MS = 10_000;

/** `newSource` gives the choices that `first` failed with, and `found` says in which run. */
export async function minimize(
  running: RunningTest,
  settings: Settings,
  first: Verdict,
  newSource: () => Source,
  found: string,
): Promise<Verdict> {
  const { file, listener, planned: { test, options } } = running;
  if (file.interruptedBy || options.failing) return first;
  if (settings.shrinks !== 0) listener.shrinking({ ...first, note: `${found}.` });
  const wanted = signatureOf(first.failures[0], test);
  const failsAlike = ({ failures: [failure] }: Verdict): boolean =>
    failure !== undefined && signatureOf(failure, test) === wanted;
  const trial = async (source: Source): Promise<Verdict | undefined> => {
    if (!await file.mayContinue()) return undefined;
    const verdict = await runAttempt(running, () => source);
    return failsAlike(verdict) ? verdict : undefined;
  };

  // Only now are the choices recorded, which spares every run that passes the cost.
  let recorder!: Recorder;
  const record = (): Promise<Verdict> => {
    const source = recorder = recording(newSource());
    return runAttempt(running, () => source);
  };
  if (!failsAlike(await untilReproduced(record, failsAlike))) {
    const note = `${found}, but not in the same way when the same random values were drawn ` +
      `again: it depends on something else, such as time or shared state. This is its first ` +
      `failure, not shrunk.`;
    return { ...first, note };
  }
  const until = settings.shrinks === undefined ? now() + SHRINK_MS : Infinity;
  const stop = (): boolean => now() > until || file.interruptedBy !== undefined;
  const limits = { trials: settings.shrinks ?? SHRINK_TRIALS, stop };
  const { best, smallest, trials, finished } = await shrink(recorder, trial, limits);

  const effort = plural(trials, "trial");
  const result = finished
    ? `This is the smallest case that fails in the same way, found in ${effort}.`
    : `Shrinking stopped at its limit, after ${effort}: a smaller case may fail too.`;
  const token = tokenOf(smallest);
  const keeping = token
    ? `To keep testing it, give the test { cases: ["${token}"] }.`
    : `It is too large for a case token, so the replay line finds it again from the seed.`;
  // The retried attempts of the first case had other values than the smallest.
  const earlier = (first.retried ?? []).flatMap((each) => typeof each === "number" ? [] : [each]);
  return {
    ...best ?? first,
    attempts: first.attempts,
    shrunkAway: best && failuresBesides([first, ...earlier], best, test),
    note: `${found}. ${result}\n${keeping}`,
    // A seed's `runs` are pinned, and a search is not. A replay cannot repeat where the clock ended
    // the trials.
    replay: token && options.explore
      ? replayOf(token)
      : { TESTCASE_SHRINKS: finished ? undefined : trials },
  };
}
