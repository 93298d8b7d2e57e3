/** The loop that every wait shares: attempt, pause, attempt. */

import type { Time } from "../internal/timers.ts";
import { type Block, runAttempt, type TryResult } from "./attempt.ts";
import { type AllWaitOptions, DEFAULT_WAIT_DURATION } from "./options.ts";
import { type Ending, pause } from "./pause.ts";

/** What tells one kind of wait from another. */
export interface WaitKind<T> {
  /** Whether this completed attempt decides the wait. */
  decides(outcome: TryResult<T>): boolean;
  /** How long an attempt after the first may run past the deadline, given the slowest so far. */
  overtime?(slowest: number): number;
  /** Whether an attempt follows the pause that the deadline ends. */
  looksAtDeadline?: boolean;
}

/** How a wait went. */
export interface Polled<T> {
  /** `done` if an attempt decided it, by its kind or by a cleanup that failed. */
  ending: Ending;
  /** The last attempt whose block returned or threw. */
  last?: TryResult<T>;
  /** The attempt that was still running at the end. */
  cutOff?: TryResult<T>;
  /** In milliseconds. */
  elapsed: number;
  /** The signal's reason, if it aborted. */
  reason?: unknown;
}

/** Runs attempts, one at a time, until one decides, time is up or the signal aborts. */
export async function poll<T>(
  block: Block<T>,
  kind: WaitKind<T>,
  { waitDuration = DEFAULT_WAIT_DURATION, waitTimeout, signal }: AllWaitOptions,
  clock: Time,
): Promise<Polled<T>> {
  const started = clock.now();
  const deadline = waitTimeout ? started + waitTimeout : Infinity;
  let last: TryResult<T> | undefined;
  let slowest = 0;
  const end = (ending: Ending, cutOff?: TryResult<T>): Polled<T> => (
    { ending, last, cutOff, elapsed: clock.now() - started, reason: signal?.reason }
  );

  for (let attempt = 1; !signal?.aborted; attempt++) {
    const began = clock.now();
    const overtime = last && kind.overtime ? kind.overtime(slowest) : 0;
    const limits = { clock, deadline: Math.max(deadline, began) + overtime, signal };
    const outcome = await runAttempt(block, attempt, limits);
    if (outcome.ending !== "done") return end(outcome.ending, outcome);

    last = outcome;
    slowest = Math.max(slowest, clock.now() - began);
    // Another attempt would lose the cleanup's error, and run on what it left behind.
    if (outcome.cleanupErrors.length > 0 || kind.decides(outcome)) return end("done");
    if (!waitTimeout) return end("timeout");

    const paused = clock.now();
    const until = { clock, deadline: Math.min(paused + waitDuration, deadline), signal };
    const timeIsUp = await pause(until) === "timeout" && clock.now() >= deadline;
    if (timeIsUp && !(kind.looksAtDeadline && paused < deadline)) return end("timeout");
  }
  return end("aborted");
}
