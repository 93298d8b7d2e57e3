/** The clock in a failure report. */

import { plural } from "../internal/printable.ts";
import type { Extension } from "../spec/extension.ts";
import type { TestCase } from "../spec/mod.ts";
import { describeTimer, type TestClock } from "./test_clock.ts";

const MOST_SHOWN = 10;

export function reportClock(t: TestCase, test: Extension, clock: TestClock): void {
  let text: string | undefined;
  // As the failure found it, since teardown may clear the timers.
  t.onFail(() => text ??= describe(clock));
  test.section("Clock", () => text ?? describe(clock));
  t.signal.addEventListener("abort", () => {
    text ??= describe(clock);
    const [timer, error] = [clock.timers.first, t.signal.reason];
    if (!timer || error.name !== "TimeoutError") return;
    const advice = test.scheduler.holds.size > 0
      ? "Time stands still for clock.hold(), whose promise must not need a timer."
      : clock.isAuto
      ? "Time kept jumping, so look for what repeats without end."
      : "Call clock.advance(ms) or clock.settle(), or give virtualClock { auto: true }.";
    error.message += ` It may only have been waiting for a virtual timer, ` +
      `${describeTimer(timer)}. ${advice}`;
  });
}

function describe({ wallTime, elapsed, timers }: TestClock): string {
  const lines = timers.sorted().slice(0, MOST_SHOWN)
    .map((timer) => `in ${timer.dueAt - elapsed} ms: ${describeTimer(timer)}`);
  if (timers.size > MOST_SHOWN) lines.push(`and ${timers.size - MOST_SHOWN} more`);
  const pending = plural(timers.size, "pending timer");
  return [`${new Date(wallTime).toJSON()}, after ${elapsed} ms, with ${pending}`, ...lines].join(
    "\n",
  );
}
