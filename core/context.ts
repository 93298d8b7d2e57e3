/**
 * `core/` is what gives each test its own time, stubs and network. It is no entry point.
 *
 * - `context.ts`, this file, knows which test the running code belongs to.
 * - `patch.ts` replaces a global or a property for some tests only.
 * - `lifetime.ts` runs a test's steps under a deadline, and keeps its failures and cleanups.
 * - `scheduler.ts` decides when a parked caller goes on and when virtual time moves, and `io/`
 *   tells it about the real I/O that a test has started.
 * - `secrets.ts` and `redact.ts` keep secrets out of reports.
 *
 * Its rule: whatever is replaced asks at each call whose code is running, so tests that run at the
 * same time see nothing of each other.
 */

import { type AsyncVariable, asyncVariable } from "../internal/async_context.ts";
import type { CheckLog } from "./check_log.ts";

/** What belongs to one attempt at one test. It is emptied when the attempt ends. */
export interface TestContext {
  checks?: CheckLog;
  /** The value of each `TestLocal` that was set. */
  locals?: Map<object, unknown>;
  /** Called when the attempt ends, after its teardown. */
  onEnd?: (() => unknown)[];
  /** False for a scope's own code, and once the attempt has ended. */
  isRunning: boolean;
  /** Is offered an uncaught error of the attempt's work, even after its end. True if it takes it. */
  takesStray?(error: unknown): boolean;
  /** True for an attempt, even one that has ended. */
  readonly isTest?: boolean;
  /** For the hooks and shared values of a scope. */
  readonly scope?: ScopeLink;
}

/** A scope of a spec, of which only the place in the tree is known here. */
export interface ScopeLink {
  readonly parent: ScopeLink | undefined;
}

/** The state that is one for the whole process. */
export const processWide: {
  /** How many checks have been started. */
  checks: number;
  /** The running attempt, if its test does not run in parallel with others. */
  alone?: TestContext;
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

/** Code that no test started, or whose context a runtime lost, counts for a test that runs alone. */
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
