/** Time as a wait sees it. Tests of this module put a clock of their own here. */

import { now, startTimer } from "../internal/timers.ts";

/** A source of time, in milliseconds. */
export interface Clock {
  now(): number;
  /** Returns the function that cancels the timer. */
  startTimer(ms: number, callback: () => void): () => void;
}

/** Real time, even while a test fakes it. */
export const realClock: Clock = { now, startTimer };

/** What ends a stretch of waiting, whichever comes first. */
export interface Limits {
  clock: Clock;
  /** A time on `clock`, or `Infinity`. */
  deadline: number;
  signal?: AbortSignal;
}

/** Why a stretch of waiting ended. */
export type Ending = "done" | "timeout" | "aborted";

/**
 * Waits for the deadline, the signal or `work`, and leaves no timer or listener behind. A deadline
 * that has passed still takes one turn of the event loop, so a caller's loop starves nothing.
 */
export function race(
  { clock, deadline, signal }: Limits,
  work?: Promise<unknown>,
): Promise<Ending> {
  if (signal?.aborted) return Promise.resolve("aborted");
  return new Promise((resolve) => {
    let cancelTimer: (() => void) | undefined;
    const end = (ending: Ending): void => {
      cancelTimer?.();
      signal?.removeEventListener("abort", onAbort);
      resolve(ending);
    };
    const onAbort = (): void => end("aborted");
    const onSettled = (): void => end("done");
    // Timers count whole milliseconds, and can fire just before the clock agrees.
    const onTimer = (): void => clock.now() < deadline ? arm() : end("timeout");
    const arm = (): void => {
      cancelTimer = clock.startTimer(Math.max(0, Math.ceil(deadline - clock.now())), onTimer);
    };

    if (deadline !== Infinity) arm();
    signal?.addEventListener("abort", onAbort);
    work?.then(onSettled, onSettled);
  });
}
