/**
 * Runs pieces of the user's code under a deadline, collects their failures, and keeps the stack of
 * their cleanups. A test's attempt, a scope and each try of a `Waiter` have one lifetime each.
 */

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
  /** Whether a step counts as in time if it ends after `at`, but before the timer could fire. */
  isLenient?: boolean;
  /** Set by the first step that misses it, so that it is reported once. */
  missed?: boolean;
}

/** Thrown when code uses a test or a scope that has ended. */
export class Ended extends Error {}

/** What a lifetime asks and tells its test, scope or wait. */
export interface LifetimeOwner {
  /** The deadline of a cleanup that starts now. */
  deadline(): Deadline;
  /** The error for a step that missed its deadline, or undefined if that is no failure. */
  overdue(step: Step): Error | undefined;
  /** An error came after the verdict. `isAbandoned` says that it is from work that had timed out. */
  late(error: unknown, isAbandoned: boolean): void;
  /** A step missed its deadline, and is no longer waited for. Teardown waits for the promise. */
  gaveUp?(error: Error): Promise<void>;
  /** There are failures, and a cleanup is about to run or none is left. */
  failing?(): Promise<void>;
  /** Answers true for something thrown that is no failure, such as a skip. */
  excuses?(thrown: unknown): boolean;
  /** A step has returned a promise. */
  waits?(): void;
}

/** Ends a teardown in which cleanups keep adding cleanups. */
const MOST_ADDED_CLEANUPS = 100_000;
/** This many of the first failures are kept, and as many of the last. */
const FAILURES_AT_EACH_END = 25;

export class Lifetime {
  /** What each step that did not finish threw, including skips, or the error of its timeout. */
  readonly interruptions: unknown[] = [];
  ended = false;
  hasTimedOut = false;
  isStopped = false;
  readonly #owner: LifetimeOwner;
  readonly #time: Time;
  readonly #cleanups: Step[] = [];
  #failures: HeadAndTail<Failure> | undefined;
  #recorded: WeakSet<object> | undefined;
  #calls: PendingCalls | undefined;
  /** For each step that is waiting, the function that shortens its deadline to the grace period. */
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

  /** How many cleanups are on the stack. */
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
    this.#failures = this.#recorded = undefined;
    return failures;
  }

  fail(error: unknown, step?: Failure["step"]): void {
    if (this.#owner.excuses?.(error)) return;
    if (this.ended) return this.#owner.late(error, this.hasTimedOut);
    // One error object often surfaces twice: a rejected variable, say, that two hooks await.
    if (this.#recorded?.has(error as object)) return;
    if (Object(error) === error) (this.#recorded ??= new WeakSet()).add(error as object);
    (this.#failures ??= new HeadAndTail(FAILURES_AT_EACH_END))
      .add({ error, step: step && { label: step.label, site: step.site } });
  }

  /** Records an error of work that timed out, unless the timeout itself is what caused that error. */
  failAbandoned(error: unknown, step?: Step): void {
    const isAbort = error instanceof Error && error.name === "AbortError";
    const isCausedByTimeout = error instanceof Ended || this.#recorded?.has(error as object) ||
      (isAbort && this.#recorded?.has(error.cause as object));
    if (isCausedByTimeout || this.#owner.excuses?.(error)) return;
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

  /** Shortens the deadline of each waiting step, and of each later one, to its grace period. */
  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    for (const shorten of [...this.#waiting ?? []]) shorten();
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
      const end = (): boolean => (cancel(), waiting.delete(shorten));
      const giveUp = (): void => void (end() && resolve(this.#missed(step, deadline)));
      const shorten = (): void => {
        if (deadline.grace === 0) return giveUp();
        cancel();
        cancel = timerAt(time, Math.min(deadline.at, time.now() + deadline.grace), giveUp);
      };
      let cancel = timerAt(time, deadline.at, giveUp);
      waiting.add(shorten);
      if (this.isStopped) shorten();
      Promise.resolve(result).then(
        (value) => end() && resolve(this.#finished(step, deadline, value)),
        (error) =>
          end() ? resolve(this.#interrupted(error, step)) : this.failAbandoned(error, step),
      );
    });
  }

  /** No timer can fire while synchronous code runs, so the deadline is checked again at the end. */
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
