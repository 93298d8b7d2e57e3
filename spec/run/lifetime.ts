/** What tests and scopes have in common: steps that can time out, failures, and a teardown stack. */

import { type Site, withSite } from "../../internal/call_site.ts";
import { show } from "../../internal/inspect.ts";
import { isThenable } from "../../internal/kinds.ts";
import { now, startTimer } from "../../internal/timers.ts";

/** A piece of the user's code. */
export interface Step {
  /** As in "Timed out in an after hook". */
  label: string;
  site?: Site;
  call(): unknown;
}

/** An error, and the step that threw it if one did. */
export interface Failure {
  error: unknown;
  step?: Pick<Step, "label" | "site">;
}

/** The moment by which one or more steps must have finished. */
export interface Deadline {
  at: number;
  missed: boolean;
}

/** Thrown by `t.skip` to leave the test. No failure. */
export class Skipped extends Error {
  override name = "Skipped";
  readonly reason: string | undefined;

  constructor(reason: string | undefined) {
    super("t.skip() throws this to leave its test. Nothing else can be skipped with it.");
    this.reason = reason;
  }
}

/** Thrown at code that goes on after its test or scope. */
export class Ended extends Error {}

export class TimeoutError extends Error {
  override name = "TimeoutError";
}

/** What a lifetime tells its test or scope. */
export interface Owner {
  /** A step missed its deadline. Teardown waits for the promise. */
  timedOut?(error: TimeoutError): Promise<void>;
  /** There are failures, and a cleanup is about to run or none is left. */
  failing?(): Promise<void> | undefined;
  /** A step was left by a skip, perhaps one that another test's `t` threw. */
  skip?(skipped: Skipped): void;
  /** An error came when the verdict was already given. */
  late(error: unknown, isAbandoned: boolean): void;
}

const MOST_ADDED_CLEANUPS = 100_000;

export class Lifetime {
  /** In the order in which they happened. */
  readonly failures: Failure[] = [];
  /** Whatever cut a step short, skips and timeouts too. */
  readonly interruptions: unknown[] = [];
  ended = false;
  hasTimedOut = false;
  readonly timeout: number;
  readonly #cleanups: Step[] = [];
  readonly #owner: Owner;

  constructor(timeout: number, owner: Owner) {
    this.timeout = timeout;
    this.#owner = owner;
  }

  /** The height of the teardown stack. */
  get height(): number {
    return this.#cleanups.length;
  }

  newDeadline(): Deadline {
    return { at: this.timeout > 0 ? now() + this.timeout : Infinity, missed: false };
  }

  fail(error: unknown, step?: Step): void {
    if (error instanceof Skipped && this.#owner.skip) return this.#owner.skip(error);
    if (this.ended) return this.#owner.late(error, this.hasTimedOut);
    // One error object often surfaces twice: a rejected variable, say, that two hooks await.
    if (Object(error) === error && this.failures.some((failure) => failure.error === error)) return;
    this.failures.push({ error, step: step && { label: step.label, site: step.site } });
  }

  /** Runs a step, and answers whether it finished in time without throwing. */
  perform(step: Step, deadline: Deadline): boolean | Promise<boolean> {
    let result: unknown;
    try {
      result = step.call();
      if (!isThenable(result)) return this.#finished(step, deadline);
    } catch (error) {
      return this.#interrupted(error, step);
    }
    return new Promise((resolve) => {
      let isAbandoned = false;
      const cancel = deadline.at === Infinity ? undefined : startTimer(
        Math.max(0, Math.ceil(deadline.at - now())),
        () => {
          isAbandoned = true;
          resolve(this.#missed(step, deadline));
        },
      );
      Promise.resolve(result).then(() => {
        cancel?.();
        if (!isAbandoned) resolve(this.#finished(step, deadline));
      }, (error) => {
        cancel?.();
        if (isAbandoned) this.failAbandoned(error, step);
        else resolve(this.#interrupted(error, step));
      });
    });
  }

  /** Takes an error from work that was given up, unless it only echoes the giving up. */
  failAbandoned(error: unknown, step?: Step): void {
    const isEcho = error instanceof Ended || error instanceof Skipped ||
      this.failures.some((failure) => failure.error === error) ||
      (error instanceof Error && error.name === "AbortError" &&
        error.cause instanceof TimeoutError);
    if (isEcho) return;
    if (this.ended) this.#owner.late(error, true);
    else this.fail(error, step);
  }

  /** Pushes a cleanup. One that comes too late runs at once, so that nothing is left open. */
  push(cleanup: Step): void {
    if (!this.ended) return void this.#cleanups.push(cleanup);
    (async () => await cleanup.call())().catch((error) => this.#owner.late(error, false));
    throw new Ended(
      "A cleanup was deferred after its test or scope had ended, so it ran at once. " +
        "Await the work that defers it.",
    );
  }

  defer(cleanup: (...args: never[]) => unknown, args: unknown[]): void {
    this.push(deferred(cleanup, args));
  }

  /** Runs the cleanups above `height`, newest first, each with a deadline of its own. */
  async unwind(height: number): Promise<void> {
    let allowance = this.height - height + MOST_ADDED_CLEANUPS;
    const original = this.#cleanups.slice(height);
    for (;;) {
      if (this.failures.length > 0) await this.#owner.failing?.();
      if (this.height <= height) return;
      const cleanup = this.#cleanups.pop()!;
      if (--allowance < 0 && !original.includes(cleanup)) {
        if (allowance === -1) this.fail(endlessTeardown());
        continue;
      }
      const outcome = this.perform(cleanup, this.newDeadline());
      if (typeof outcome !== "boolean") await outcome;
    }
  }

  /** No timer can fire while synchronous code runs, so the clock has the last word. */
  #finished(step: Step, deadline: Deadline): boolean | Promise<boolean> {
    return deadline.at === Infinity || now() <= deadline.at || this.#missed(step, deadline);
  }

  #interrupted(error: unknown, step: Step): false {
    this.interruptions.push(error);
    this.fail(error, step);
    return false;
  }

  async #missed(step: Step, deadline: Deadline): Promise<boolean> {
    if (deadline.missed) return false;
    deadline.missed = this.hasTimedOut = true;
    const error = new TimeoutError(
      `Timed out after ${this.timeout} ms in ${withSite(step.label, step.site)}. ` +
        `If it needs longer, raise the "timeout" option or TESTCASE_TIMEOUT.`,
    );
    this.interruptions.push(error);
    this.fail(error);
    await this.#owner.timedOut?.(error);
    return false;
  }
}

function endlessTeardown(): RangeError {
  return new RangeError(
    `Cleanups deferred more than ${MOST_ADDED_CLEANUPS} further cleanups, so the rest of those ` +
      `were dropped. Look for a cleanup that defers itself.`,
  );
}

function deferred(cleanup: (...args: never[]) => unknown, args: unknown[]): Step {
  if (typeof cleanup !== "function") {
    throw new TypeError(
      `defer() needs a function, but got ${show(cleanup, 100)}. ` +
        `Pass the cleanup without calling it: defer(() => resource.close()).`,
    );
  }
  return { label: "a deferred cleanup", call: () => cleanup(...args as never[]) };
}

/** The function that disposes of a resource given to `use`. */
export function disposerOf(resource: Disposable | AsyncDisposable): () => unknown {
  const dispose = (resource as AsyncDisposable | undefined)?.[Symbol.asyncDispose] ??
    (resource as Disposable | undefined)?.[Symbol.dispose];
  if (typeof dispose === "function") return () => dispose.call(resource);
  throw new TypeError(
    `use() needs an object with Symbol.dispose or Symbol.asyncDispose, but got ` +
      (isThenable(resource)
        ? "a promise. Await it first."
        : `${show(resource, 100)}. For anything else, use defer(() => resource.close()).`),
  );
}
