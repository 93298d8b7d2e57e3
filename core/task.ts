/**
 * A task is a line of work that waits for one thing at a time, as one call of an async function
 * does. JavaScript does not expose that, so it is inferred here: whatever runs right after a wait
 * has ended continues the task that waited, and a second wait beside the first starts a new task.
 */

import { asyncMarker } from "../internal/async_context.ts";

export class Task {
  isWaiting = false;
  /** Its place among the tasks that have been parked, from 1. Reports and case tokens use it. */
  number: number | undefined;
  readonly #parent: Task | undefined;
  /** Its place among the tasks that its parent started, from 1. */
  readonly #place: number;
  #children = 0;

  constructor(parent?: Task) {
    this.#parent = parent;
    this.#place = parent ? ++parent.#children : 0;
  }

  /** Starts a wait, and returns the task that waits: this one, or a new one if this one is waiting. */
  wait(): Task {
    const task = this.isWaiting ? new Task(this) : this;
    task.isWaiting = true;
    return task;
  }

  /** Orders tasks by where they were started, which does not depend on how long real I/O takes. */
  static compare(a: Task, b: Task): number {
    const [left, right] = [a.#path(), b.#path()];
    const at = left.findIndex((place, depth) => place !== right[depth]);
    return at < 0 ? left.length - right.length : left[at] - (right[at] ?? 0);
  }

  #path(): number[] {
    const path = [this.#place];
    for (let task = this.#parent; task; task = task.#parent) path.push(task.#place);
    return path.reverse();
  }
}

/** On Deno, the task in which the running code last began to wait. Undefined on other runtimes. */
const lastWaiting = asyncMarker<Task>();

/** Infers which task of one attempt is running, from the waits that begin and end. */
export class TaskTracker {
  /** The task whose wait ended last. */
  latest: Task = new Task();
  /** The tasks whose real I/O has ended since the last turn, and that have not waited again. */
  readonly #doneWithIo = new Set<Task>();

  /** Like `latest`, but also right where Deno ends the I/O of several tasks before any goes on. */
  get current(): Task {
    const marked = this.#doneWithIo.size > 0 ? lastWaiting?.get() : undefined;
    return marked && this.#doneWithIo.has(marked) ? this.latest = marked : this.latest;
  }

  /** Like `current`, but code that runs while that task is waiting must be a new task. */
  get running(): Task {
    return this.current.isWaiting ? this.latest = new Task(this.latest) : this.latest;
  }

  /** Returns the task that waits: the current one, or a new one if that is waiting already. */
  beginWait(): Task {
    const { current } = this;
    this.#doneWithIo.delete(current);
    const task = current.wait();
    lastWaiting?.set(task);
    return task;
  }

  endWait(task: Task, wasRealIo: boolean): void {
    (this.latest = task).isWaiting = false;
    if (wasRealIo) this.#doneWithIo.add(task);
  }

  beginTurn(): void {
    if (this.#doneWithIo.size > 0) this.#doneWithIo.clear();
  }
}
