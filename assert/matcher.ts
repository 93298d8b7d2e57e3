import { LABEL } from "../internal/inspect.ts";

/**
 * Stands for any value that passes a test, anywhere inside an expected value. Made by `match`.
 * `T` is the type of the values that it is meant for.
 */
export interface Matcher<T = unknown> {
  /** How it is printed in a failure. */
  readonly description: string;
  /** Whether the value matches. */
  matches(value: T): boolean;
}

/** The one implementation, so that an object which only looks like a matcher is compared as data. */
export class ValueMatcher implements Matcher {
  readonly #test: (value: unknown) => boolean;
  readonly #describe: () => string;
  readonly #whyNot?: (value: unknown) => string | undefined;

  constructor(
    describe: () => string,
    test: (value: unknown) => boolean,
    whyNot?: (value: unknown) => string | undefined,
  ) {
    this.#whyNot = whyNot;
    this.#test = test;
    this.#describe = describe;
    Object.defineProperty(this, LABEL, { value: describe });
  }

  get description(): string {
    return this.#describe();
  }

  matches(value: unknown): boolean {
    return this.#test(value);
  }

  /** Why a value does not match, where printing it beside the description would not tell. */
  whyNot(value: unknown): string | undefined {
    return this.#whyNot?.(value);
  }

  /** Unlike `instanceof`, this runs no proxy trap. */
  static is(value: unknown): value is ValueMatcher {
    return typeof value === "object" && value !== null && #test in value;
  }
}
