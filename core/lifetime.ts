/** The one way to run an attempt, for tests, scopes and waits: deadlines, failures and cleanups. */

import type { CallSite } from "../internal/call_site.ts";
import { PendingCalls } from "./pending_calls.ts";
import { HeadAndTail } from "../internal/head_and_tail.ts";
import { isThenable } from "../internal/values/kinds.ts";
import { realTime, type Time, timerAt } from "../internal/timers.ts";

/** A piece of the user's code. */
export interface Step {
  /** As in "Timed out in an after hook". */
  label: string;
  site?: CallSite;
  call(): unknown;
  /** Gets what `call` returned, or what its promise resolved to. */
  onResult?(result: unknown): void;
}

/** An error, and the step that threw it if one did. */
export interface Failure {
  error: unknown;
  step?: Pick<Step, "label" | "site">;
}

/** The moment by which one or more steps must have finished. */
export interface Deadline {
  at: number;
  /** How many milliseconds a step still gets once its lifetime was told to stop. */
  grace: number;
  /** Whether a step that no timer could interrupt may finish late. */
  isLenient?: boolean;
  missed?: boolean;
}

/** Thrown at code that goes on after its test or scope. */
export class Ended extends Error {}

/** What a lifetime asks and tells its test, scope or wait. */
export interface LifetimeOwner {
  /** For a cleanup that starts now. */
  deadline(): Deadline;
  /** The failure of a step that missed its deadline, if that is one. */
  overdue(step: Step): Error | undefined;
  /** An error came when the verdict was already given. */
  late(error: unknown, isAbandoned: boolean): void;
  /** A step was given up. Teardown waits for the promise. */
  gaveUp?(error: Error): Promise<void>;
  /** There are failures, and a cleanup is about to run or none is left. */
  failing?(): Promise<void>;
  /** Answers true for something thrown that is no failure. */
  excuses?(thrown: unknown): boolean;
  /** A step has begun to wait. */
  waits?(): void;
}

const MOST_ADDED_CLEANUPS = 100_000;
const FAILURES_AT_EACH_END = 25;

export class Lifetime {
  /** Whatever cut a step short, skips and timeouts too. */
  readonly interruptions: unknown[] = [];
  ended = false;
  hasTimedOut = false;
  isStopped = false;
  readonly #owner: LifetimeOwner;
  readonly #time: Time;
  readonly #cleanups: Step[] = [];
  #failures: HeadAndTail<Failure> | undefined;
  #known: WeakSet<object> | undefined;
  #calls: PendingCalls | undefined;
  /** For each step that is waiting, the function that leaves it only its grace. */
  #waiting: Set<() => void> | undefined;

  constructor(owner: LifetimeOwner, time: Time = realTime) {
    this.#owner = owner;
    this.#time = time;
  }

  get failed(): boolean {
    return this.#failures !== undefined;
  }

  /** In the order in which they happened. */
  get failures(): Failure[] {
    const gap = (count: number) => ({
      error: new LeftOut(`${count} more failures came in between.`),
    });
    return this.#failures?.list(gap) ?? [];
  }

  /** The height of the teardown stack. */
  get height(): number {
    return this.#cleanups.length;
  }

  get calls(): PendingCalls {
    return this.#calls ??= new PendingCalls();
  }

  get hasPendingCalls(): boolean {
    return this.#calls !== undefined && !this.#calls.isIdle;
  }

  /** Returns the failures so far, and forgets them. */
  takeFailures(): Failure[] {
    const { failures } = this;
    this.#failures = this.#known = undefined;
    return failures;
  }

  fail(error: unknown, step?: Failure["step"]): void {
    if (this.#owner.excuses?.(error)) return;
    if (this.ended) return this.#owner.late(error, this.hasTimedOut);
    // One error object often surfaces twice: a rejected variable, say, that two hooks await.
    if (this.#known?.has(error as object)) return;
    if (Object(error) === error) (this.#known ??= new WeakSet()).add(error as object);
    (this.#failures ??= new HeadAndTail(FAILURES_AT_EACH_END))
      .add({ error, step: step && { label: step.label, site: step.site } });
  }

  /** Takes an error from work that was given up, unless it only echoes the giving up. */
  failAbandoned(error: unknown, step?: Step): void {
    const isAbort = error instanceof Error && error.name === "AbortError";
    const isEcho = error instanceof Ended || this.#known?.has(error as object) ||
      (isAbort && this.#known?.has(error.cause as object));
    if (isEcho || this.#owner.excuses?.(error)) return;
    if (this.ended) this.#owner.late(error, true);
    else this.fail(error, step);
  }

  /** Runs a step, and answers whether it finished in time without throwing. */
  perform(step: Step, deadline: Deadline = this.#owner.deadline()): boolean | Promise<boolean> {
    let result: unknown;
    try {
      result = step.call();
      if (!isThenable(result)) return this.#finished(step, deadline, result);
    } catch (error) {
      return this.#interrupted(error, step);
    }
    this.#owner.waits?.();
    return this.#await(result, step, deadline);
  }

  /** Leaves each step, now and from now on, only the grace of its deadline. */
  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    for (const hurry of [...this.#waiting ?? []]) hurry();
  }

  /** Pushes a cleanup. One that comes too late runs at once, so that nothing is left open. */
  push(cleanup: Step): void {
    if (!this.ended) return void this.#cleanups.push(cleanup);
    (async () => await cleanup.call())().catch((error) => this.#owner.late(error, false));
  }

  /** Runs the cleanups above `height`, newest first, each with a deadline of its own. */
  async unwind(height: number): Promise<void> {
    let allowance = this.height - height + MOST_ADDED_CLEANUPS;
    const original = this.#cleanups.slice(height);
    for (;;) {
      if (this.failed) await this.#owner.failing?.();
      if (this.height <= height) return;
      const cleanup = this.#cleanups.pop()!;
      if (--allowance < 0 && !original.includes(cleanup)) {
        if (allowance === -1) this.fail(endlessTeardown(), cleanup);
        continue;
      }
      const outcome = this.perform(cleanup);
      if (typeof outcome !== "boolean") await outcome;
    }
  }

  #await(result: PromiseLike<unknown>, step: Step, deadline: Deadline): Promise<boolean> {
    const time = this.#time;
    const waiting = this.#waiting ??= new Set();
    return new Promise((resolve) => {
      /** Answers whether the step was still being waited for. */
      const end = (): boolean => (cancel(), waiting.delete(hurry));
      const giveUp = (): void => void (end() && resolve(this.#missed(step, deadline)));
      const hurry = (): void => {
        if (deadline.grace === 0) return giveUp();
        cancel();
        cancel = timerAt(time, Math.min(deadline.at, time.now() + deadline.grace), giveUp);
      };
      let cancel = timerAt(time, deadline.at, giveUp);
      waiting.add(hurry);
      if (this.isStopped) hurry();
      Promise.resolve(result).then(
        (value) => end() && resolve(this.#finished(step, deadline, value)),
        (error) =>
          end() ? resolve(this.#interrupted(error, step)) : this.failAbandoned(error, step),
      );
    });
  }

  /** No timer can fire while synchronous code runs, so the clock has the last word. */
  #finished(step: Step, deadline: Deadline, result: unknown): boolean | Promise<boolean> {
    step.onResult?.(result);
    return deadline.isLenient || deadline.at === Infinity || this.#time.now() <= deadline.at ||
      this.#missed(step, deadline);
  }

  #interrupted(error: unknown, step: Step): false {
    this.interruptions.push(error);
    this.fail(error, step);
    return false;
  }

  async #missed(step: Step, deadline: Deadline): Promise<boolean> {
    if (deadline.missed) return false;
    deadline.missed = this.hasTimedOut = true;
    const error = this.#owner.overdue(step);
    if (!error) return false;
    this.interruptions.push(error);
    this.fail(error);
    await this.#owner.gaveUp?.(error);
    return false;
  }
}

/** Stands for the failures that were only counted. */
class LeftOut extends Error {
  override name = "Left out";
  override stack = "";
}

function endlessTeardown(): RangeError {
  return new RangeError(
    `Cleanups deferred more than ${MOST_ADDED_CLEANUPS} further cleanups, so the rest of those ` +
      `were dropped. Look for a cleanup that defers itself.`,
  );
}
