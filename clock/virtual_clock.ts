/** The way in: gives each test of a scope a clock. */

import { LazyModule } from "../core/lazy_module.ts";
import { captureSite } from "../internal/call_site.ts";
import {
  beforeHooks,
  extension,
  findOptionProblem,
  flag,
  libraryVariable,
  misuse,
} from "../spec/extension.ts";
import type { Spec, Var } from "../spec/mod.ts";
import type { Clock, ClockOptions } from "./clock_types.ts";
import { MOMENT, parseMoment, requireMoment } from "./wall_time.ts";

const START_OF_2000 = 946_684_800_000;

/** One variable for all calls, so that an inner call overrides an outer one for every reader. */
const clock: Var<Clock> = libraryVariable("clock");

const installer = new LazyModule(() => import("./install.ts"));

/**
 * Fake timers: gives every test of `s` and below its own virtual clock, also in its hooks and its
 * teardown, whether or not it reads the variable. It fakes `Date`, `Temporal.Now`,
 * `performance.now`, the timers and `AbortSignal.timeout`. Timeouts and waits keep real time.
 *
 * @example
 * ```ts
 * import { spec, virtualClock } from "@testcase/testcase";
 *
 * spec("a reminder", (s) => {
 *   const clock = virtualClock(s, { now: "2027-03-01T09:00:00Z" });
 *
 *   s.it("rings after an hour", async (t) => {
 *     const rings: Date[] = [];
 *     setTimeout(() => rings.push(new Date()), 3_600_000);
 *
 *     await clock.get(t).advance(3_600_000);
 *
 *     t.must.equal(rings, [new Date("2027-03-01T10:00:00Z")]);
 *   });
 * });
 * ```
 */
export function virtualClock(s: Spec, options: ClockOptions = {}): Var<Clock> {
  const call = { name: "virtualClock", site: captureSite(virtualClock) };
  const problem = findOptionProblem(options, {
    now: [
      `${MOMENT}, or a function of the test`,
      (value) => typeof value === "function" || parseMoment(value) !== undefined,
    ],
    auto: flag,
  });
  if (problem) throw misuse(call, problem);
  const { now = START_OF_2000, auto = false } = options;
  const fixed = parseMoment(now);

  installer.load();
  beforeHooks(call, s, (t) => void clock.get(t));
  return clock.let(s, (t) => {
    const test = extension(t, "virtualClock()");
    const given = typeof now === "function" ? now(t) : fixed;
    const start = requireMoment(`virtualClock(): what "now" returns`, given);
    return installer.exports.installClock(t, test, start, auto);
  });
}
