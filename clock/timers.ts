/** The timer functions of a test with a clock. Called by any other code, they are the real ones. */

import type { AnyFunction } from "../core/intercept.ts";
import { type CallSite, captureSite } from "../internal/call_site.ts";
import { runOutsideTests, TestLocal } from "../core/context.ts";
import { timersAreNumbers } from "../internal/timers.ts";
import type { TestClock } from "./test_clock.ts";
import type { Timer } from "./timer_queue.ts";

const LONGEST_DELAY = 2 ** 31 - 1;
const PROMISIFIED = Symbol.for("nodejs.util.promisify.custom");

export const clocks: TestLocal<TestClock> = new TestLocal();

/** Asked at each call, since a module that loads during one test keeps these functions for all. */
export function currentClock(): TestClock | undefined {
  return clocks.get();
}

/** As the runtime reads it, except that 0 stays 0, where Node makes it 1. */
function delayOf(given: unknown): number {
  const ms = Number(given ?? 0);
  if (timersAreNumbers()) return Math.max(ms | 0, 0);
  return ms === 0 ? 0 : ms >= 1 && ms <= LONGEST_DELAY ? Math.trunc(ms) : 1;
}

/** What `setTimeout` returns on Node. */
class Timeout {
  readonly #clock: TestClock;
  readonly #timer: Timer;
  #hasRef = true;
  #isClosed = false;

  constructor(
    clock: TestClock,
    callback: AnyFunction,
    args: unknown[],
    ms: number,
    repeats: boolean,
    site: CallSite,
  ) {
    this.#clock = clock;
    this.#timer = clock.add(
      Function.prototype.bind.call(callback, this, ...args),
      ms,
      repeats,
      site,
    );
  }

  ref(): this {
    this.#hasRef = true;
    return this;
  }

  unref(): this {
    this.#hasRef = false;
    return this;
  }

  hasRef(): boolean {
    return this.#hasRef;
  }

  refresh(): this {
    if (!this.#isClosed) this.#clock.start(this.#timer);
    return this;
  }

  close(): this {
    this.#isClosed = true;
    this.#clock.remove(this.#timer);
    return this;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.toPrimitive](): number {
    this.#clock.byId.set(this.#timer.id, this);
    return this.#timer.id;
  }
}

/** `setTimeout` or `setInterval`. With `givesNumbers`, its handles are ids. */
export function virtualSetTimer(
  real: AnyFunction,
  repeats: boolean,
  givesNumbers: boolean,
): AnyFunction {
  function set(callback: unknown, delay?: unknown, ...args: unknown[]): unknown {
    const clock = typeof callback === "function" && currentClock();
    const site = clock && clock.sites.of(callback, set);
    if (!clock || !site) return Reflect.apply(real, globalThis, [callback, delay, ...args]);
    if (typeof delay === "bigint") runOutsideTests(() => clearTimeout(real(() => {}, delay)));
    const handle = new Timeout(clock, callback as AnyFunction, args, delayOf(delay), repeats, site);
    return givesNumbers ? Number(handle) : handle;
  }
  const promisified = Reflect.get(real, PROMISIFIED);
  return Object.assign(set, promisified && { [PROMISIFIED]: virtualSleep(promisified) });
}

/** `clearTimeout` or `clearInterval`, each of which clears both kinds. */
export function virtualClearTimer(real: AnyFunction): AnyFunction {
  return (handle: unknown): void => {
    const own = handle instanceof Timeout
      ? handle
      : typeof handle !== "object" && currentClock()?.byId.get(Number(handle));
    if (own) own.close();
    else Reflect.apply(real, globalThis, [handle]);
  };
}

/** `AbortSignal.timeout`, which no runtime builds on `setTimeout`. */
export function virtualTimeoutSignal(real: AnyFunction): AnyFunction {
  return function timeout(ms: number): unknown {
    const clock = currentClock();
    if (!clock || !(ms >= 0 && ms < Infinity)) return Reflect.apply(real, AbortSignal, [ms]);
    // Whether anything else is refused, and in what words, is up to the runtime.
    if (!Number.isInteger(ms) || ms > LONGEST_DELAY) {
      runOutsideTests(() => real.call(AbortSignal, ms));
    }
    const controller = new AbortController();
    const abort = (): void =>
      controller.abort(new DOMException("The operation timed out.", "TimeoutError"));
    clock.add(abort, Math.trunc(ms), false, captureSite(timeout)).isAbortSignal = true;
    return controller.signal;
  };
}

interface SleepOptions {
  signal?: AbortSignal;
  ref?: boolean;
}

function isPlainDelay(delay: unknown): boolean {
  return typeof delay === "number" || delay === undefined;
}

/** Every runtime refuses these, each in its own words. */
function isBad(options: SleepOptions = {}): boolean {
  return typeof options !== "object" || options === null ||
    typeof (options.ref ?? true) !== "boolean" ||
    (options.signal !== undefined && !("aborted" in Object(options.signal)));
}

function aborted(): SleepOptions {
  return { signal: AbortSignal.abort() };
}

/** Takes a real call with an aborted signal. It fails for another reason if the delay is refused. */
function requireAccepted(call: Promise<unknown>): Promise<unknown> {
  return call.catch((error) => error?.name === "AbortError" || Promise.reject(error));
}

/** `setTimeout` of `node:timers/promises`. */
export function virtualSleep(real: AnyFunction): AnyFunction {
  return function setTimeout(delay: unknown, value: unknown, options?: SleepOptions): unknown {
    const clock = currentClock();
    if (!clock || isBad(options)) return Reflect.apply(real, undefined, [delay, value, options]);
    const site = captureSite(setTimeout);
    const start = () => sleep(clock, delayOf(delay), site, options).then(() => value);
    return isPlainDelay(delay)
      ? start()
      : requireAccepted(real(delay, value, aborted())).then(start);
  };
}

/** `Bun.sleep`, which takes milliseconds or the date at which to wake. */
export function virtualBunSleep(real: AnyFunction): AnyFunction {
  return function bunSleep(until: unknown): unknown {
    const clock = currentClock();
    const ms = clock && until instanceof Date ? until.getTime() - clock.wallTime : until;
    // The real one words the error for a bad argument.
    if (!clock || typeof ms !== "number") return Reflect.apply(real, undefined, [until]);
    const site = captureSite(bunSleep);
    return sleep(clock, ms > 0 ? Math.trunc(Math.min(ms, LONGEST_DELAY)) : 0, site);
  };
}

/** `setInterval` of `node:timers/promises`. Ticks that fall due while the loop is busy are kept. */
export function virtualIntervalIterator(real: AnyFunction): AnyFunction {
  async function* ticks(
    clock: TestClock,
    given: unknown,
    site: CallSite,
    value: unknown,
    options?: SleepOptions,
  ) {
    if (!isPlainDelay(given)) await requireAccepted(real(given, value, aborted()).next());
    const delay = delayOf(given) || 1;
    for (let next = clock.elapsed + delay;; next += delay) {
      if (next > clock.elapsed) await sleep(clock, next - clock.elapsed, site, options);
      yield value;
    }
  }
  return function setInterval(delay: unknown, value: unknown, options?: SleepOptions): unknown {
    const clock = currentClock();
    if (!clock || isBad(options)) return Reflect.apply(real, undefined, [delay, value, options]);
    return ticks(clock, delay, captureSite(setInterval), value, options);
  };
}

function sleep(
  clock: TestClock,
  ms: number,
  site: CallSite,
  { signal }: SleepOptions = {},
): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clock.remove(timer);
      const error = new Error("The operation was aborted", { cause: signal!.reason });
      reject(Object.assign(error, { name: "AbortError", code: "ABORT_ERR" }));
    };
    const wake = (): void => (signal?.removeEventListener("abort", abort), resolve());
    const timer = clock.add(wake, ms, false, site);
    if (signal?.aborted) abort();
    else signal?.addEventListener("abort", abort, { once: true });
  });
}
