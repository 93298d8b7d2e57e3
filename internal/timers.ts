/** Timers and a clock captured at import, so that they keep real time when a test fakes time. */

const realSetTimeout = globalThis.setTimeout;
const realClearTimeout = globalThis.clearTimeout;

/** Runtimes fire a longer timer at once, so a longer wait is made of several. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Real, monotonic milliseconds. */
export const now: () => number = performance.now.bind(performance);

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
