/**
 * A task is a line of work that waits for one thing at a time, as one call of an async function
 * does. JavaScript has no such thing, so the scheduler infers it: whatever starts right after a
 * wait has ended continues the task that waited, and a second wait beside that starts a new task.
 */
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

  /** Starts a wait, and returns the task that waits: this one, or a new one if this one does already. */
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
