/** The time of one attempt. It says which move it wants to make, and the scheduler says when. */

import { isInContext } from "../core/context.ts";
import type { TimeMove } from "../core/in_flight.ts";
import { suspendRequestToHandler } from "../core/io/requests.ts";
import type { Timeline } from "../core/timeline.ts";
import { markAsObserved } from "../internal/errors.ts";
import { endWhenSettled, type Scheduler, type VirtualTime } from "../core/scheduler.ts";
import { snapshotContext } from "../internal/async_context.ts";
import { type CallSite, captureSite, withSite } from "../internal/call_site.ts";
import { now } from "../internal/timers.ts";
import { LABEL, show } from "../internal/values/inspect.ts";
import { isThenable } from "../internal/values/kinds.ts";
import type { Extension } from "../spec/extension.ts";
import type { Clock } from "./clock_types.ts";
import { type Timer, TimerQueue } from "./timer_queue.ts";
import { TimerSites } from "./timer_sites.ts";
import { requireMoment } from "./wall_time.ts";

const MOST_FIRINGS = 100_000;
/** Above the ids of real timers, since a stray `clearTimeout` may get one of ours. */
const FIRST_ID = 1_000_000_000;

/** A call of `advance` or `settle` that has not ended. */
interface Advance {
  call: string;
  /** The elapsed time at which it ends. Infinite for `settle`. */
  end: number;
  firingsLeft: number;
  /** How many pieces of work the scheduler had started before the call. */
  earlierWork: number;
  finish(error?: unknown): void;
}

export class TestClock implements VirtualTime {
  readonly timers: TimerQueue = new TimerQueue();
  readonly sites: TimerSites = new TimerSites();
  readonly isAuto: boolean;
  /** What `performance.now()` was at the start. Some caches take a time of 0 for none. */
  readonly #origin: number = Math.ceil(now());
  /** The pending timers whose ids were given out. */
  readonly byId: Map<number, { close(): unknown }> = new Map();
  elapsed = 0;
  readonly #test: Extension;
  readonly #scheduler: Scheduler;
  readonly #timeline: Timeline;
  #start: number;
  #lastId = FIRST_ID;
  /** Whether the running code follows from a timer, rather than from the end of an advance. */
  #hasFired = false;
  #advance: Advance | undefined;

  constructor(test: Extension, start: number, isAuto: boolean) {
    this.#test = test;
    this.#timeline = test.timeline;
    this.#start = start;
    this.isAuto = isAuto;
    (this.#scheduler = test.scheduler).time = this;
  }

  /** In milliseconds since 1970. */
  get wallTime(): number {
    return Math.floor(this.#start + this.elapsed);
  }

  get performanceNow(): number {
    return this.#origin + this.elapsed;
  }

  /** The callback will run in the async context of this call. */
  add(callback: () => unknown, delay: number, repeats: boolean, site: CallSite): Timer {
    const timer = {
      id: ++this.#lastId,
      delay,
      repeats,
      site,
      callback,
      inContext: snapshotContext(),
      task: this.#scheduler.task,
      onDone: repeats || isInContext() ? undefined : suspendRequestToHandler(this.#test.context),
      dueAt: 0,
      sequence: 0,
      index: -1,
    };
    this.start(timer);
    return timer;
  }

  delay(ms: number, description: string): Promise<void> {
    return new Promise((resolve) =>
      this.add(resolve, ms, false, { place: undefined }).description = description
    );
  }

  /** Starts the timer's delay, or starts it again. */
  start(timer: Timer): void {
    // Otherwise a chain of timers without a delay would keep time from ever moving.
    const least = timer.repeats || this.#hasFired ? 1 : 0;
    this.timers.put(timer, this.elapsed + Math.max(timer.delay, least));
    this.#scheduler.noteTimer();
  }

  remove(timer: Timer): void {
    this.timers.remove(timer);
    this.byId.delete(timer.id);
    timer.onDone?.();
    timer.onDone = undefined;
    this.#scheduler.noteProgress();
  }

  nextMove(): TimeMove | undefined {
    const advance = this.#advance;
    const dueAt = this.timers.first?.dueAt ?? Infinity;
    if (!advance) return this.isAuto && dueAt < Infinity ? { ms: dueAt - this.elapsed } : undefined;
    // The end of an advance waits for what its last timer has started, however near that end is.
    const ms = dueAt > advance.end ? Infinity : dueAt - this.elapsed;
    return { ms, ignoresUpTo: advance.earlierWork };
  }

  move(): void {
    const advance = this.#advance;
    const timer = this.timers.first;
    if (advance && (!timer || timer.dueAt > advance.end)) {
      if (advance.end !== Infinity && advance.end > this.elapsed) {
        this.elapsed = advance.end;
        this.#timeline.add({ describe: () => "clock.advance() ends" });
      }
      advance.finish();
    } else if (advance && advance.firingsLeft-- === 0) advance.finish(endless(timer!));
    else this.#fire(timer!);
  }

  /** What users hold. */
  publicView(): Clock {
    const clock: Clock = {
      now: () => new Date(this.wallTime),
      elapsed: () => this.elapsed,
      advance: (ms) => {
        if (Number.isFinite(ms) && ms >= 0 && !Number.isNaN(+new Date(this.wallTime + ms))) {
          return this.#startAdvance("clock.advance", ms);
        }
        throw new RangeError(
          `clock.advance() needs a finite number of milliseconds, 0 or more, but got ` +
            `${show(ms, 100)}. To fire every timer use settle(), and to go back use set(date).`,
        );
      },
      settle: () => this.#startAdvance("clock.settle", Infinity),
      set: (date) => {
        const time = requireMoment("clock.set(): the time", date);
        this.#start = time - this.elapsed;
        this.#timeline.add({ describe: () => `clock.set(${new Date(time).toJSON()})` });
      },
      pending: () =>
        this.timers.earliest().map(({ repeats, dueAt }) => (
          { kind: repeats ? "interval" : "timeout", dueInMs: dueAt - this.elapsed }
        )),
      hold: (promise) => {
        const site = captureSite(clock.hold);
        return this.#hold(promise, site);
      },
    };
    return Object.defineProperty(clock, LABEL, { value: () => `Clock ${clock.now().toJSON()}` });
  }

  #hold<T>(promise: PromiseLike<T>, site: CallSite): Promise<T> {
    if (!isThenable(promise)) {
      throw new TypeError(`clock.hold() needs a promise, but got ${show(promise, 100)}.`);
    }
    const scheduler = this.#scheduler;
    scheduler.holds.add(site);
    const end = (): void => (scheduler.holds.delete(site), scheduler.noteProgress());
    return endWhenSettled({ end }, Promise.resolve(promise));
  }

  #startAdvance(call: string, ms: number): Promise<void> {
    if (this.#test.hasEnded) {
      throw new Error(
        `${call}() was called after its test had ended. Await the work that does so.`,
      );
    }
    if (this.#advance) {
      throw new Error(
        `${call}() was called while ${this.#advance.call}() was still at work. Await that first.`,
      );
    }
    const { signal } = this.#test;
    const advanced = new Promise<void>((resolve, reject) => {
      const abort = (): void => finish(signal.reason);
      const finish = (error?: unknown): void => {
        signal.removeEventListener("abort", abort);
        this.#advance = undefined;
        this.#hasFired = false;
        if (error === undefined) resolve();
        else reject(error);
      };
      // Any number of timers may be waiting, but only so many may follow from them.
      const firingsLeft = ms === Infinity ? Math.max(MOST_FIRINGS, this.timers.size) : Infinity;
      const earlierWork = this.#scheduler.inFlight.started;
      this.#advance = { call, end: this.elapsed + ms, firingsLeft, earlierWork, finish };
      if (signal.aborted) abort();
      else signal.addEventListener("abort", abort);
      this.#scheduler.noteProgress();
    });
    return this.#test.track(call, advanced);
  }

  #fire(timer: Timer): void {
    this.elapsed = timer.dueAt;
    this.#hasFired = true;
    this.#scheduler.task = timer.task;
    const describe = (): string => timer.description ?? `${describeTimer(timer)} fires`;
    this.#timeline.add({ describe });
    if (timer.repeats) this.start(timer);
    else this.remove(timer);
    try {
      const result = timer.inContext(timer.callback);
      if (result instanceof Promise) result.catch(this.#test.fail);
    } catch (error) {
      this.#test.fail(error);
    }
  }
}

export function describeTimer(
  { repeats, delay, site }: Pick<Timer, "repeats" | "delay" | "site">,
): string {
  return withSite(`${repeats ? "an interval" : "a timeout"} of ${delay} ms`, site);
}

function endless(timer: Timer): RangeError {
  return markAsObserved(
    new RangeError(
      `clock.settle() gave up after ${MOST_FIRINGS} firings. The next is ${
        describeTimer(timer)
      }. ` +
        `Clear what repeats, or use advance(ms).`,
    ),
  );
}
