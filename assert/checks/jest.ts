/** The judges of Jest's checks: those of `equal` and `contains`, under Jest's equality. */

import { type Fields, isObject, kindOf } from "../../internal/values/kinds.ts";
import { printAccess } from "../../internal/printable.ts";
import { print } from "../diff/print.ts";
import { Comparer } from "../equality/comparer.ts";
import { isPromise, Misuse, vacuous, wrongKind } from "../misuse.ts";
import { subject } from "./collections.ts";
import { foundAt, holdsSubset } from "./contains.ts";
import { compare } from "./equality.ts";
import { itemsOf } from "./items.ts";
import { type CheckResult, claim, withDetail } from "./verdict.ts";

export function strictEqual(actual: unknown, expected: unknown): CheckResult {
  return compare(actual, expected, "the values", { jest: "strict" });
}

export function matchObject(actual: unknown, expected: unknown): CheckResult {
  if (!isObject(actual)) throw wrongKind("the actual value", "an object", actual);
  if (!isObject(expected) || isPromise(expected)) {
    throw wrongKind("the expected value", "an object", expected);
  }
  if (kindOf(expected) === "plain" && Reflect.ownKeys(expected).length === 0) {
    throw vacuous("the expected object");
  }
  // The first words it better, but overlooks the named properties of an array.
  const narrowed = holdsSubset(actual, expected, { jest: "subset" });
  return narrowed.holds ? compare(actual, expected, "the values", { jest: "subset" }) : narrowed;
}

export function containEqual(actual: unknown, item: unknown): CheckResult {
  const items = typeof actual === "string" ? [...actual] : itemsOf("the actual value", actual);
  if (typeof actual === "string" && typeof item === "string" && [...item].length !== 1) {
    throw new Misuse(
      'the items of a string are single characters. For a substring, use "toContain".',
    );
  }
  const comparer = new Comparer({ jest: "equal" });
  const index = items.findIndex((each) => comparer.equal(each, item));
  return foundAt(index, subject(actual, items), items, item);
}

/** `given` is the path, and then the expected value if there is one. That may be undefined. */
export function haveProperty(actual: unknown, given: unknown): CheckResult {
  const [path, ...expected] = given as unknown[];
  if (expected.length > 1) throw new Misuse("got too many arguments.");
  if (actual === null || actual === undefined) {
    throw wrongKind("the actual value", "something that can have properties", actual);
  }
  const keys = keysOfPath(path);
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
    return compare(value, expected[0], `the ${name} and the value`, { jest: "equal" });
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
