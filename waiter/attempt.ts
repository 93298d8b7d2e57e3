/** Runs a block once, with faces, cleanups and a signal of its own. */

import { AssertionError } from "../assert/assertion_error.ts";
import { createMust, createShould, type Must, type Should } from "../assert/faces.ts";
import { markExpected } from "../core/check_log.ts";
import { currentContext } from "../core/context.ts";
import { markAsMisuse } from "../internal/errors.ts";
import { isThenable } from "../internal/values/kinds.ts";
import { Lifetime } from "../core/lifetime.ts";
import type { Track } from "../core/pending_calls.ts";
import { checkFunction } from "./options.ts";
import type { Ending, PauseLimits } from "./pause.ts";

/** How long work that must finish may go on once the wait is over, in ms. */
export const GRACE = 500;

const CLEANUP = "a cleanup";

class SlowCleanup extends Error {}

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
  /** Fails the attempt without throwing. */
  readonly fail: (error: unknown) => void;
}

/** A block as the library runs it. */
export type Block<T> = (attempt: Try) => T | PromiseLike<T>;

/** How an attempt went. */
export interface TryResult<T> {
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
  { clock, deadline, signal }: PauseLimits,
): Promise<TryResult<T>> {
  const lifetime = new Lifetime({
    deadline: () => ({
      at: Math.max(deadline, clock.now()) + GRACE,
      grace: GRACE,
      isLenient: true,
    }),
    overdue: ({ label }) =>
      label === CLEANUP
        ? new SlowCleanup(`A cleanup was still running ${GRACE} ms after the wait had ended.`)
        : undefined,
    // Nobody is left to hear of a cleanup that fails now, so that rejection is left unhandled.
    late(error) {
      throw error;
    },
  }, clock);
  const { calls } = lifetime;
  const ended = new AbortController();
  let value: T | undefined;
  let passed = false;

  const fail = (error: unknown): void => {
    if (!lifetime.ended) lifetime.fail(error);
    else if (passed) throw error; // Too late to fail the attempt, but it must be seen.
  };
  // Once the attempt has failed, what its calls reject with is no stray error.
  const silenceCalls = (): void => {
    if (ended.signal.aborted && (lifetime.failed || lifetime.hasTimedOut)) void calls.abandon();
  };
  const track: Track = (call, promise) => {
    const tracked = calls.track(call, promise);
    silenceCalls();
    return tracked;
  };
  const failPendingCalls = (): void => {
    for (const call of calls.pending) {
      const text = `The attempt ended while ${call} was still pending. Await it.`;
      fail(markAsMisuse(new AssertionError(text)));
    }
    void calls.abandon();
  };
  const context: Try = {
    must: createMust(track),
    should: createShould(fail, track),
    defer(cleanup, ...args): void {
      checkFunction("defer", cleanup);
      lifetime.push({ label: CLEANUP, call: () => cleanup(...args) });
    },
    signal: ended.signal,
    attempt,
    track,
    fail,
  };

  // What the block does after it was cut off is mostly the echo of the abort, so it is dropped.
  const threw = (error: unknown): void => {
    markExpected(error);
    if (!lifetime.hasTimedOut) fail(error);
  };
  const returned = (result: T): void => {
    if (lifetime.hasTimedOut) return;
    value = result;
    // `({ should }) => should.equal(a, b)` returns false too, which would add nothing.
    if (value !== false || lifetime.failed) failPendingCalls();
    else fail(new AssertionError("The block returned false."));
  };
  const call = (): unknown => {
    try {
      const result = block(context);
      return isThenable(result) ? Promise.resolve(result).then(returned, threw) : returned(result);
    } catch (error) {
      return threw(error);
    }
  };

  const stop = (): void => lifetime.stop();
  signal?.addEventListener("abort", stop);
  const limit = { at: deadline, grace: 0, isLenient: true };
  const isDone = await lifetime.perform({ label: "the block", call }, limit);
  const ending = isDone ? "done" : signal?.aborted ? "aborted" : "timeout";
  ended.abort();
  silenceCalls();
  await lifetime.unwind(0);
  signal?.removeEventListener("abort", stop);
  failPendingCalls();
  passed = isDone && !lifetime.failed;
  lifetime.ended = true;

  const outcome: TryResult<T> = { attempt, ending, passed, value, failures: [], cleanupErrors: [] };
  for (const { error, step } of lifetime.failures) {
    outcome[step || error instanceof SlowCleanup ? "cleanupErrors" : "failures"].push(error);
  }
  const checks = currentContext()?.checks;
  if (checks) checks.hasRun = true;
  return outcome;
}
