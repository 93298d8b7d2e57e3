/** What a check is, apart from any face. */

import { print } from "../diff/print.ts";

/** What a check found. Nothing in it is printed unless the check fails. */
export interface CheckResult {
  holds: boolean;
  /** Whether the negated check holds. The default is `!holds`, but both can be false. */
  opposite?: boolean;
  /** It could not tell, so a failure shows neither that it holds nor that it does not. */
  isUndecided?: boolean;
  /** Asked when the negated check would pass. Gives the message with which that fails after all. */
  refuteNegation?(): string | undefined;
  /** The message for a failure of the check, or with `"not "` of its negation. */
  explain(not: "" | "not "): string;
  /** What `must` returns. */
  value?: unknown;
  /** For the error, in place of the first argument. */
  actual?: unknown;
  /** For the error. */
  expected?: unknown;
  cause?: unknown;
  errors?: unknown[];
  /** Whether a label looks meant as a further expectation, and one that is not met. */
  mistakes?(label: string): boolean;
}

/** Judges its arguments, which it must not trust. Throws `Misuse` or `Undecided` if it cannot. */
export type Judge = (...args: unknown[]) => CheckResult | Promise<CheckResult>;

/** The usual verdict: "Expected <actual> [not] to <verb> <expected>." */
export function claim(
  holds: boolean,
  actual: unknown,
  verb: string,
  ...expected: unknown[]
): CheckResult {
  return {
    holds,
    expected: expected[0],
    explain: (not) =>
      `Expected ${print(actual)} ${not}to ${[verb, ...expected.map((e) => print(e))].join(" ")}.`,
  };
}

/** The verdict with more to say after its sentence. */
export function withDetail(
  verdict: CheckResult,
  detail: (not: "" | "not ") => string,
): CheckResult {
  return { ...verdict, explain: (not) => verdict.explain(not) + detail(not) };
}
