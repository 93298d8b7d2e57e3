/** The `this` of a custom matcher: Jest's helpers, made of this library's equality and printing. */

import { plural } from "../../internal/printable.ts";
import { kindOf } from "../../internal/values/kinds.ts";
import { render } from "../diff/line.ts";
import { print } from "../diff/print.ts";
import { diffValues, isDiffable, printBoth } from "../diff/structure.ts";
import { Comparer, equalCollections, equalForMatcher } from "../equality/comparer.ts";
import type { Mode } from "../equality/mode.ts";
import { Misuse, wrongKind } from "../misuse.ts";
import type { CustomMatcherContext, EqualityTester } from "./protocol.ts";

const LONGEST_VALUE = 1000;
const EQUAL: Mode = { jest: "equal", symmetric: true };

interface HintOptions {
  comment?: string;
  isDirectExpectCall?: boolean;
  isNot?: boolean;
  promise?: string;
  secondArgument?: string;
}

export function matcherContext(isNot: boolean): CustomMatcherContext {
  const utils = { ...UTILS };
  return { isNot, promise: "", expand: false, customTesters: [], equals, dontThrow() {}, utils };
}

function equals(a: unknown, b: unknown, testers: EqualityTester[] = [], isStrict = false): boolean {
  const own = testers.filter((each) => each !== equalCollections && each !== subsetEquality);
  const tester: Mode["tester"] = (left, right) => {
    for (const each of own) {
      const answer = each.call({ equals }, left, right, testers);
      if (answer !== undefined) return answer;
    }
  };
  return equalForMatcher(a, b, {
    jest: testers.includes(subsetEquality) ? "subset" : isStrict ? "strict" : "equal",
    symmetric: true,
    tester: own.length > 0 ? tester : undefined,
  });
}

function subsetEquality(object: unknown, subset: unknown): boolean | undefined {
  const kind = kindOf(subset);
  if (kind !== "plain" && kind !== "instance") return undefined;
  return equalForMatcher(object, subset, { jest: "subset", symmetric: true });
}

/** The diff of two values, or an empty text if they are equal. */
export function diffForMatcher(expected: unknown, actual: unknown): string {
  const mode = ([EQUAL, { ...EQUAL, jest: "strict" }] as const)
    .find((each) => !new Comparer(each).equal(actual, expected));
  if (!mode) return "";
  if (isDiffable(actual, expected)) return render(diffValues(actual, expected, mode));
  const [found, wanted] = printBoth(actual, expected);
  return `  expected: ${wanted}\n  actual:   ${found}`;
}

/** As in `expect(received).not.toBeWithin(low, high)`. Older matchers put the dots in the name. */
function matcherHint(
  name: string,
  received = "received",
  expected = "expected",
  { comment, isDirectExpectCall, isNot, promise, secondArgument }: HintOptions = {},
): string {
  const subject = isDirectExpectCall || received === "" ? "expect" : `expect(${received})`;
  const modifiers = (promise ? `.${promise}` : "") + (isNot ? ".not" : "");
  const args = expected === "" ? "" : [expected, secondArgument].filter(Boolean).join(", ");
  return `${subject}${modifiers}${name.includes(".") ? "" : "."}${name}(${args})` +
    (comment ? ` // ${comment}` : "");
}

function stringify(value: unknown): string {
  return print(value, LONGEST_VALUE);
}

function plain(...parts: unknown[]): string {
  return parts.join(" ");
}

function printWithType(name: string, value: unknown, printValue = stringify): string {
  const kind = kindOf(value);
  const type = kind === "plain" || kind === "instance" ? "object" : kind ?? typeof value;
  const typeLine = value === null || value === undefined ? "" : `${name} has type:  ${type}\n`;
  return `${typeLine}${name} has value: ${printValue(value)}`;
}

function getLabelPrinter(...labels: string[]): (label: string) => string {
  const width = Math.max(...labels.map(({ length }) => length));
  return (label) => `${label}: `.padEnd(width + 2);
}

function ensureNumber(role: string, value: unknown): void {
  if (typeof value === "number" || typeof value === "bigint") return;
  throw wrongKind(`the ${role} value`, "a number or a bigint", value);
}

const UTILS: CustomMatcherContext["utils"] = {
  BOLD_WEIGHT: plain,
  DIM_COLOR: plain,
  EXPECTED_COLOR: plain,
  INVERTED_COLOR: plain,
  RECEIVED_COLOR: plain,
  highlightTrailingWhitespace: (text) => text,
  stringify,
  printExpected: stringify,
  printReceived: stringify,
  printWithType,
  getLabelPrinter,
  matcherHint,
  matcherErrorMessage: (hint, problem, detail) =>
    [hint, `Matcher error: ${problem}`, detail].filter(Boolean).join("\n\n"),
  pluralize: (word, count) => plural(count, word),
  diff: (expected, actual) => diffForMatcher(expected, actual) || "The values are equal.",
  printDiffOrStringify(expected, actual, expectedLabel = "Expected", actualLabel = "Received") {
    const diff = isDiffable(actual, expected) && diffForMatcher(expected, actual);
    const label = getLabelPrinter(expectedLabel, actualLabel);
    return diff ||
      `${label(expectedLabel)}${stringify(expected)}\n${label(actualLabel)}${stringify(actual)}`;
  },
  iterableEquality: equalCollections,
  subsetEquality,
  ensureActualIsNumber: (actual) => ensureNumber("actual", actual),
  ensureExpectedIsNumber: (expected) => ensureNumber("expected", expected),
  ensureNumbers(actual, expected) {
    ensureNumber("actual", actual);
    ensureNumber("expected", expected);
  },
  ensureExpectedIsNonNegativeInteger(expected) {
    if (Number.isSafeInteger(expected) && expected >= 0) return;
    throw wrongKind("the expected value", "a whole number, 0 or more", expected);
  },
  ensureNoExpected(expected) {
    if (expected !== undefined) throw new Misuse(`takes no argument, but got ${print(expected)}.`);
  },
};
