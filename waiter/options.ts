/** The options of a wait, and the checks on what users pass in. */

import { isGenerator } from "../internal/functions.ts";
import { show } from "../internal/values/inspect.ts";

/** How often a wait polls, and for how long. Both are finite and not negative. */
export interface WaiterOptions {
  /** The pause between the end of one attempt and the start of the next, in ms. 1 by default. */
  waitDuration?: number;
  /** How long to keep trying, in ms. Without it, or with 0, there is one attempt, however slow. */
  waitTimeout?: number;
}

/** The last argument of every `Waiter` method. */
export interface WaitOptions {
  /** Stops the wait early, which makes it reject. */
  signal?: AbortSignal;
}

/** All that one wait is given. */
export type AllWaitOptions = WaiterOptions & WaitOptions;

/** The pause between attempts, in ms, unless the options give one. */
export const DEFAULT_WAIT_DURATION = 1;

/** Refuses options that are not among `known`, or have a bad value. */
export function checkOptions(
  call: string,
  options: AllWaitOptions,
  known: readonly (keyof AllWaitOptions)[] = ["waitDuration", "waitTimeout", "signal"],
): void {
  const shape = `{ ${known.join(", ")} }`;
  if (typeof options !== "object" || options === null || isSignal(options)) {
    const given = isSignal(options) ? "a bare AbortSignal" : show(options, 100);
    throw new TypeError(`${call} takes its options as ${shape}, but got ${given}.`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key as keyof AllWaitOptions));
  if (unknown !== undefined) {
    const hint = unknown === "waitDuration" || unknown === "waitTimeout"
      ? ` Give ${unknown} to new Waiter().`
      : "";
    throw new TypeError(`${call} has no option ${show(unknown, 100)}. It takes ${shape}.${hint}`);
  }
  checkDuration(call, "waitDuration", options.waitDuration);
  checkDuration(call, "waitTimeout", options.waitTimeout);
  if (options.signal !== undefined && !isSignal(options.signal)) {
    throw new TypeError(
      `${call}: signal must be an AbortSignal, such as controller.signal, ` +
        `but it is ${show(options.signal, 100)}.`,
    );
  }
}

/** Refuses a value where a function belongs. Calling it would throw, and a throw is retried. */
export function checkFunction(call: string, value: unknown): void {
  if (isGenerator(value)) {
    throw new TypeError(`${call} got a generator, and its code would never run. Remove the *.`);
  }
  if (typeof value === "function") return;
  throw new TypeError(
    `${call} takes a function, but got ${show(value, 100)}. Put "() =>" before the expression.`,
  );
}

function checkDuration(call: string, name: string, ms: number | undefined): void {
  if (ms === undefined || (Number.isFinite(ms) && ms >= 0)) return;
  throw new RangeError(
    `${call}: ${name} must be a finite number of milliseconds, 0 or more, ` +
      `but it is ${show(ms, 100)}.`,
  );
}

// By shape, since DOM emulators replace the global class.
function isSignal(value: unknown): boolean {
  const signal = value as Partial<AbortSignal> | null | undefined;
  return typeof signal?.aborted === "boolean" && typeof signal.addEventListener === "function";
}
