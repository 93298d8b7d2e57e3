/** Where the equality of Jest's checks departs from ours. */

import type { Fields, Type } from "../../internal/values/kinds.ts";
import { itemsOf } from "../checks/items.ts";
import { isMatcher } from "../matcher.ts";
import { ABSENT, type Difference, type Pair, type Walk } from "./difference.ts";
import type { Mode } from "./mode.ts";
import { ERROR_FIELDS, hasKey, hiddenState, isDisguised, keysOf, sameType } from "./state.ts";
import { below } from "./walks.ts";

/** Jest knows Immutable.js by these marks, and compares its collections by their items. */
export const IMMUTABLE = "@@__IMMUTABLE_ITERABLE__@@";
export const ORDERED = "@@__IMMUTABLE_ORDERED__@@";

/**
 * The walk for two objects that Jest compares in another way, or undefined. State that Jest cannot
 * see is left to our equality, since Jest would pass on nothing.
 */
export function walkAsJest(pair: Pair, type: Type, other: Type, mode: Mode): Walk | undefined {
  const { jest } = mode;
  const [actual, expected] = [pair.actual as Fields, pair.expected as Fields];
  if (type.kind === "error" && sameType(actual, type, expected, other)) {
    return walkErrors(pair, mode);
  }
  if (type === other && IMMUTABLE in actual) return walkImmutable(pair);
  if (jest === "strict") {
    const onlyOneIsBare = !Object.getPrototypeOf(actual) !== !Object.getPrototypeOf(expected);
    return onlyOneIsBare ? walkKeys(pair, ["__proto__"], Object.getPrototypeOf) : undefined;
  }
  if (type.kind === "array" && other.kind === "array") {
    const isAlike = actual.length === expected.length && type.builtin === other.builtin;
    return isAlike ? walkLeniently(pair) : undefined;
  }
  if (!isRecord(expected, other)) return undefined;
  if (jest === "equal") {
    const isAlike = isRecord(actual, type) && tagOf(actual, type) === tagOf(expected, other);
    return isAlike ? walkLeniently(pair) : undefined;
  }
  const keys = keysOf(expected, other);
  return keys.length > 0 || isRecord(actual, type) ? walkSubset(pair, keys) : undefined;
}

/** What `Object.prototype.toString` says of an object, which Jest compares first of all. */
export function tagOf(value: object, { kind }: Type): string {
  const tag = Object.prototype.toString.call(value);
  // A spy's copy of an error is not a native one, nor is a Date behind a proxy.
  return tag !== "[object Object]" || (kind !== "error" && kind !== "date")
    ? tag
    : `[object ${kind === "date" ? "Date" : "Error"}]`;
}

export function enumerableKeys(value: object): PropertyKey[] {
  return Reflect.ownKeys(value).filter((key) => hasKey(value, key));
}

/** A difference that `equal` does not go by, and Jest or Vitest does. */
export function minorDifference(pair: Pair, type: Type, other: Type): Difference | undefined {
  const [actual, expected] = [pair.actual as Fields, pair.expected as Fields];
  if (tagOf(actual, type) !== tagOf(expected, other)) return { at: pair, reason: "tag" };
  const isUneven = (key: string): boolean =>
    hasKey(actual, key) !== hasKey(expected, key) && actual[key] !== undefined &&
    expected[key] !== undefined;
  const key = type.kind === "error" && ERROR_FIELDS.find(isUneven);
  return key
    ? { at: below(pair, key, actual[key], expected[key]), reason: "enumerable" }
    : undefined;
}

/** As in Vitest, a cause counts only if one is expected. */
function* walkErrors(pair: Pair, { symmetric }: Mode): Walk {
  const [actual, expected] = [pair.actual as Fields, pair.expected as Fields];
  const hasCause = symmetric || expected.cause !== undefined;
  const keys = ["name", "message", "errors", ...hasCause ? ["cause"] : []];
  return (yield* walkKeys(pair, keys, Reflect.get)) ??
    (yield { actual: { ...actual }, expected: { ...expected }, parent: pair });
}

function* walkImmutable(pair: Pair): Walk {
  const [actual, expected] = ([pair.actual, pair.expected] as (Fields & unknown[])[]).map(
    (side) => {
      const items = itemsOf("an Immutable collection", side);
      return side[ORDERED] ? items : new Set(items);
    },
  );
  return yield { actual, expected, parent: pair };
}

function isRecord(value: object, type: Type): boolean {
  return (type.kind === "plain" || type.kind === "instance") && !(Symbol.iterator in value) &&
    hiddenState(value, type) === "none" && !isDisguised(value, type);
}

/** A property that one side lacks counts as undefined, except to a matcher. */
function* walkLeniently(pair: Pair): Walk {
  const keys = [pair.actual as object, pair.expected as object].flatMap(enumerableKeys);
  const [actual, expected] = [pair.actual as Fields, pair.expected as Fields];
  const lacking = keys.find((key) => !hasKey(actual, key) && isMatcher(expected[key]));
  if (lacking !== undefined) return { at: below(pair, lacking, ABSENT, expected[lacking]) };
  return yield* walkKeys(pair, keys, (side, key) => hasKey(side, key) ? side[key] : undefined);
}

function* walkSubset(pair: Pair, keys: PropertyKey[]): Walk {
  const lacking = keys.find((key) => !hasProperty(pair.actual as object, key));
  if (lacking === undefined) return yield* walkKeys(pair, keys, Reflect.get);
  return { at: below(pair, lacking, ABSENT, (pair.expected as Fields)[lacking]) };
}

/** What every object inherits does not count. */
function hasProperty(value: object, key: PropertyKey): boolean {
  let owner: object | null = value;
  for (; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, key)) return true;
  }
  // A proxy may have properties that it does not list.
  return key in value && !(key in Object.prototype);
}

export function* walkKeys(
  pair: Pair,
  keys: PropertyKey[],
  read: (side: Fields, key: PropertyKey) => unknown,
): Walk {
  const [actual, expected] = [pair.actual as Fields, pair.expected as Fields];
  for (const key of new Set(keys)) {
    const difference = yield below(pair, key, read(actual, key), read(expected, key));
    if (difference) return difference;
  }
  return undefined;
}
