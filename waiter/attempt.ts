/** Runs a block once, with faces, cleanups and a signal of its own. */

import { AssertionError } from "../assert/assertion_error.ts";
import { createMust, createShould, type Must, type Should } from "../assert/faces.ts";
import { isThenable } from "../internal/kinds.ts";
import type { Track } from "../internal/track.ts";
import { Cleanups } from "./cleanups.ts";
import { type Ending, type Limits, race } from "./clock.ts";
import { checkFunction } from "./options.ts";

/** What a block is given. All of it is for one attempt alone. */
export interface Attempt {
  /** Checks that end this attempt when they fail. */
  readonly must: Must;
  /** Checks that fail this attempt but let it go on. A later attempt starts clean. */
  readonly should: Should;
  /**
   * Calls `cleanup(...args)` when this attempt ends, last in, first out, before the next one
   * starts. If a cleanup throws, the wait ends and rejects with that error.
   */
  readonly defer: <Args extends unknown[]>(
    cleanup: (...args: Args) => unknown,
    ...args: Args
  ) => void;
  /** Aborts when this attempt passes, fails or is cut off, before its cleanups run. */
  readonly signal: AbortSignal;
  /** Which attempt this is, from 1. */
  readonly attempt: number;
}

/** An attempt as the library sees it. */
export interface Try extends Attempt {
  /** Registers an async call, so that the attempt does not pass while it is pending. */
  readonly track: Track;
}

/** A block as the library runs it. */
export type Block<T> = (attempt: Try) => T | PromiseLike<T>;

/** How an attempt went. */
export interface Outcome<T> {
  attempt: number;
  /** `done` if the block returned or threw, and otherwise what cut it off. */
  ending: Ending;
  passed: boolean;
  /** What the block returned, if it did. */
  value: T | undefined;
  /** Soft failures and what the block threw, in order. */
  failures: unknown[];
  cleanupErrors: unknown[];
}

/** Runs the block and then its cleanups. Never rejects. */
export async function runAttempt<T>(
  block: Block<T>,
  attempt: number,
  limits: Limits,
): Promise<Outcome<T>> {
  const failures: unknown[] = [];
  const cleanups = new Cleanups();
  const calls = new PendingCalls();
  const controller = new AbortController();
  let outcome: Outcome<T> | undefined = undefined;
  let value: T | undefined;
  let blockEnded = false;

  const report = (error: AssertionError): void => {
    if (!outcome) failures.push(error);
    else if (outcome.passed) throw error; // Too late to fail the attempt, but it must be seen.
  };
  const context: Try = {
    must: createMust(calls.track),
    should: createShould(report, calls.track),
    defer(cleanup, ...args): void {
      checkFunction("defer", cleanup);
      cleanups.add(() => cleanup(...args));
    },
    signal: controller.signal,
    attempt,
    track: calls.track,
  };

  // What the block does after it was cut off is mostly the echo of the abort, so it is dropped.
  const endBlock = (...errors: unknown[]): void => {
    if (!blockEnded) failures.push(...errors);
    blockEnded = true;
  };
  const runBlock = async (): Promise<void> => {
    try {
      const returned = block(context);
      value = isThenable(returned) ? await returned : returned;
      // `({ should }) => should.equal(a, b)` returns false too, which would add nothing.
      const saidNo = value === false && failures.length === 0;
      endBlock(...saidNo ? [new AssertionError("The block returned false.")] : calls.abandon());
    } catch (error) {
      endBlock(error);
    }
  };

  const running = runBlock();
  const ending = blockEnded ? "done" : await race(limits, running);
  endBlock();
  if (ending !== "done" || failures.length > 0) calls.silence();
  controller.abort();

  const cleanupErrors = await cleanups.run(limits);
  failures.push(...calls.abandon());
  const passed = ending === "done" && failures.length === 0 && cleanupErrors.length === 0;
  outcome = { attempt, ending, passed, value, failures, cleanupErrors };
  return outcome;
}

/** The async calls of one attempt that have not settled. */
class PendingCalls {
  #pending = new Map<Promise<unknown>, string>();
  #silent = false;

  readonly track: Track = (call, promise) => {
    const tracked: typeof promise = promise.finally(() => this.#pending.delete(tracked));
    this.#pending.set(tracked, call);
    if (this.#silent) this.silence();
    return tracked;
  };

  /** Gives up on the pending calls, and returns a failure for each kind of them. */
  abandon(): AssertionError[] {
    const names = new Set(this.#pending.values());
    if (names.size > 0) this.silence();
    return [...names].map((call) =>
      new AssertionError(`The attempt ended while ${call} was still pending. Await it.`)
    );
  }

  /** The attempt has failed, so what its calls reject with from now on is no stray error. */
  silence(): void {
    this.#silent = true;
    for (const tracked of this.#pending.keys()) tracked.catch(() => {});
    this.#pending.clear();
  }
}
