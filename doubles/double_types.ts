/** The public types of doubles. */

import type { ArgumentsOf, Callable } from "../assert/expected.ts";

/** What a call of `F` gives: its result, or for a class its instance. */
export type ResultOf<F> = F extends (...args: never) => infer Result ? Result
  : F extends abstract new (...args: never) => infer Instance ? Instance
  : never;

/** One call of a spy. It has `returned` or `threw` once it is over. */
export interface SpyCall<F> {
  /** The very values that were passed. The checks compare copies, made at the call. */
  readonly args: ArgumentsOf<F>;
  /** What it was called on. */
  readonly this: unknown;
  /** Its result. That of an async function is a promise, even if it rejects. */
  readonly returned?: ResultOf<F>;
  /** What it threw. */
  readonly threw?: unknown;
}

/** A function or class `F` that records its calls. */
export type Spy<F = (...args: unknown[]) => undefined> = F & {
  /** In the order in which they started. */
  readonly calls: readonly SpyCall<F>[];
};

/** A spy if `Value` is a function, and otherwise `Value`. */
export type Spied<Value> = Value extends Callable ? Spy<Value> : Value;

/** What may stand in for a `Value`. For a function that is one with its signature alone. */
export type StandIn<Value, This = unknown> = Value extends abstract new (...args: never) => unknown
  ? Value
  : Value extends (...args: infer Args) => infer Result ? (this: This, ...args: Args) => Result
  : Value;

/** A `T` whose functions are spies. */
export type Double<T> = { [Key in keyof T]: Spied<T[Key]> } & T;
