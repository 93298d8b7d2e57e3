/** Timers and a clock captured at import, so that they keep real time when a test fakes time. */

import { clearDenoContext, snapshotContext } from "./async_context.ts";
import { withoutForwarder } from "./forwarders.ts";
import { builtin, denoCore, isDenoBefore2, runtime } from "./runtime.ts";

/** A member as it was before the fake timers of Vitest, Jest or sinon, which keep the real one. */
function unfaked<Holder, Key extends keyof Holder & string>(
  holder: Holder,
  key: Key,
): Holder[Key] {
  const { clock } = holder[key] as { clock?: Record<string, Holder[Key]> };
  return withoutForwarder(clock?.[`_${key}`] ?? holder[key]);
}

interface Timers {
  set(callback: () => void, ms: number): unknown;
  clear(handle: unknown): void;
}

interface DenoTimerApi {
  createTimer(call: () => void, ms: number, args: [], repeats: false, isRefed: true): object;
  cancelTimer(timer: object): void;
}

/** What lies under Deno's `setTimeout`, the first read of which loads a part of Node's layer. */
function denoTimers(): Timers | undefined {
  const core = denoCore<DenoTimerApi>();
  if (core?.createTimer?.length !== 6 || !core.cancelTimer) return;
  if (!Object.getOwnPropertyDescriptor(globalThis, "setTimeout")?.get) return;
  const set: Timers["set"] = (callback, ms) => {
    const inContext = snapshotContext();
    return core.createTimer(() => (clearDenoContext(), inContext(callback)), ms, [], false, true);
  };
  return { set, clear: core.cancelTimer };
}

// A set-up file may have faked them before this module is loaded.
const { set: realSetTimeout, clear: realClearTimeout }: Timers = denoTimers() ??
  { set: unfaked(globalThis, "setTimeout"), clear: unfaked(globalThis, "clearTimeout") };
const realPerformance = unfaked(globalThis, "performance");

export interface Immediates {
  setImmediate(callback: () => void): unknown;
  clearImmediate(handle: unknown): void;
}

/** Node's mock timers keep no way back to the real ones. */
const nodeImmediates = runtime === "node" && Reflect.get(globalThis, "setImmediate")
  ? immediatesOf(globalThis as unknown as Immediates)
  : undefined;

/** Elsewhere they are loaded on first need, which takes Deno about 50 ms. */
export function realImmediates(): Immediates {
  return nodeImmediates ?? immediatesOf(builtin("node:timers"));
}

function immediatesOf(timers: Immediates): Immediates {
  return {
    setImmediate: unfaked(timers, "setImmediate"),
    clearImmediate: unfaked(timers, "clearImmediate"),
  };
}

/** Runtimes fire a longer timer at once, so a longer wait is made of several. */
const LONGEST_TIMER = 2 ** 31 - 1;

const performanceNow = withoutForwarder(realPerformance.now).bind(realPerformance);

/** Real milliseconds since some fixed moment. */
export const now: () => number = runtime === "bun" ? bunClock() : performanceNow;

interface BunJest {
  isFakeTimers?(): boolean;
  getRealSystemTime?(): number;
}

/** Bun fakes time inside the runtime, where it reaches even a captured `performance.now`. */
function bunClock(): () => number {
  const { jest } = builtin<{ jest: BunJest }>("bun:test");
  if (!jest.isFakeTimers || !jest.getRealSystemTime) return performanceNow;
  const origin = jest.getRealSystemTime() - performanceNow();
  return () => jest.isFakeTimers!() ? jest.getRealSystemTime!() - origin : performanceNow();
}

/** The timers of `startTimer`. Whoever needs to know of each gives `onStart`. */
export const ownTimers: { pending: number; onStart?(isPending: () => boolean): void } = {
  pending: 0,
};

/** Calls `callback` after `ms` real milliseconds. Returns the function that cancels it. */
export function startTimer(ms: number, callback: () => void): () => void {
  let timer: unknown;
  const forget = (): void => {
    if (timer !== undefined) ownTimers.pending--;
    timer = undefined;
  };
  const start = (left: number): void => {
    timer = left > LONGEST_TIMER
      ? realSetTimeout(() => start(left - LONGEST_TIMER), LONGEST_TIMER)
      : realSetTimeout(() => (forget(), callback()), left);
  };
  start(ms);
  ownTimers.pending++;
  ownTimers.onStart?.(() => timer !== undefined);
  return () => {
    if (timer !== undefined) realClearTimeout(timer);
    forget();
  };
}

/**
 * While its event loop is busy, Deno 2.6 or later looks at its sockets only in every 61st pass. That is the
 * `event_interval` of Tokio, on which it is built.
 */
const PASSES_PER_POLL = runtime === "deno" && !isDenoBefore2(6) ? 61 : 1;

/**
 * Calls `callback` after `ms` real milliseconds, once the runtime has also polled its sockets.
 * Returns the function that cancels it.
 */
export function afterSocketPoll(ms: number, callback: () => void): () => void {
  const { setImmediate, clearImmediate } = realImmediates();
  const pass = (left: number): void => {
    if (left === 0) return callback();
    const handle = setImmediate(() => pass(left - 1));
    cancel = () => clearImmediate(handle);
  };
  let cancel = startTimer(ms, () => pass(PASSES_PER_POLL));
  return () => cancel();
}

/** Resolves after `ms` real milliseconds. */
export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => void startTimer(ms, resolve));
}

interface DenoLoopApi {
  kRefed: symbol;
  queueImmediate(immediate: object): void;
  immediateRefCount(isIncrease: boolean): void;
  eventLoopHasMoreWork(): boolean;
}

/** Turns Deno's event loop once, and resolves to whether it then has nothing left to do. */
function turnsIdle(): Promise<boolean> | undefined {
  const core = denoCore<DenoLoopApi>();
  if (!core?.kRefed || !core.queueImmediate || !core.immediateRefCount) return;
  if (core.eventLoopHasMoreWork?.() !== false) return;
  return new Promise<void>((resolve) => {
    core.immediateRefCount(true);
    core.queueImmediate({
      _onImmediate: resolve,
      [core.kRefed]: true,
      asyncId: 0,
      triggerAsyncId: 0,
      _idleNext: null,
      _idlePrev: null,
    });
  }).then(() => !core.eventLoopHasMoreWork());
}

/**
 * A rejection is known to be unhandled only once the event loop has turned, and under Deno a timer
 * that is already due fires before that. The timers also give short ones of the test time to throw.
 */
export async function awaitUnhandledRejections(): Promise<void> {
  // On Deno they take as long as ten tests.
  if (await turnsIdle() && await turnsIdle()) return;
  await sleep(0);
  await sleep(0);
}

/** Whether the promise resolved within `ms` real milliseconds. Rejects if it rejects by then. */
export function waitAtMost(ms: number, promise: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const stopTimer = startTimer(ms, () => resolve(false));
    promise.finally(stopTimer).then(() => resolve(true), reject);
  });
}

/** A source of time, in milliseconds. The tests of waits put one of their own here. */
export interface Time {
  now(): number;
  /** Returns the function that cancels the timer. */
  startTimer(ms: number, callback: () => void): () => void;
}

export const realTime: Time = { now, startTimer };

/**
 * Calls `callback` once `time` has reached `at`, and never before the event loop has turned.
 * Returns the function that cancels it.
 */
export function timerAt(time: Time, at: number, callback: () => void): () => void {
  if (at === Infinity) return () => {};
  let cancel: () => void;
  // Timers count whole milliseconds, and can fire just before the clock agrees.
  const onTimer = (): void => time.now() < at ? arm() : callback();
  const arm = (): void => {
    cancel = time.startTimer(Math.max(0, Math.ceil(at - time.now())), onTimer);
  };
  arm();
  return () => cancel();
}

/** Whether `setTimeout` is the web's, with ids for handles, as on Deno 2.5. */
export function timersAreNumbers(): boolean {
  if (handleType === undefined) {
    const handle = realSetTimeout(() => {}, 0);
    realClearTimeout(handle);
    handleType = typeof handle;
  }
  return handleType === "number";
}

let handleType: string | undefined;
