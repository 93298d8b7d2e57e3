/** Timers and a clock captured at import, so that they keep real time when a test fakes time. */

import { builtin, runtime } from "./runtime.ts";

const realSetTimeout = globalThis.setTimeout;
const realClearTimeout = globalThis.clearTimeout;

/** Runtimes fire a longer timer at once, so a longer wait is made of several. */
const LONGEST_TIMER = 2 ** 31 - 1;

const performanceNow = performance.now.bind(performance);

/** Real milliseconds since some fixed moment. */
export const now: () => number = runtime === "bun" ? bunClock() : performanceNow;

interface BunJest {
  isFakeTimers?(): boolean;
  getRealSystemTime?(): number;
}

/** Bun fakes time inside the runtime, where it reaches even a captured `performance.now`. */
function bunClock(): () => number {
  const { jest } = builtin<{ jest: BunJest }>("bun:test");
  if (!jest.isFakeTimers || !jest.getRealSystemTime) return performanceNow;
  const origin = jest.getRealSystemTime() - performanceNow();
  return () => jest.isFakeTimers!() ? jest.getRealSystemTime!() - origin : performanceNow();
}

/** Calls `callback` after `ms` real milliseconds. Returns the function that cancels it. */
export function startTimer(ms: number, callback: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const start = (left: number): void => {
    timer = left > LONGEST_TIMER
      ? realSetTimeout(() => start(left - LONGEST_TIMER), LONGEST_TIMER)
      : realSetTimeout(callback, left);
  };
  start(ms);
  return () => realClearTimeout(timer);
}

/** Resolves after `ms` real milliseconds. */
export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => void startTimer(ms, resolve));
}

/** Whether the promise resolved within `ms` real milliseconds. Rejects if it rejects by then. */
export function waitAtMost(ms: number, promise: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const stopTimer = startTimer(ms, () => resolve(false));
    promise.finally(stopTimer).then(() => resolve(true), reject);
  });
}
