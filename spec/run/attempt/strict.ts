/** Finds what lets a test pass without having shown anything. Most of it fails only `strict`. */

import { AssertionError } from "../../../assert/assertion_error.ts";
import { type CallSite, type Place, placeOf, withSite } from "../../../internal/call_site.ts";
import { errorsIn, framesOf, markAsMisuse } from "../../../internal/errors.ts";
import type { Failure } from "../../../core/lifetime.ts";
import { misuse } from "../../declare/misuse.ts";
import { placeOfNode } from "../../declare/tree.ts";
import type { TestAttempt } from "./attempt.ts";
import type { RunListener, Verdict } from "../verdict.ts";

const CAUGHT = { label: `a check whose failure was caught, which "strict" does not allow` };

const NO_ERRORS: readonly unknown[] = [];

function suspect(
  attempt: TestAttempt,
  { error, step }: Failure & { error: Error },
  notice: string,
  place?: Place,
): void {
  const { planned, listener } = attempt.test;
  if (planned.options.strict) attempt.lifetime.fail(markAsMisuse(error), step);
  else listener.notice(notice, place ?? placeOfNode(planned.test));
}

/**
 * Goes through the checks so far. In an attempt that has failed they would only be noise, unless
 * `failing` is about to excuse that failure.
 */
export function reviewChecks(attempt: TestAttempt): void {
  const { checks, lifetime, test: { host, hostContext, planned } } = attempt;
  for (const error of host.takeFailures?.(hostContext) ?? NO_ERRORS) {
    // Among tests that overlap it may be another's, which a retry of this one must not excuse.
    if (planned.options.limits.length > 0) attempt.late(error, false);
    else lifetime.fail(error);
  }
  const { thrown, unfinished, labels } = checks;
  if (!(thrown || unfinished?.size || labels)) return;
  if (lifetime.failed && !planned.options.failing) return;
  const caught = attempt.bodyFailures?.length
    ? []
    : caughtAmong([...thrown ?? []] as Error[], lifetime.failures);
  for (const site of attempt.skipped ? [] : unfinished ?? []) {
    lifetime.fail(
      new TypeError(
        `${withSite("expect()", site)} has no check after it, so it checks nothing. ` +
          `Call one, as in expect(a).toEqual(b) or expect(done).toBeTrue().`,
      ),
    );
  }
  for (const error of caught) {
    const notice = `a failure of t.must or t.expect was caught, and the test went on.`;
    suspect(attempt, { error, step: CAUGHT }, notice, framesOf(error)[0]?.place);
  }
  for (const error of labels ?? []) {
    suspect(attempt, { error }, error.message, framesOf(error)[0]?.place);
  }
  checks.thrown = checks.labels = undefined;
  unfinished?.clear();
}

/**
 * The failed checks before the first one that failed the test. Later ones may have been lost to it,
 * as all but the first rejection are in `Promise.all`.
 */
function caughtAmong(thrown: Error[], failures: Failure[]): Error[] {
  const uncaught = new Set(failures.flatMap(({ error }) => errorsIn(error)));
  const first = thrown.findIndex((error) => uncaught.has(error));
  return first < 0 ? thrown : thrown.slice(0, first);
}

/** Other libraries take a function that a `before` hook returns for its teardown. */
export function reviewHookResult(attempt: TestAttempt, site: CallSite, result: unknown): void {
  if (typeof result !== "function") return;
  // A hook may end in reading a variable or in making a spy, and mean nothing by it.
  const isSpy = "calls" in result || "mock" in result || "callCount" in result;
  if (isSpy || attempt.values.seen.some(({ value }) => value === result)) return;
  const problem = "has a hook that returned a function, which nobody will call. " +
    "For a teardown, use s.around.";
  const error = misuse({ name: "s.before", site }, problem);
  suspect(attempt, { error }, `s.before() ${problem}`, placeOf(site));
}

const RETURNED_FALSE =
  `returned false and ran no check. A test does not fail by returning false, as ` +
  `a property of fast-check does. Write t.must.true(condition) instead.`;

export function reviewBodyResult(attempt: TestAttempt): void {
  attempt.returnedFalse &&= !attempt.bodyRanCheck && !attempt.lifetime.failed;
  if (attempt.returnedFalse && attempt.simulator) {
    attempt.lifetime.fail(finding(`The test's body ${RETURNED_FALSE}`));
  }
}

const NO_CHECK =
  `The test ran no check of this library, which "strict" does not allow. Check what ` +
  `it is about, if only with t.must.notThrows. Unless TESTCASE_STRICT is set, { strict: false } ` +
  `exempts it.`;

/** One run with a check is enough, since a loop over a random list may rightly have no turn. */
export function requireCheck(verdict: Verdict, listener: RunListener): Verdict {
  const { test: { options, test }, status, ranCheck, bodyRanCheck, returnedFalse } = verdict;
  if (status !== "passed") return verdict;
  const onlyReturned = returnedFalse && !bodyRanCheck;
  if (options.strict && (onlyReturned || !ranCheck)) {
    const error = finding(onlyReturned ? `The test's body ${RETURNED_FALSE}` : NO_CHECK);
    return { ...verdict, status: "failed", failures: [{ error }] };
  }
  if (returnedFalse && (options.explore ?? options.runs)) {
    listener.notice(`the test's body ${RETURNED_FALSE}`, placeOfNode(test));
  }
  return verdict;
}

function finding(message: string): Error {
  return markAsMisuse(Object.assign(new AssertionError(message), { stack: "" }));
}
