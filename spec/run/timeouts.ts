/** The deadlines of tests, scopes and reporters. */

import { withSite } from "../../internal/call_site.ts";
import type { Deadline, Step } from "../../core/lifetime.ts";
import { now } from "../../internal/timers.ts";

/** How long each cleanup still gets once a signal has asked the process to end. */
const GRACE_MS = 2_000;

export class TimeoutError extends Error {
  override name = "TimeoutError";
}

export class Interrupted extends Error {
  override name = "Interrupted";
}

export function deadlineIn(timeout: number, grace: number = GRACE_MS, from?: number): Deadline {
  return { at: timeout > 0 ? (from ?? now()) + timeout : Infinity, grace };
}

export function overdue({ label, site }: Step, timeout: number, interruptedBy?: string): Error {
  const where = withSite(label, site);
  return interruptedBy ? new Interrupted(`${interruptedBy} stopped ${where}.`) : new TimeoutError(
    `Timed out after ${timeout} ms in ${where}. ` +
      `If it needs longer, raise the "timeout" option or TESTCASE_TIMEOUT.`,
  );
}

export function hung({ label, site }: Step): Error {
  return new TimeoutError(
    `The test hangs in ${
      withSite(label, site)
    }: it is waiting, and no request, timer or other work is ` +
      `left that could end the wait. Look for a deadlock, or for a lock or a promise that an error leaves unsettled.`,
  );
}
