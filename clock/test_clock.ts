/** The time of one attempt, and the one rule for when it moves: only while the test is idle. */

import { type CallSite, withSite } from "../internal/call_site.ts";
import { snapshotContext } from "../core/context.ts";
import { LABEL, show } from "../internal/values/inspect.ts";
import { isThenable } from "../internal/values/kinds.ts";
import { now } from "../internal/timers.ts";
import type { Extension } from "../spec/extension.ts";
import type { Clock } from "./clock_types.ts";
import { type Timer, TimerQueue } from "./timer_queue.ts";
import { TimerSites } from "./timer_sites.ts";
import { requireMoment } from "./wall_time.ts";

const MOST_FIRINGS = 100_000;
/** Under `auto`. Reading a body or a stream takes some runtimes a turn or two, and is not waiting. */
const QUIET_TURNS = 4;
/** Under `auto`. A loop over `setImmediate` may itself be waiting for a timer. */
const MOST_BUSY_TURNS = 1_000;
/** Above the ids of real timers, since a stray `clearTimeout` may get one of ours. */
const FIRST_ID = 1_000_000_000;

export class TestClock {
  readonly timers: TimerQueue = new TimerQueue();
  readonly sites: TimerSites = new TimerSites();
  readonly isAuto: boolean;
  /** What `performance.now()` was at the start. Some caches take a time of 0 for none. */
  readonly origin: number = Math.ceil(now());
  /** The pending timers whose ids were given out. */
  readonly byId: Map<number, { close(): unknown }> = new Map();
  elapsed = 0;
  /** The promises that time is waiting for. */
  readonly holds: Set<Promise<unknown>> = new Set();
  /** Set when the test shows that it is still at work. */
  isStirring = false;
  readonly #test: Extension;
  #start: number;
  #lastId = FIRST_ID;
  /** From a firing until the test is idle again. */
  #hasFired = false;
  /** The call that is moving time. */
  #mover: string | undefined;
  #isJumping = false;

  constructor(test: Extension, start: number, isAuto: boolean) {
    this.#test = test;
    this.#start = start;
    this.isAuto = isAuto;
  }

  /** In milliseconds since 1970. */
  get wallTime(): number {
    return Math.floor(this.#start + this.elapsed);
  }

  /** The callback will run in the async context of this call. */
  add(callback: () => unknown, delay: number, repeats: boolean, site: CallSite): Timer {
    const [id, inContext] = [++this.#lastId, snapshotContext()];
    const timer = {
      id,
      delay,
      repeats,
      site,
      callback,
      inContext,
      dueAt: 0,
      sequence: 0,
      index: -1,
    };
    this.start(timer);
    return timer;
  }

  /** Starts the timer's delay, or starts it again. */
  start(timer: Timer): void {
    // Or a chain of timers without a delay would keep time from ever moving.
    const least = timer.repeats || this.#hasFired ? 1 : 0;
    this.timers.put(timer, this.elapsed + Math.max(timer.delay, least));
    if (this.isAuto && !this.#isJumping) void this.#jump();
  }

  /** What users hold. */
  face(): Clock {
    const face: Clock = {
      now: () => new Date(this.wallTime),
      elapsed: () => this.elapsed,
      advance: (ms) => {
        if (Number.isFinite(ms) && ms >= 0 && !Number.isNaN(+new Date(this.wallTime + ms))) {
          return this.#move("clock.advance", ms);
        }
        throw new RangeError(
          `clock.advance() needs a finite number of milliseconds, 0 or more, but got ` +
            `${show(ms, 100)}. To fire every timer use settle(), and to go back use set(date).`,
        );
      },
      settle: () => this.#move("clock.settle", Infinity),
      set: (date) =>
        void (this.#start = requireMoment("clock.set(): the time", date) - this.elapsed),
      pending: () =>
        this.timers.sorted().map(({ repeats, dueAt }) => (
          { kind: repeats ? "interval" : "timeout", dueInMs: dueAt - this.elapsed }
        )),
      hold: (promise) => this.#hold(promise),
    };
    return Object.defineProperty(face, LABEL, { value: () => `Clock ${face.now().toJSON()}` });
  }

  #hold<T>(promise: PromiseLike<T>): Promise<T> {
    if (!isThenable(promise)) {
      throw new TypeError(`clock.hold() needs a promise, but got ${show(promise, 100)}.`);
    }
    const held = Promise.resolve(promise);
    const release = (): void => void this.holds.delete(over);
    const over: Promise<unknown> = held.then(release, release);
    this.holds.add(over);
    return held.then(); // A rejection that nobody awaits must still be unhandled.
  }

  #move(call: string, ms: number): Promise<void> {
    if (this.#test.hasEnded) {
      throw new Error(
        `${call}() was called after its test had ended. Await the work that does so.`,
      );
    }
    if (this.#mover) {
      throw new Error(
        `${call}() was called while ${this.#mover}() was still at work. Await that first.`,
      );
    }
    this.#mover = call;
    return this.#test.track(call, this.#fireUntil(this.elapsed + ms, this.#test.signal));
  }

  async #fireUntil(end: number, signal: AbortSignal): Promise<void> {
    try {
      // Any number of timers may be waiting, but only so many may follow from them.
      let allowance = end === Infinity ? Math.max(MOST_FIRINGS, this.timers.size) : Infinity;
      for (;;) {
        await this.#idle();
        signal.throwIfAborted();
        const timer = this.timers.first;
        if (!timer || timer.dueAt > end) break;
        if (allowance-- === 0) throw endless(timer);
        this.#fire(timer);
      }
      if (end !== Infinity) this.elapsed = end;
    } finally {
      this.#mover = undefined;
    }
  }

  /** `auto`. It ends with the attempt, since nothing is idle after that. */
  async #jump(): Promise<void> {
    this.#isJumping = true;
    for (let quiet = 0, turns = 0; this.timers.size > 0;) {
      await this.#idle();
      quiet = this.#mover || (this.isStirring && ++turns < MOST_BUSY_TURNS) ? 0 : quiet + 1;
      this.isStirring = false;
      if (quiet < QUIET_TURNS || !this.timers.first) continue;
      quiet = turns = 0;
      this.#fire(this.timers.first);
    }
    this.#isJumping = false;
  }

  async #idle(): Promise<void> {
    await this.#test.idle.next("last");
    while (this.holds.size > 0) {
      await Promise.all(this.holds);
      await this.#test.idle.next("last");
    }
    this.#hasFired = false;
  }

  #fire(timer: Timer): void {
    this.elapsed = timer.dueAt;
    this.#hasFired = true;
    if (timer.repeats) this.start(timer);
    else {
      this.timers.remove(timer);
      this.byId.delete(timer.id);
    }
    try {
      const result = timer.inContext(timer.callback);
      if (result instanceof Promise) result.catch(this.#test.fail);
    } catch (error) {
      this.#test.fail(error);
    }
  }
}

export function describeTimer({ repeats, delay, site }: Timer): string {
  return withSite(`${repeats ? "an interval" : "a timeout"} of ${delay} ms`, site);
}

function endless(timer: Timer): RangeError {
  return new RangeError(
    `clock.settle() gave up after ${MOST_FIRINGS} firings. The next is ${describeTimer(timer)}. ` +
      `Clear what repeats, or use advance(ms).`,
  );
}
