/** Retries a block until it passes: `Waiter.assert` and `t.eventually`. */

import { callStack } from "../internal/stack_start.ts";
import { realTime, type Time } from "../internal/timers.ts";
import type { Block } from "./attempt.ts";
import { waitFailure } from "./failure.ts";
import { type AllWaitOptions, checkFunction, checkOptions } from "./options.ts";
import { poll } from "./poll.ts";

/** Resolves to the value of the first attempt that passes. `call` names the wait in messages. */
export async function retry<T>(
  call: string,
  block: Block<T>,
  options: AllWaitOptions,
  clock: Time = realTime,
): Promise<T> {
  const site = callStack(retry);
  checkFunction(call, block);
  checkOptions(call, options);
  const polled = await poll(block, { decides: ({ passed }) => passed }, options, clock);
  if (polled.last?.passed) return polled.last.value as T;
  throw waitFailure(call, site, polled);
}
