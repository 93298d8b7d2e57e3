/** Repeats a block that must keep passing. */

import { callStack } from "../internal/stack_start.ts";
import { realTime, type Time } from "../internal/timers.ts";
import { type Block, GRACE } from "./attempt.ts";
import { waitFailure } from "./failure.ts";
import { type AllWaitOptions, checkFunction } from "./options.ts";
import { poll, type WaitKind } from "./poll.ts";

/** Resolves to the last attempt's value if every attempt passed until the deadline. */
export async function consistently<T>(
  call: string,
  block: Block<T>,
  options: AllWaitOptions,
  clock: Time = realTime,
): Promise<T> {
  const site = callStack(consistently);
  checkFunction(call, block);
  const kind: WaitKind<T> = {
    decides: ({ passed }) => !passed,
    // The deadline nearly always finds an async block in mid-attempt. Failing for that would be
    // unfair, and passing would hide a block that hangs, so the attempt gets time to finish.
    overtime: (slowest) => slowest + GRACE,
    // Otherwise a change in the last pause, which may be the whole wait, would pass unseen.
    looksAtDeadline: true,
  };
  const polled = await poll(block, kind, options, clock);
  if (polled.ending === "timeout" && !polled.cutOff) return polled.last?.value as T;
  throw waitFailure(call, site, polled);
}
