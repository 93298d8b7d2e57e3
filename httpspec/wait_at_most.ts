import { startTimer } from "../internal/timers.ts";

/** How long a handler gets to let go of a request that was aborted, in ms. */
export const TIME_TO_LET_GO = 250;

/**
 * Whether the promise resolved within `ms`. A handler's code may never settle, such as the cancel
 * of a cloned body, and a real client would not wait for it.
 */
export function waitAtMost(ms: number, promise: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const stopTimer = startTimer(ms, () => resolve(false));
    promise.finally(stopTimer).then(() => resolve(true), reject);
  });
}
