import { isObject } from "../../internal/values/kinds.ts";
import { explainDifference } from "../diff/explain.ts";
import { ownEqualsSays } from "../diff/own_equals.ts";
import { print } from "../diff/print.ts";
import { describeMismatch } from "../diff/text.ts";
import { Comparer } from "../equality/comparer.ts";
import type { Mode } from "../equality/mode.ts";
import { readJson } from "../json/read.ts";
import { isMatcher, ValueMatcher } from "../matcher.ts";
import { Misuse, requireString, wrongKind } from "../misuse.ts";
import { type CheckResult, claim, withDetail } from "./verdict.ts";

/** The verdict of equality, which speaks of the two values as `subject`. */
export function compare(
  actual: unknown,
  expected: unknown,
  subject: string,
  mode?: Mode,
): CheckResult {
  // Most checks compare two equal primitives, which need no comparer.
  const difference = Object.is(actual, expected)
    ? undefined
    : new Comparer(mode).difference(actual, expected);
  return {
    holds: !difference,
    actual,
    expected,
    explain: () =>
      difference
        ? explainDifference(`Expected ${subject} to be equal`, difference, mode)
        : `Expected ${print(actual)} not to equal ${print(expected)}.` +
          ownEqualsSays(false, actual, expected),
  };
}

export function equal(actual: unknown, expected: unknown): CheckResult {
  return compare(actual, expected, "the values");
}

export function equalLoose(actual: unknown, expected: unknown): CheckResult {
  return compare(actual, expected, "the values", { loose: true });
}

export function equalJson(actual: unknown, expected: unknown): CheckResult {
  return compare(readJson("actual", actual), readJson("expected", expected), "the JSON");
}

export function equalFold(actual: unknown, expected: unknown): CheckResult {
  const left = foldCase(requireString("the actual value", actual));
  const right = foldCase(requireString("the expected value", expected));
  return withDetail(
    claim(left === right, actual, "equal, ignoring case,", expected),
    (not) => not ? "" : `\n${describeMismatch(left, right)}`,
  );
}

/** Upper case joins ß with ss and ς with σ. It would also join the dotless ı with i. */
function foldCase(text: string): string {
  return text.replace(/[^ı]+/g, (run) => run.toLowerCase().toUpperCase());
}

export function same(actual: unknown, expected: unknown): CheckResult {
  if (actual !== expected && isMatcher(expected)) {
    throw new Misuse('identity cannot be matched. Give the matcher to "that" or "equal".');
  }
  const verdict = claim(Object.is(actual, expected), actual, "be the same as", expected);
  return withDetail(verdict, (not) => {
    if (not) return "";
    if (typeof actual === "string" && typeof expected === "string") {
      return `\n${describeMismatch(actual, expected)}`;
    }
    if (isObject(actual) && new Comparer().equal(actual, expected)) {
      return '\nThey are equal, but two objects. Use "equal" to compare what they hold.';
    }
    return print(actual) === print(expected) ? `\nThese are two different ${typeof actual}s.` : "";
  });
}

export function that(actual: unknown, given: unknown): CheckResult {
  const matcher = ValueMatcher.from(given);
  if (!matcher) {
    throw wrongKind("the second argument", "a matcher, such as match.satisfies(...)", given);
  }
  const verdict = claim(new Comparer().equal(actual, matcher), actual, "match", given);
  return withDetail(verdict, (not) => {
    const why = not ? undefined : matcher.whyNot(actual);
    return why ? `\n${why}` : "";
  });
}
