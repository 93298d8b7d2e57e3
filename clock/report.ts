/** The clock in a failure report. */

import { onEnd } from "../core/context.ts";
import { withSite } from "../internal/call_site.ts";
import { plural, quote } from "../internal/printable.ts";
import type { Extension } from "../spec/extension.ts";
import type { TestCase } from "../spec/mod.ts";
import { describeTimer, type TestClock } from "./test_clock.ts";
import type { Timer } from "./timer_queue.ts";

const MOST_SHOWN = 10;
const MOST_DROPPED_KEPT = 200;
const MOST_DROPPED_SHOWN = 5;

/** A timer that was still pending when its test ended. It holds none of that test's values. */
interface DroppedTimer extends Pick<Timer, "repeats" | "delay" | "site"> {
  test: string;
}

/** By test file, the latest last. A module that counts on such a timer can break a later test. */
const droppedTimers = new WeakMap<object, DroppedTimer[]>();

export function reportClock(t: TestCase, test: Extension, clock: TestClock): void {
  if (!droppedTimers.has(test.file)) droppedTimers.set(test.file, []);
  const dropped = droppedTimers.get(test.file)!;
  let text: string | undefined;
  const describe = (): string =>
    text ??= [...describeClock(clock), ...describeDropped(dropped, test.fullName)].join("\n");
  // As the failure found it, since teardown may clear the timers.
  t.onFail(describe);
  test.timeline.closing.push({ describe });
  test.onTimeout(() => (describe(), explainTimeout(test, clock)));
  onEnd(test.context, () => {
    if (test.hasFailed) describe();
    for (
      const { repeats, delay, site, isAbortSignal, description } of clock.timers.earliest(
        MOST_SHOWN,
      )
    ) {
      if (!isAbortSignal && !description) {
        dropped.push({ repeats, delay, site, test: test.fullName });
      }
    }
    dropped.splice(0, dropped.length - MOST_DROPPED_KEPT);
  });
}

function explainTimeout({ scheduler }: Extension, clock: TestClock): string {
  const [timer, [hold]] = [clock.timers.first, scheduler.holds];
  const holding = hold && `Time stands still for ${withSite("clock.hold()", hold)}`;
  if (!timer) return holding ? `${holding}, whose promise never settled.` : "";
  const advice = holding
    ? `${holding}, whose promise must not need a timer.`
    : scheduler.inFlight.hasWorkThatEnds
    ? "Time stands still until the work in flight ends."
    : clock.isAuto
    ? "Time kept jumping, so look for what repeats without end."
    : "Call clock.advance(ms) or clock.settle(), or give virtualClock { auto: true }.";
  return `It may only have been waiting for a virtual timer, ${describeTimer(timer)}. ${advice}`;
}

function describeClock({ wallTime, elapsed, timers }: TestClock): string[] {
  const lines = timers.earliest(MOST_SHOWN)
    .map((timer) =>
      `  in ${timer.dueAt - elapsed} ms: ${timer.description ?? describeTimer(timer)}`
    );
  if (timers.size > MOST_SHOWN) lines.push(`  and ${timers.size - MOST_SHOWN} more`);
  const pending = plural(timers.size, "pending timer");
  return [
    `The clock is at ${new Date(wallTime).toJSON()}, after ${elapsed} ms, with ${pending}`,
    ...lines,
  ];
}

/** One line for each place, with the first test that dropped a timer from there. */
function describeDropped(dropped: DroppedTimer[], current: string): string[] {
  const tests = new Map<string, string>();
  for (const timer of dropped) {
    const description = describeTimer(timer);
    if (!tests.has(description)) tests.set(description, timer.test);
  }
  if (tests.size === 0) return [];
  const lines = [...tests].slice(-MOST_DROPPED_SHOWN).map(([timer, test]) =>
    `  ${timer}, by ${test === current ? "an earlier run of this test" : quote(test)}`
  );
  if (tests.size > lines.length) lines.unshift(`  ${tests.size - lines.length} older ones`);
  return ["Dropped when earlier tests ended, though a module may still count on them:", ...lines];
}
