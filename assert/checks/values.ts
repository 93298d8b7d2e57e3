import { type Fields, isObject, kindOf, typeOf } from "../../internal/values/kinds.ts";
import { print } from "../diff/print.ts";
import { keysOf } from "../equality/state.ts";
import { requireClass, requireString, vacuous, wrongKind } from "../misuse.ts";
import { isIterable, itemsOf } from "./items.ts";
import { type CheckResult, claim, withDetail } from "./verdict.ts";

export function isTrue(actual: unknown): CheckResult {
  return claim(actual === true, actual, "be", true);
}

export function isFalse(actual: unknown): CheckResult {
  return claim(actual === false, actual, "be", false);
}

export function ok(actual: unknown): CheckResult {
  return claim(Boolean(actual), actual, "be truthy");
}

export function nil(actual: unknown): CheckResult {
  const verdict = claim(actual === null || actual === undefined, actual, "be null or undefined");
  return { ...verdict, value: actual };
}

export function empty(actual: unknown): CheckResult {
  return claim(sizeOf(actual) === 0, actual, "be empty");
}

export function length(actual: unknown, expected: unknown): CheckResult {
  if (!Number.isSafeInteger(expected) || expected as number < 0) {
    throw wrongKind("the length", "a whole number, 0 or more", expected);
  }
  const size = sizeOf(actual);
  const verdict = claim(size === expected, actual, "have length", expected);
  return withDetail(verdict, (not) => not ? "" : ` Its length is ${size}.`);
}

function sizeOf(value: unknown): number {
  if (typeof value === "string") return value.length;
  if (isObject(value)) {
    if (kindOf(value) === "plain" && !isIterable(value)) return keysOf(value, typeOf(value)).length;
    for (const key of ["length", "size", "byteLength"]) {
      const size = (value as Fields)[key];
      if (typeof size === "number") return size;
    }
    if (isIterable(value)) return itemsOf("the actual value", value).length;
  }
  throw wrongKind("the actual value", "a string, a collection or a plain object", value);
}

export function instanceOf(actual: unknown, type: unknown): CheckResult {
  const wanted = requireClass("the second argument", type);
  const verdict = claim(actual instanceof wanted, actual, `be an instance of ${nameOf(wanted)}`);
  return withDetail(
    { ...verdict, expected: type, value: actual },
    (not) =>
      !not && isObject(actual) && typeOf(actual).name === wanted.name
        ? " Its class has the same name. Is a module loaded twice?"
        : "",
  );
}

/** The name of a class, for a message. */
export function nameOf(type: { name: string }): string {
  return type.name || "(anonymous)";
}

export function hasMethods(actual: unknown, names: unknown): CheckResult {
  const wanted = itemsOf("the list of names", names);
  if (wanted.length === 0) throw vacuous("the list of names");
  const missing = wanted.filter((name) => {
    const key = typeof name === "symbol" ? name : requireString("each name", name);
    return typeof (actual as Fields | undefined)?.[key] !== "function";
  });
  return withDetail(
    claim(missing.length === 0, actual, "have the methods", wanted),
    (not) => not ? "" : ` It lacks ${print(missing)}.`,
  );
}
