/** The `failing` option. It excuses a bug in the code under test, and no mistake in the test. */

import { AssertionError } from "../../assert/assertion_error.ts";
import { Misuse } from "../../assert/misuse.ts";
import { Ended } from "../../core/lifetime.ts";
import {
  errorsIn,
  isFromLibrary,
  isMarkedAsMisuse,
  isMarkedAsObserved,
} from "../../internal/errors.ts";
import { quote } from "../../internal/printable.ts";
import type { Verdict } from "./verdict.ts";

const PLAIN_CLASSES = [Error, TypeError, RangeError, ReferenceError];

/** A known bug counts as `todo` while it fails, and fails once it passes. */
export function expectFailure(verdict: Verdict): Verdict {
  const { failing } = verdict.test.options;
  if (!failing || verdict.status === "skipped" || verdict.isRefused) return verdict;
  if (verdict.status === "failed") {
    const objection = objectionTo(verdict);
    return objection
      ? { ...verdict, note: verdict.note ? `${objection}\n${verdict.note}` : objection }
      : { ...verdict, status: "todo", reason: failing === true ? "a known bug" : failing };
  }
  const error = new AssertionError(
    `The test is marked as failing${failing === true ? "" : ` (${quote(failing)})`}, but it ` +
      `passed. If the bug is mended, remove the "failing" option.`,
  );
  error.stack = "";
  return { ...verdict, status: "failed", failures: [{ error }], retried: [], attempts: 1 };
}

/** Why the failures of the test cannot be its known bug, if they cannot. */
function objectionTo({ failures, retried = [], hasTimedOut }: Verdict): string | undefined {
  const earlier = retried.flatMap((each) => typeof each === "number" ? [] : each.failures);
  const errors = [...failures, ...earlier].flatMap(({ error }) => errorsIn(error, isOwnTypeError));
  // A timeout aborts the pending calls with an Ended, and their errors have that as their cause.
  if (errors.some((error) => isMisuse(error) && !(hasTimedOut && error instanceof Ended))) {
    return `"failing" does not excuse a misuse of this library or a finding of "strict". ` +
      `Correct the test first.`;
  }
  if (errors.some(isPlain) && !isFromLibrary(new Error())) {
    return `"failing" cannot tell this error from a misuse of this library, because errors have ` +
      `no stack that it can read. Restore Error.stackTraceLimit and Error.prepareStackTrace.`;
  }
}

/** The library makes the cause of a failed `fetch` too, and that cause is no misuse. */
function isOwnTypeError(error: Error): boolean {
  return error instanceof TypeError && isFromLibrary(error);
}

/**
 * An error of a plain class that this library's own code made is a misuse, so a new refusal needs
 * no mark. What the library says about the code under test has another class, as a failed check or
 * a timeout has, or the `name` or `code` of the runtime's error that it imitates, or is marked as observed.
 */
function isMisuse(error: Error): boolean {
  return error instanceof Misuse || error instanceof Ended || isMarkedAsMisuse(error) ||
    (isPlain(error) && isFromLibrary(error));
}

function isPlain(error: Error): boolean {
  return !("code" in error) && !isMarkedAsObserved(error) &&
    PLAIN_CLASSES.some(({ prototype, name }) =>
      Object.getPrototypeOf(error) === prototype && error.name === name
    );
}
