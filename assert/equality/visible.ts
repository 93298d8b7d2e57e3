/**
 * Compares only what the equality of Jest and Vitest can see. A negated check with one of their names
 * needs a difference here, or it would pass where theirs fails. In doubt, this finds values equal.
 */

import { type Fields, isObject, type Type, typeOf } from "../../internal/values/kinds.ts";
import { itemsOf } from "../checks/items.ts";
import type { Pair, Walk } from "./difference.ts";
import { enumerableKeys, IMMUTABLE, ORDERED, tagOf, walkKeys } from "./jest.ts";
import type { Mode } from "./mode.ts";
import { hasKey, numbersOf, scalarOf } from "./state.ts";

/** The expected objects that `toMatchObject` compares whole. It takes any other for a subset. */
const WHOLE = ["array", "map", "set", "date", "error"];

/** Whether `toMatchObject` lets this expected value stand for anything at all, even a primitive. */
export function matchesAnything(expected: unknown): boolean {
  return isObject(expected) && subsetKeys(expected, typeOf(expected))?.length === 0;
}

/** Undefined if it is no subset. The symbols of a built-in are the runtime's, and Vitest skips them. */
function subsetKeys(expected: object, { kind, builtin }: Type): PropertyKey[] | undefined {
  if (WHOLE.includes(kind) && builtin !== "Arguments") return undefined;
  return kind === "plain" || kind === "instance" ? enumerableKeys(expected) : Object.keys(expected);
}

export function* walkVisible(pair: Pair, type: Type, other: Type, mode: Mode): Walk {
  const [actual, expected] = [pair.actual as Fields, pair.expected as Fields];
  const isStrict = mode.jest === "strict";
  const differs = { at: pair };
  if (isCollection(actual) && isCollection(expected)) {
    const difference = haveOneClass(pair, type, other)
      ? yield* walkCollections(pair, type, mode)
      : differs;
    // Inside another collection, `toMatchObject` takes this one for a subset first.
    if (!difference || mode.jest !== "subset" || !isInCollection(pair)) return difference;
    if (!subsetKeys(expected, other)) return difference;
  }
  const subset = mode.jest === "subset" && subsetKeys(expected, other);
  if (subset) {
    return subset.every((key) => key in actual)
      ? yield* walkKeys(pair, subset, Reflect.get)
      : differs;
  }
  if (tagOf(actual, type) !== tagOf(expected, other)) return differs;
  if (isStrict && !haveOneClass(pair, type, other)) return differs;
  switch (type.kind) {
    case "date":
    case "boxed":
    case "regexp":
    case "text":
      if (type.builtin === "Intl.Locale") break;
      return Object.is(scalarOf(actual, type), scalarOf(expected, other)) ? undefined : differs;
    case "buffer":
      if (!isStrict || type.builtin === "SharedArrayBuffer") break;
      return yield both(pair, (side) => Array.from(numbersOf(side, type)));
    case "error": {
      const hasCause = expected.cause !== undefined &&
        (!mode.symmetric || actual.cause !== undefined);
      const keys = ["name", "message", ...hasCause ? ["cause"] : []];
      if (actual instanceof AggregateError && expected instanceof AggregateError) {
        keys.push("errors");
      }
      return (yield* walkKeys(pair, keys, Reflect.get)) ??
        (yield both(pair, (side) => ({ ...side })));
    }
    case "array":
      if (actual.length !== expected.length) return differs;
  }
  const keys = [...enumerableKeys(actual), ...enumerableKeys(expected)];
  const isUneven = keys.some((key) => hasKey(actual, key) !== hasKey(expected, key));
  // Inside a collection, even `toStrictEqual` overlooks the undefined properties of an object.
  if (isStrict && isUneven && (type.kind === "array" || !isInCollection(pair))) return differs;
  return yield* walkKeys(pair, keys, (side, key) => hasKey(side, key) ? side[key] : undefined);
}

/** Whether Jest compares the value by what it yields. */
export function isCollection(value: unknown): boolean {
  return isObject(value) && !Array.isArray(value) && Symbol.iterator in value;
}

function isInCollection({ parent }: Pair): boolean {
  for (let at = parent; at; at = at.parent) if (isCollection(at.actual)) return true;
  return false;
}

/** Jest takes a built-in from another realm for the same class. */
function haveOneClass({ actual, expected }: Pair, type: Type, other: Type): boolean {
  const [left, right] = [(actual as object).constructor, (expected as object).constructor];
  return left === right || (left !== undefined && right !== undefined &&
    type.name === other.name && type.classes.length + other.classes.length === 0);
}

function both(pair: Pair, read: (side: Fields) => unknown): Pair {
  return {
    actual: read(pair.actual as Fields),
    expected: read(pair.expected as Fields),
    parent: pair,
  };
}

function* walkCollections(pair: Pair, type: Type, { symmetric }: Mode): Walk {
  const actual = pair.actual as Fields;
  // Reading an iterator would use it up.
  if ("next" in actual) return undefined;
  const lists = both(pair, (side) => itemsOf("a collection", side));
  const [found, wanted] = [lists.actual, lists.expected] as unknown[][];
  const isImmutable = IMMUTABLE in actual;
  if (type.kind !== "set" && type.kind !== "map" && !(isImmutable && !actual[ORDERED])) {
    if (isImmutable || type.kind === "typed") return yield lists;
    return (yield lists) ?? (yield both(pair, Object.entries));
  }
  if (found.length !== wanted.length) return { at: pair };
  const isCovered = (yield* eachHasPartner(pair, found, wanted)) ||
    (symmetric && (yield* eachHasPartner(pair, wanted, found)));
  return isCovered ? undefined : { at: pair };
}

/** The members may all have the same partner. */
function* eachHasPartner(parent: Pair, members: unknown[], partners: unknown[]): Walk<boolean> {
  const same = new Set(partners);
  for (const [index, actual] of members.entries()) {
    let isPaired = same.has(actual);
    // Starting at the same index keeps collections in the same order linear.
    for (let tried = 0; !isPaired && tried < partners.length; tried++) {
      isPaired = !(yield { actual, expected: partners[(index + tried) % partners.length], parent });
    }
    if (!isPaired) return false;
  }
  return true;
}
