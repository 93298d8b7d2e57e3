/** Retries a block until it passes: `Waiter.assert` and `t.eventually`. */

import { callStack } from "../internal/stack_start.ts";
import type { Block } from "./attempt.ts";
import { type Clock, realClock } from "./clock.ts";
import { waitFailure } from "./failure.ts";
import { checkFunction, checkOptions, type Options } from "./options.ts";
import { poll } from "./poll.ts";

export type { Try } from "./attempt.ts";

/** Resolves to the value of the first attempt that passes. `call` names the wait in messages. */
export async function retry<T>(
  call: string,
  block: Block<T>,
  options: Options,
  clock: Clock = realClock,
): Promise<T> {
  const site = callStack(retry);
  checkFunction(call, block);
  checkOptions(call, options);
  const polled = await poll(block, { decides: ({ passed }) => passed }, options, clock);
  if (polled.last?.passed) return polled.last.value as T;
  throw waitFailure(call, site, polled);
}
