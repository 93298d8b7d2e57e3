/** The timers of one clock, earliest first: a binary heap from which any timer can be removed. */

import type { Task } from "../core/task.ts";
import type { CallSite } from "../internal/call_site.ts";
import type { Snapshot } from "../internal/async_context.ts";

export interface Timer {
  readonly id: number;
  readonly delay: number;
  readonly repeats: boolean;
  readonly site: CallSite;
  readonly callback: () => unknown;
  readonly inContext: Snapshot;
  /** The task that set it. */
  readonly task: Task;
  /** Whether `AbortSignal.timeout` set it. Nobody clears those. */
  isAbortSignal?: boolean;
  /** For the timeline, in place of its delay and its place. */
  description?: string;
  /** Called once, when it fires or is cleared. */
  onDone?: () => void;
  /** In milliseconds since the test started. */
  dueAt: number;
  /** Among timers that are due together, the one whose delay started first fires first. */
  sequence: number;
  /** Its place in the heap, or -1. */
  index: number;
}

function order(a: Timer, b: Timer): number {
  return a.dueAt - b.dueAt || a.sequence - b.sequence;
}

export class TimerQueue {
  readonly #heap: Timer[] = [];
  #started = 0;

  get first(): Timer | undefined {
    return this.#heap[0];
  }

  get size(): number {
    return this.#heap.length;
  }

  /** The timers that fire first, in order. */
  earliest(count: number = Infinity): Timer[] {
    // In a heap, those are all within its first `count` levels.
    return this.#heap.slice(0, 2 ** count).sort(order).slice(0, count);
  }

  /** Adds the timer, or moves it. */
  put(timer: Timer, dueAt: number): void {
    timer.dueAt = dueAt;
    timer.sequence = this.#started++;
    this.#settle(timer, timer.index < 0 ? this.#heap.length : timer.index);
  }

  remove(timer: Timer): void {
    if (timer.index < 0) return;
    const last = this.#heap.pop()!;
    if (last !== timer) this.#settle(last, timer.index);
    timer.index = -1;
  }

  /** Moves the hole at `at` up or down to where the timer belongs, and puts it there. */
  #settle(timer: Timer, at: number): void {
    const heap = this.#heap;
    for (let parent; at > 0 && order(timer, heap[parent = (at - 1) >> 1]) < 0; at = parent) {
      (heap[at] = heap[parent]).index = at;
    }
    for (let child; (child = 2 * at + 1) < heap.length; at = child) {
      if (child + 1 < heap.length && order(heap[child + 1], heap[child]) < 0) child++;
      if (order(timer, heap[child]) < 0) break;
      (heap[at] = heap[child]).index = at;
    }
    (heap[at] = timer).index = at;
  }
}
