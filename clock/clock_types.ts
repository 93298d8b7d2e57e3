/** The types of the virtual clock. */

import type { TestCase } from "../spec/mod.ts";

/** Options of `virtualClock`. */
export interface ClockOptions {
  /**
   * The wall time at which each test starts: a `Date`, milliseconds since 1970, an ISO text, or a
   * function of the test. By default 2000-01-01T00:00:00Z.
   */
  now?: Date | number | string | ((t: TestCase) => Date);
  /** Whether time jumps to the next timer whenever the test has nothing else to do. */
  auto?: boolean;
}

/** A timer that has not fired yet. */
export interface PendingTimer {
  /** `interval` for one that repeats. */
  kind: "timeout" | "interval";
  /** Virtual milliseconds from now. */
  dueInMs: number;
}

/** The virtual clock of one test, which controls its fake timers and its `Date`. */
export interface Clock {
  /** The wall time. */
  now(): Date;
  /** The milliseconds that have passed since the test started. `set` does not change them. */
  elapsed(): number;
  /**
   * Lets `ms` pass. Fires each timer that falls due, in order, and lets promises settle before each
   * and after the last.
   */
  advance(ms: number): Promise<void>;
  /** Advances until no timer is left. It fails after 100,000 firings, as an interval would cause. */
  settle(): Promise<void>;
  /** Moves the wall time, also backwards. No timer fires, and `performance.now()` stays. */
  set(date: Date | number | string): void;
  /** The timers that are waiting, in the order in which they will fire. */
  pending(): PendingTimer[];
  /**
   * Keeps time still until the promise settles, and settles as it does. It is for work that the
   * clock does not wait for by itself, such as that of a Worker or a native addon.
   */
  hold<T>(promise: PromiseLike<T>): Promise<T>;
}
