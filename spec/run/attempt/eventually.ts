/** `t.eventually`: the Waiter's retry, with a `t` for each try. */

import { type CheckLog, logThrown } from "../../../core/check_log.ts";
import { show } from "../../../internal/values/inspect.ts";
import { isObject } from "../../../internal/values/kinds.ts";
import type { Try } from "../../../waiter/attempt.ts";
import type { WaiterOptions } from "../../../waiter/options.ts";
import { retry } from "../../../waiter/retry.ts";
import type { TestCase } from "../../spec_types.ts";
import { Skipped } from "./attempt.ts";
import { requireCallback } from "./cleanups.ts";
import type { View } from "./view.ts";

const DEFAULT_TIMEOUT = 3_000;

export function eventually<T>(
  view: View,
  block: (t: TestCase) => T | Promise<T>,
  options: WaiterOptions,
): Promise<T> {
  if (typeof block !== "function" || !isObject(options) || "signal" in options) {
    throw new TypeError(
      `t.eventually() takes a function and then { waitDuration, waitTimeout }, ` +
        `but got ${show(block, 60)} and ${show(options, 60)}.`,
    );
  }
  requireCallback("t.eventually()", block, "");
  const { checks } = view;
  checks.hasRun = true;
  let skip: Skipped | undefined;
  let lastChecks: CheckLog;
  // To the Waiter a skip would be one more failed try, so it leaves as a pass and is rethrown.
  const tryOnce = async (inTry: Try): Promise<T> => {
    try {
      return await block(view.forTry(inTry, lastChecks = { hasRun: true }));
    } catch (error) {
      if (!(error instanceof Skipped)) throw error;
      skip = error;
      return undefined as T;
    }
  };
  const wait = async (): Promise<T> => {
    const waitTimeout = options.waitTimeout ?? DEFAULT_TIMEOUT;
    const signal = view.callSignal;
    const value = await retry("t.eventually", tryOnce, { ...options, waitTimeout, signal });
    if (skip) throw skip;
    // Only the try that passed can have passed wrongly.
    for (const error of lastChecks.thrown ?? []) logThrown(checks, error as Error);
    for (const site of lastChecks.unfinished ?? []) (checks.unfinished ??= new Set()).add(site);
    for (const error of lastChecks.labels ?? []) (checks.labels ??= new Set()).add(error);
    return value;
  };
  return view.tracker("")("t.eventually", wait());
}
