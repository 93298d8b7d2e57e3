/** Gives one test its clock. It is imported by the first `virtualClock`. */

import { onEnd } from "../core/context.ts";
import { trackRealIo } from "../core/io/mod.ts";
import { deno } from "../internal/runtime.ts";
import { startTimer } from "../internal/timers.ts";
import type { Extension } from "../spec/extension.ts";
import type { TestCase } from "../spec/mod.ts";
import type { Clock } from "./clock_types.ts";
import { replaceGlobals } from "./globals.ts";
import { reportClock } from "./report.ts";
import { TestClock } from "./test_clock.ts";

export function installClock(t: TestCase, test: Extension, start: number, isAuto: boolean): Clock {
  const clock = new TestClock(test, start, isAuto);
  // As it fires, it clears the context that an earlier test's `import()` has left. Otherwise the
  // handlers of this test's server would count as the earlier test's, and have no clock.
  if (deno) onEnd(test.context, startTimer(0, () => {}));
  trackRealIo(test.context);
  replaceGlobals(test, clock);
  reportClock(t, test, clock);
  return clock.publicView();
}
