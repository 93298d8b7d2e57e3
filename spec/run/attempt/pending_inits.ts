/**
 * Waits for the async inits that nobody awaited, whose errors and cleanups would be lost. A
 * variable may also just hold a promise, which teardown settles or nothing does. So the wait is
 * bounded, and is spent in vain at most once for each init.
 */

import { placeOf } from "../../../internal/call_site.ts";
import { now, waitAtMost } from "../../../internal/timers.ts";
import { describeHandle } from "../../declare/reader.ts";
import type { Slot, Values } from "./values.ts";
import type { RunListener } from "../verdict.ts";

const BRIEFLY = 1_000;
/** In place of a timeout of 0. */
const LONGEST = 10_000;

export class PendingInits {
  readonly #outlastedBody = new WeakSet<object>();
  readonly #outlastedTeardown = new WeakSet<object>();

  /** So that what an init opens is closed in its turn, and what it reads is still open. */
  async beforeTeardown(values: Values): Promise<void> {
    await waitFor(values, this.#outlastedBody, BRIEFLY);
  }

  /** An `async` function is surely at work, so it gets the whole timeout. */
  async afterTeardown(values: Values, timeout: number, listener: RunListener): Promise<void> {
    const given = this.#outlastedTeardown;
    const isAtWork = ({ init }: Slot): boolean =>
      !given.has(init!) && init!.constructor.name === "AsyncFunction";
    const ms = values.pending.some(isAtWork) ? timeout || LONGEST : BRIEFLY;
    for (const { handle, site } of await waitFor(values, given, ms)) {
      listener.notice(
        `${describeHandle(handle)} was still being built ${ms} ms after teardown, so an error of ` +
          `its init may go unheard. Await it, or if it is meant to stay pending, return { promise }.`,
        placeOf(site),
      );
    }
  }
}

/** Resolves to the slots that it gave up on, and adds their inits to `given`. */
async function waitFor(values: Values, given: WeakSet<object>, ms: number): Promise<Slot[]> {
  const until = now() + ms;
  for (;;) {
    // One init may start another.
    const slots = values.pending.filter(({ init }) => !given.has(init!));
    if (slots.length === 0 || now() >= until) {
      for (const { init } of slots) given.add(init!);
      return slots;
    }
    await waitAtMost(until - now(), Promise.all(slots.map(({ settled }) => settled)));
  }
}
