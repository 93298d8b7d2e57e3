/** Tells that a test waits for something that will never happen, long before its timeout would. */

import { builtin, bun } from "../internal/runtime.ts";
import { ownTimers, realTime, startTimer, type Time } from "../internal/timers.ts";
import { currentContext, onEnd, runOutsideTests, type TestContext, TestLocal } from "./context.ts";
import type { Scheduler } from "./scheduler.ts";

/** In real milliseconds. A stall of the process counts as one check, however long it is. */
const CHECK_EVERY = 50;

/** For each real timer that the attempt has started, whether it is still pending. */
const realTimers = new TestLocal<Set<() => boolean>>();

/** Whether the runtime reports each real timer, also those of a `setTimeout` that a module has kept. */
export const timerReports = { areGiven: false };

/** Real time whose timers do not count as pending work. It is for a test's own deadline. */
export const UNTRACKED_TIME: Time = {
  now: realTime.now,
  startTimer: (ms, callback) => runOutsideTests(() => startTimer(ms, callback)),
};

export function noteRealTimer(isPending: () => boolean): void {
  realTimers.get(currentContext())?.add(isPending);
}

/**
 * Calls `onHang` when, for `patience` real milliseconds in a row, the scheduler has been idle, no real
 * timer has been pending, and `mayHang` has answered true.
 */
export function watchForHang(
  context: TestContext,
  scheduler: Scheduler,
  patience: number,
  mayHang: () => boolean,
  onHang: () => void,
): void {
  const timers = realTimers.set(context, new Set());
  ownTimers.onStart = noteRealTimer;
  let [activity, quietMs] = [-1, 0];
  const check = (): void => {
    // A timer that has fired since the last check may have led to more.
    const hadTimers = timers.size > 0;
    for (const isPending of timers) if (!isPending()) timers.delete(isPending);
    const isQuiet = !hadTimers && scheduler.activity === activity && scheduler.isIdle && mayHang();
    [activity, quietMs] = [scheduler.activity, isQuiet ? quietMs + CHECK_EVERY : 0];
    if (quietMs >= patience) {
      if (!mayHaveUnseenTimer()) return onHang();
      quietMs = 0;
    }
    cancel = UNTRACKED_TIME.startTimer(CHECK_EVERY, check);
  };
  let cancel = UNTRACKED_TIME.startTimer(CHECK_EVERY, check);
  onEnd(context, () => cancel());
}

/** Bun only counts the timers of the whole process. */
function mayHaveUnseenTimer(): boolean {
  if (!bun) return !timerReports.areGiven;
  type Heap = { protectedObjectTypeCounts?: { Timeout?: number } };
  const counts = builtin<{ heapStats(): Heap }>("bun:jsc").heapStats().protectedObjectTypeCounts;
  // The timer of this check is still counted.
  return !counts || (counts.Timeout ?? 0) > ownTimers.pending + 1;
}
