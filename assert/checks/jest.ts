/**
 * The judges of the checks that have Jest's names. Their rule is to be no more lenient than Jest and
 * Vitest: such a check passes only on values that those find equal, and its negation only on a
 * difference that those can see.
 */

import { type Fields, isObject, kindOf } from "../../internal/values/kinds.ts";
import { printAccess } from "../../internal/printable.ts";
import { print } from "../diff/print.ts";
import { Comparer } from "../equality/comparer.ts";
import type { Mode } from "../equality/mode.ts";
import { isPromise, Misuse, vacuous, wrongKind } from "../misuse.ts";
import { argumentsOfCalls, someCallWith } from "./calls.ts";
import { subject } from "./collections.ts";
import { foundAt, holdsSubset } from "./contains.ts";
import { compare } from "./equality.ts";
import { throwsUnder } from "./errors.ts";
import { itemsOf } from "./items.ts";
import { closeTo } from "./order.ts";
import { length } from "./values.ts";
import { type CheckResult, claim, type Judge, withDetail } from "./verdict.ts";

const FULL: Mode = { jest: "full" };
const EQUAL: Mode = { jest: "equal" };

/** Whether Jest, comparing as `mode` says, may find the values equal. */
export function looksEqual(actual: unknown, expected: unknown, mode: Mode): boolean {
  return new Comparer({ ...mode, visibleOnly: true }).equal(actual, expected);
}

/** The verdict, whose negation fails if `lookalike` names something that Jest may find equal. */
function unlessAlike(
  verdict: CheckResult,
  lookalike: () => string | false | undefined,
  fix = 'If that difference is what you mean, check it with "notEqual".',
): CheckResult {
  verdict.refuteNegation = () => {
    const found = lookalike();
    if (!found) return undefined;
    return `${found} only in ways that this check ignores in Jest and Vitest, such as ` +
      `undefined properties, classes or private state. ${fix}`;
  };
  return verdict;
}

/** The verdict on two values, whose negation needs a difference under the mode `negation`. */
function comparing(
  actual: unknown,
  expected: unknown,
  verdict: CheckResult,
  negation: Mode,
): CheckResult {
  return unlessAlike(
    verdict,
    () =>
      looksEqual(actual, expected, negation) && `${print(actual)} differs from ${print(expected)}`,
  );
}

export function equal(actual: unknown, expected: unknown): CheckResult {
  return comparing(actual, expected, compare(actual, expected, "the values", FULL), EQUAL);
}

export function strictEqual(actual: unknown, expected: unknown): CheckResult {
  const mode: Mode = { jest: "strict" };
  return comparing(actual, expected, compare(actual, expected, "the values", mode), mode);
}

export function matchObject(actual: unknown, expected: unknown): CheckResult {
  if (!isObject(actual)) throw wrongKind("the actual value", "an object", actual);
  if (!isObject(expected) || isPromise(expected)) {
    throw wrongKind("the expected value", "an object", expected);
  }
  if (kindOf(expected) === "plain" && Reflect.ownKeys(expected).length === 0) {
    throw vacuous("the expected object");
  }
  const mode: Mode = { jest: "subset" };
  // The first words it better, but overlooks the named properties of an array.
  const narrowed = holdsSubset(actual, expected, mode);
  const verdict = narrowed.holds ? compare(actual, expected, "the values", mode) : narrowed;
  return comparing(actual, expected, verdict, mode);
}

export function containEqual(actual: unknown, item: unknown): CheckResult {
  const items = typeof actual === "string" ? [...actual] : itemsOf("the actual value", actual);
  if (typeof actual === "string" && typeof item === "string" && [...item].length !== 1) {
    throw new Misuse(
      'the items of a string are single characters. For a substring, use "toContain".',
    );
  }
  const comparer = new Comparer(EQUAL);
  const index = items.findIndex((each) => comparer.equal(each, item));
  return unlessAlike(foundAt(index, subject(actual, items), items, item), () => {
    const at = items.findIndex((each) => looksEqual(each, item, EQUAL));
    return at >= 0 && `The item at index ${at}, ${print(items[at])}, differs from ${print(item)}`;
  }, 'If that difference is what you mean, check it with "notContains".');
}

export function calledWith(isLastOnly: boolean): Judge {
  return (spy, expected) =>
    unlessAlike(someCallWith(spy, expected, isLastOnly, FULL), () => {
      const [at, args] = argumentsOfCalls(spy, isLastOnly)
        .find(([, args]) => looksEqual(args, expected, EQUAL)) ?? [];
      return args &&
        `The arguments of call ${at! + 1}, ${print(args)}, differ from ${print(expected)}`;
    }, 'If that difference is what you mean, check the spy\'s calls with "notEqual".');
}

export function throws(call: unknown, expected: unknown): CheckResult {
  return throwsUnder(FULL, call, expected);
}

/** For `length`, that of a plain object is the number of its keys. Jest reads its `length`. */
export function haveLength(actual: unknown, expected: unknown): CheckResult {
  if (kindOf(actual) === "plain" && "length" in (actual as object)) {
    const own = (actual as Fields).length;
    return withDetail(
      { ...length(actual, expected), ...claim(own === expected, actual, "have length", expected) },
      (not) => not ? "" : ` Its length is ${print(own)}.`,
    );
  }
  return length(actual, expected);
}

/** Jest's `toBeCloseTo(0.3, 5)` means five digits. Taken as a tolerance, it would always pass. */
export function beCloseTo(actual: unknown, expected: unknown, most: unknown): CheckResult {
  const mayBeDigits = typeof expected === "number" && Number.isInteger(most);
  const ambiguity = (): string =>
    `${most} could mean digits or a distance. For a distance, write { tolerance: ${most} }.`;
  if (mayBeDigits && most as number > 0) throw new Misuse(ambiguity());
  const verdict = closeTo(actual, expected, isObject(most) ? Reflect.get(most, "tolerance") : most);
  // To Jest, no digits is a distance under one half.
  const isCloseForJest = mayBeDigits && Math.abs(Number(actual) - expected) < 0.5;
  return isCloseForJest ? { ...verdict, refuteNegation: ambiguity } : verdict;
}

/** `given` is the path, and then the expected value if there is one. That may be undefined. */
export function haveProperty(actual: unknown, given: unknown): CheckResult {
  const [path, ...expected] = given as unknown[];
  if (expected.length > 1) throw new Misuse("got too many arguments.");
  if (actual === null || actual === undefined) {
    throw wrongKind("the actual value", "something that can have properties", actual);
  }
  const keys = keysOfPath(path);
  const verdict = haveKeys(actual, keys, expected);
  if (typeof path !== "string" || keys[0] === path || !Object.hasOwn(actual, path)) return verdict;
  // Vitest takes the whole path for a key if there is one, and Jest never does.
  const byKey = haveKeys(actual, [path], expected);
  if (byKey.holds === verdict.holds) return verdict;
  throw new Misuse(
    `${print(path)} could mean a path or the key of that name. Give an array: ${print(keys)} or ${
      print([path])
    }.`,
  );
}

function haveKeys(actual: unknown, keys: PropertyKey[], expected: unknown[]): CheckResult {
  const place = (count: number): string => keys.slice(0, count).map(printAccess).join("");
  let value: unknown = actual;
  for (const [index, key] of keys.entries()) {
    const owner = value as Fields | undefined;
    value = owner?.[key];
    if (value !== undefined || (isObject(owner) && key in owner)) continue;
    return withDetail(
      claim(false, actual, `have the property ${place(keys.length)}`),
      () => index === 0 ? "" : `\nAt ${place(index)} it has ${print(owner)}.`,
    );
  }
  const name = `property ${place(keys.length)}`;
  if (expected.length > 0) {
    // Vitest passes the two values in the other order than Jest does.
    const mode: Mode = { ...EQUAL, symmetric: true };
    const verdict = compare(value, expected[0], `the ${name} and the value`, mode);
    return comparing(value, expected[0], verdict, mode);
  }
  return withDetail(claim(true, actual, `have the ${name}`), () => ` It is ${print(value)}.`);
}

/** A path is a list of keys, or text such as `items[0].name`. */
function keysOfPath(path: unknown): PropertyKey[] {
  if (typeof path === "string") {
    return path.replace(/^\[([^\]]*)\]/, "$1").replace(/\.?\[([^\]]*)\]/g, ".$1").split(".");
  }
  const isKey = (key: unknown) => ["string", "number", "symbol"].includes(typeof key);
  if (!Array.isArray(path) || !path.every(isKey)) {
    throw wrongKind("the path", "a string or an array of keys", path);
  }
  if (path.length === 0) throw vacuous("the path");
  return path;
}
