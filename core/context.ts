/**
 * `core/` is what gives each test its own time, stubs and network. It is no entry point.
 *
 * - `context.ts`, this file, knows which test the running code belongs to.
 * - `patch.ts` gives one test its own value of a property, and `caller.ts` hides that from the
 *   library. `intercept.ts` wraps a runtime's function for all tests at once.
 * - `lifetime.ts` runs a test's steps under a deadline, and keeps its failures and cleanups.
 *   `pending_calls.ts` and `check_log.ts` keep its unfinished async calls and its checks.
 * - `scheduler.ts` decides when a parked caller goes on and when virtual time moves, and `io/`
 *   tells it about the real I/O that a test has started. `hang.ts` notices when nothing is left.
 * - `simulator.ts` injects the faults and the order that were planned for one run.
 * - `timeline.ts` records what happened, for the report of a failure.
 * - `secrets/` finds the texts that a report must not show, and removes them.
 * - `lazy_module.ts` imports a part of the library only for the test files that need it.
 *
 * An attempt is one execution of a test, with its hooks and teardown. A test has several if it is
 * retried or searched. A scope is a spec or one of its `describe` blocks. A stray error is an
 * uncaught exception or an unhandled rejection.
 *
 * Its rule: whatever is replaced asks at each call whose code is running, so tests that run at the
 * same time see nothing of each other.
 */

import { type AsyncVariable, asyncVariable } from "../internal/async_context.ts";
import type { CheckLog } from "./check_log.ts";

/** What belongs to one attempt, or to a scope's hooks. It is emptied when the attempt ends. */
export interface TestContext {
  checks?: CheckLog;
  /** The value of each `TestLocal` that was set. */
  locals?: Map<object, unknown>;
  /** Called when the attempt ends, after its teardown. */
  onEnd?: (() => unknown)[];
  /** False for a scope's own code, and once the attempt has ended. */
  isRunning: boolean;
  /** Gets each stray error of the attempt's work, even after its end. Answers whether it reports it. */
  takesStray?(error: unknown): boolean;
  /** True for an attempt, even one that has ended. */
  readonly isTest?: boolean;
  /** Set in the context of a scope's hooks and shared values. */
  readonly scope?: ScopeLink;
}

/** A scope of a spec, of which only the place in the tree is known here. */
export interface ScopeLink {
  readonly parent: ScopeLink | undefined;
}

/** The state about running tests that the whole process shares. */
export const processWide: {
  /** How many checks have been started. */
  checks: number;
  /** The running attempt, if its test does not run in parallel with others. */
  alone?: TestContext;
  /** How many attempts are running. */
  runningTests: number;
  /** The scopes whose shared values may be in use. */
  openScopes: Set<ScopeLink>;
  /** Holds the context of the running code. */
  variable?: AsyncVariable<TestContext>;
} = { checks: 0, runningTests: 0, openScopes: new Set() };

/** The context of code that belongs to no test and to no scope. */
const NO_TEST: TestContext = Object.freeze({ isRunning: false });

/** Calls `call` so that it, and all async work that it starts, belongs to `context`. */
export function runIn<T>(context: TestContext, call: () => T): T {
  return (processWide.variable ??= asyncVariable()).run(context, call);
}

/** Calls `call` with real time, no stubs and no scheduler, whichever test is running. */
export function runOutsideTests<T>(call: () => T): T {
  return runIn(NO_TEST, call);
}

/** Whether a test or a scope's hook started the running code. */
export function isInContext(): boolean {
  return processWide.variable?.getStore() !== undefined;
}

/**
 * The context of the running code. Code that has none, because no test started it or a runtime lost
 * its context, belongs to the test that runs alone, if there is one.
 */
export function currentContext(): TestContext | undefined {
  return processWide.variable?.getStore() ?? processWide.alone;
}

/** Makes a callback run in the current test, where a runtime would call it outside of that. */
export function bindToTest<Args extends unknown[], Result>(
  callback: (...args: Args) => Result,
  context: TestContext | undefined = currentContext(),
): (...args: Args) => Result {
  if (!context) return callback;
  return function (this: unknown, ...args): Result {
    return runIn(context, () => callback.apply(this, args));
  };
}

/** Registers a callback for the end of the attempt. The one registered last is called first. */
export function onEnd(context: TestContext, callback: () => unknown): void {
  (context.onEnd ??= []).push(callback);
}

/** Empties the context, so that work which outlives its attempt gets no clock and no stubs. */
export function endContext(context: TestContext): void {
  const callbacks = context.onEnd ?? [];
  context.isRunning = false;
  context.checks = context.locals = context.onEnd = undefined;
  for (const callback of callbacks.reverse()) callback();
}

/** A value that each attempt has for itself, as each thread has its own thread-local value. */
export class TestLocal<T> {
  /** The value of an attempt, by default that of the running code. */
  get(context: TestContext | undefined = currentContext()): T | undefined {
    return context?.locals?.get(this) as T | undefined;
  }

  /** Does nothing unless the attempt is running. Returns the value. */
  set(context: TestContext, value: T): T {
    if (context.isRunning) (context.locals ??= new Map()).set(this, value);
    return value;
  }
}
