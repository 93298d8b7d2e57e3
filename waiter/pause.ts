/** The pause between two attempts, and what ends it. */

import { type Time, timerAt } from "../internal/timers.ts";

/** What ends a stretch of waiting, whichever comes first. */
export interface PauseLimits {
  clock: Time;
  /** A time on `clock`, or `Infinity`. */
  deadline: number;
  signal?: AbortSignal;
}

/** Why a stretch of waiting ended. */
export type Ending = "done" | "timeout" | "aborted";

/**
 * Waits for the deadline or the signal, and leaves no timer or listener behind. A deadline that has
 * passed still takes one turn of the event loop, so a caller's loop starves nothing.
 */
export function pause({ clock, deadline, signal }: PauseLimits): Promise<Ending> {
  if (signal?.aborted) return Promise.resolve("aborted");
  return new Promise((resolve) => {
    const end = (): void => {
      cancel();
      signal?.removeEventListener("abort", end);
      resolve(signal?.aborted ? "aborted" : "timeout");
    };
    const cancel = timerAt(clock, deadline, end);
    signal?.addEventListener("abort", end);
  });
}
