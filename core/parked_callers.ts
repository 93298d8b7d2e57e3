/**
 * The callers that wait for the scheduler to let them go on, in an order that is the same in every
 * run with the same choices. A caller is parked by `t.yield`, and under `races` around each call.
 */

import type { Snapshot } from "../internal/async_context.ts";
import { Task } from "./task.ts";

export interface ParkedCaller {
  readonly task: Task;
  /** How often its task has been parked, this time included. It is 0 until the next turn begins. */
  call: number;
  /** What it is waiting for, as in "the reply to GET /items". */
  describe(): string;
  /** Calls a function in the async context of the caller. */
  readonly inContext: Snapshot;
  resume(): void;
}

export class ParkedCallers {
  /** Whether a turn ever had two or more callers to choose from. */
  hasOverlapped = false;
  /** How often each task has been parked, in the order of the tasks' numbers. */
  readonly countByTask: number[] = [];
  /** The caller that has been parked longest is first. */
  readonly #queue: ParkedCaller[] = [];
  /** These came in the order in which their real I/O ended, so they are sorted before they queue. */
  readonly #afterRealIo: ParkedCaller[] = [];

  get size(): number {
    return this.#queue.length + this.#afterRealIo.length;
  }

  add(caller: ParkedCaller, isAfterRealIo: boolean): void {
    (isAfterRealIo ? this.#afterRealIo : this.#queue).push(caller);
  }

  /** Removes and returns the caller that goes on. `choose` is asked only if there are several. */
  take(choose: (parked: readonly ParkedCaller[]) => number): ParkedCaller {
    const queue = this.#queue;
    if (this.#afterRealIo.length > 0) {
      queue.push(...this.#afterRealIo.splice(0).sort((a, b) => Task.compare(a.task, b.task)));
    }
    // Case tokens store these numbers, so new callers get them only now that their order is fixed.
    for (let at = queue.findLastIndex(({ call }) => call > 0) + 1; at < queue.length; at++) {
      const task = queue[at].task.number ??= this.countByTask.push(0);
      queue[at].call = ++this.countByTask[task - 1];
    }
    this.hasOverlapped ||= queue.length > 1;
    return queue.splice(queue.length > 1 ? choose(queue) : 0, 1)[0];
  }
}
