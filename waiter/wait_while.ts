/** Waits for a condition to turn false. */

import { show } from "../internal/values/inspect.ts";
import { callStack } from "../internal/stack_start.ts";
import { realTime, type Time } from "../internal/timers.ts";
import type { Block, Try } from "./attempt.ts";
import { waitFailure } from "./failure.ts";
import { type AllWaitOptions, checkFunction } from "./options.ts";
import { poll, type WaitKind } from "./poll.ts";

/** Resolves to true once the condition is false, and to false on timeout. */
export async function waitWhile(
  call: string,
  condition: Block<boolean>,
  options: AllWaitOptions,
  clock: Time = realTime,
): Promise<boolean> {
  const site = callStack(waitWhile);
  checkFunction(call, condition);
  // In words, because an attempt that returns false has failed.
  const look = async (attempt: Try): Promise<"holds" | "over"> => {
    const holds: unknown = await condition(attempt);
    if (typeof holds === "boolean") return holds ? "holds" : "over";
    // A forgotten `return` would otherwise end the wait at once, as a success.
    throw new TypeError(`The condition must return true or false, but gave ${show(holds, 100)}.`);
  };
  // A boolean has no room for an error, so one is never retried.
  const kind: WaitKind<string> = { decides: ({ passed, value }) => !passed || value === "over" };

  const polled = await poll(look, kind, options, clock);
  const { ending, last, cutOff } = polled;
  if (ending === "done" && last?.passed) return true;
  if (ending === "timeout" && !cutOff?.failures.length && !cutOff?.cleanupErrors.length) {
    return false;
  }
  throw waitFailure(call, site, polled);
}
