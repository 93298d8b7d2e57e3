/**
 * Fake timers and a fake `Date` for each test, so that tests of retries, caches and deadlines take
 * no real time and can run in parallel.
 *
 * @module
 */

export type { Clock, ClockOptions, PendingTimer } from "./clock_types.ts";
export { virtualClock } from "./virtual_clock.ts";
