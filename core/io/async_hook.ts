/**
 * The adapter for immediates, and on Node for file and crypto functions that a module kept when it
 * loaded. No wrapper sees those, but the runtime tells a hook of `node:async_hooks` about them.
 */

import { builtin, bun } from "../../internal/runtime.ts";
import { realImmediates } from "../../internal/timers.ts";
import { runOutsideTests } from "../context.ts";
import { noteRealTimer, timerReports } from "../hang.ts";
import { type Around, type Installable, interceptors } from "../intercept.ts";
import { currentScheduler, type Scheduler } from "../scheduler.ts";
import type { Work } from "../in_flight.ts";

interface AsyncHookModule {
  createHook(callbacks: object): { enable(): unknown; disable(): unknown };
}

const FILE_REQUEST = /^(?:FSREQ|FILEHANDLECLOSEREQ)/;
const CRYPTO_JOB = /^(?!HTTP)[A-Z0-9]+REQUEST$/;

export function asyncHookAdapters(): Installable[] {
  const { createHook } = builtin<AsyncHookModule>("node:async_hooks");
  const { setImmediate, clearImmediate } = realImmediates();
  const inFlight = new Map<number, Work>();
  let namesImmediates = false;

  /** An immediate of ours, just ahead of the test's, ends the work even if that one is cleared. */
  const noteImmediate = (scheduler: Scheduler | undefined): void => {
    const work = scheduler?.start("internal", "an immediate");
    if (work) runOutsideTests(() => setImmediate(work.end));
  };

  const callbacks = {
    trackPromises: false,
    init(
      id: number,
      type: string,
      _trigger: number,
      resource: { ondone?: unknown; _destroyed?: boolean },
    ): void {
      if (type === "PROMISE" || type === "testcase") return;
      namesImmediates ||= type === "Immediate";
      const scheduler = currentScheduler();
      if (!scheduler) return;
      if (type === "Immediate") noteImmediate(scheduler);
      else if (type === "Timeout") noteRealTimer(() => !resource._destroyed);
      // A request whose arguments are refused never ends, so it is not waited for without a limit.
      else if (FILE_REQUEST.test(type)) {
        inFlight.set(id, scheduler.start("local", "a file operation"));
      } else if (CRYPTO_JOB.test(type)) {
        // Only a job that runs on another thread gets this callback, right after it is made.
        queueMicrotask(() => {
          if (resource.ondone) inFlight.set(id, scheduler.start("finite", "a node:crypto call"));
        });
      }
    },
    before(id: number): void {
      if (inFlight.size === 0) return;
      inFlight.get(id)?.end();
      inFlight.delete(id);
    },
  };

  // Bun prints a warning for a hook, and tells it nothing.
  const hook = bun ? undefined : createHook(callbacks);
  hook?.enable();
  clearImmediate(setImmediate(() => {}));
  hook?.disable();
  if (hook && namesImmediates) {
    timerReports.areGiven = true;
    return [{ install: () => hook.enable(), uninstall: () => (hook.disable(), inFlight.clear()) }];
  }

  const immediate: Around = (real, self, args) => {
    noteImmediate(currentScheduler());
    return real.apply(self, args);
  };
  const promises = builtin<{ scheduler?: object }>("node:timers/promises");
  return [
    ...[globalThis, builtin<object>("node:timers"), promises]
      .flatMap((holder) => interceptors(holder, ["setImmediate"], immediate)),
    ...interceptors(promises.scheduler, ["yield"], immediate),
  ];
}
