import { shareIdentity } from "../internal/brand.ts";

/** What an {@linkcode AssertionError} carries besides its message. */
export interface AssertionErrorOptions {
  /** The value that was checked. */
  actual?: unknown;
  /** What it was checked against. */
  expected?: unknown;
  /** The error that made the check fail. */
  cause?: unknown;
  /** The failures that this one sums up. */
  errors?: readonly unknown[];
}

/**
 * What a failed check throws or reports.
 *
 * @example
 * ```ts
 * import { AssertionError, must } from "@testcase/testcase/assert";
 *
 * const error = must.throws(() => must.equal(1 + 1, 3), AssertionError);
 * must.equal([error.actual, error.expected], [2, 3]);
 * ```
 */
export class AssertionError extends Error {
  /** The value that was checked. */
  declare readonly actual: unknown;
  /** What it was checked against, if anything. */
  declare readonly expected: unknown;
  /** For `softly`, `anyOf` and `oneOf`: the failures that this one sums up. */
  declare readonly errors?: readonly unknown[];

  static {
    const name = { value: "AssertionError", writable: true, configurable: true };
    Object.defineProperty(this.prototype, "name", name);
    // Vitest and Mocha would add a diff of `actual` and `expected` that knows no matcher or subset.
    Object.defineProperty(this.prototype, "showDiff", { ...name, value: false });
    shareIdentity(this, "AssertionError");
  }

  /** Makes a failure with the given message. */
  constructor(message?: string, options: AssertionErrorOptions = {}) {
    super(message, "cause" in options ? { cause: options.cause } : undefined);
    // Not enumerable, or runners would print the whole values again below the diff.
    for (const key of ["actual", "expected", "errors"] as const) {
      if (!(key in options)) continue;
      Object.defineProperty(this, key, { value: options[key], writable: true, configurable: true });
    }
  }
}
