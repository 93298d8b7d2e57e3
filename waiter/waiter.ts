/** The public face of the waits. */

import { callStack } from "../internal/stack_start.ts";
import { realTime as clock } from "../internal/timers.ts";
import type { Attempt } from "./attempt.ts";
import { consistently } from "./consistently.ts";
import { waitFailure } from "./failure.ts";
import {
  type AllWaitOptions,
  checkOptions,
  DEFAULT_WAIT_DURATION,
  type WaiterOptions,
  type WaitOptions,
} from "./options.ts";
import { pause } from "./pause.ts";
import { retry } from "./retry.ts";
import { waitWhile } from "./wait_while.ts";

/**
 * Polls until background work is done, in any test runner. It keeps real time under fake timers,
 * and holds no state, so one waiter can serve many tests at once.
 *
 * @example
 * ```ts
 * import { Waiter } from "@testcase/testcase/waiter";
 *
 * const sent: string[] = [];
 * setTimeout(() => sent.push("welcome"), 10);
 *
 * const waiter = new Waiter({ waitTimeout: 3000 });
 * await waiter.assert(({ must }) => must.equal(sent, ["welcome"]));
 * ```
 */
export class Waiter {
  readonly #durations: WaiterOptions;

  /** Throws a `RangeError` for a duration that is negative or not a finite number. */
  constructor(options: WaiterOptions = {}) {
    checkOptions("new Waiter", options, ["waitDuration", "waitTimeout"]);
    this.#durations = { waitDuration: options.waitDuration, waitTimeout: options.waitTimeout };
  }

  /** Pauses for `waitDuration`. Timers and I/O get a turn even if that is 0. */
  async wait(options: WaitOptions = {}): Promise<void> {
    const call = "waiter.wait";
    const { waitDuration = DEFAULT_WAIT_DURATION, signal } = this.#with(call, options);
    const site = callStack(Waiter.prototype.wait);
    const started = clock.now();
    const ending = await pause({ clock, deadline: started + waitDuration, signal });
    if (ending !== "aborted") return;
    const elapsed = clock.now() - started;
    throw waitFailure(call, site, { ending, elapsed, reason: signal?.reason });
  }

  /**
   * Resolves to true once `condition` is false, and to false on timeout. Rejects at once if the
   * condition throws or gives anything but a boolean.
   *
   * @example
   * ```ts
   * import { must } from "@testcase/testcase/assert";
   * import { Waiter } from "@testcase/testcase/waiter";
   *
   * let busy = true;
   * setTimeout(() => busy = false, 10);
   *
   * must.true(await new Waiter({ waitTimeout: 3000 }).waitWhile(() => busy));
   * ```
   */
  async waitWhile(
    condition: (attempt: Attempt) => boolean | PromiseLike<boolean>,
    options: WaitOptions = {},
  ): Promise<boolean> {
    const call = "waiter.waitWhile";
    return await waitWhile(call, condition, this.#with(call, options));
  }

  /**
   * Retries `block` until it passes, and resolves to its value. An attempt fails if it throws,
   * returns `false` or fails a `should` check. On timeout this rejects with an `AssertionError`
   * that gives the count of attempts, the time, and the last failures, which are also its `cause`.
   *
   * @example
   * ```ts
   * import { Waiter } from "@testcase/testcase/waiter";
   *
   * const receipts = new Map<string, string>();
   * setTimeout(() => receipts.set("tea", "paid"), 10);
   *
   * const waiter = new Waiter({ waitTimeout: 3000 });
   * const receipt: string = await waiter.assert(({ must }) => must.notNil(receipts.get("tea")));
   * ```
   */
  async assert<T>(
    block: (attempt: Attempt) => T | PromiseLike<T>,
    options: WaitOptions = {},
  ): Promise<T> {
    const call = "waiter.assert";
    return await retry(call, block, this.#with(call, options));
  }

  /**
   * Repeats `block` until the timeout, when it makes a last attempt, and resolves to its last
   * value. Rejects at the first attempt that fails or hangs. The first attempt must end by the
   * deadline; a later one may go on past it for as long as the slowest before it took, plus 500 ms.
   *
   * @example
   * ```ts
   * import { Waiter } from "@testcase/testcase/waiter";
   *
   * const charges = ["tea"];
   * await new Waiter({ waitTimeout: 20 }).consistently(({ must }) => must.length(charges, 1));
   * ```
   */
  async consistently<T>(
    block: (attempt: Attempt) => T | PromiseLike<T>,
    options: WaitOptions = {},
  ): Promise<T> {
    const call = "waiter.consistently";
    return await consistently(call, block, this.#with(call, options));
  }

  #with(call: string, options: WaitOptions): AllWaitOptions {
    checkOptions(call, options, ["signal"]);
    return { ...this.#durations, signal: options.signal };
  }
}
