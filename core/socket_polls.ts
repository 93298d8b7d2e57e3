/**
 * No runtime tells of bytes that are on their way to a socket. Where some may be, the scheduler lets
 * the runtime poll its sockets a number of times before the next turn. This file counts those polls.
 */

import type { Task } from "./task.ts";

export class SocketPolls {
  /** The polls that are left for bytes which were sent within this process. */
  forLocalBytes = 0;
  /** The polls that are left for each task that may have got only a part of its answer. */
  readonly #forRestOfAnswer = new Map<Task, number>();

  get areLeft(): boolean {
    return this.forLocalBytes > 0 || this.expectsRest;
  }

  /** Whether any task may be waiting for the rest of its answer. */
  get expectsRest(): boolean {
    return this.#forRestOfAnswer.size > 0;
  }

  expectRest(task: Task, polls: number): void {
    this.#forRestOfAnswer.set(task, polls);
  }

  /** The task has gone on to something else, so its answer was whole. */
  cancelRest(task: Task): void {
    this.#forRestOfAnswer.delete(task);
  }

  countPoll(): void {
    this.forLocalBytes--;
    for (const [task, polls] of this.#forRestOfAnswer) {
      if (polls > 1) this.#forRestOfAnswer.set(task, polls - 1);
      else this.#forRestOfAnswer.delete(task);
    }
  }
}
