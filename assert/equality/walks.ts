/** How two objects of the same type are compared, kind by kind. */

import {
  contentsOf,
  type Entry,
  type Fields,
  isObject,
  type Type,
} from "../../internal/values/kinds.ts";
import { requireAnswer } from "../misuse.ts";
import type { Comparison } from "./comparison.ts";
import {
  ABSENT,
  type Difference,
  type Pair,
  type PathStep,
  unreadable,
  type Walk,
} from "./difference.ts";
import { pairUp } from "./pairing.ts";
import {
  extraFields,
  hasHoles,
  hasKey,
  hiddenState,
  isDisguised,
  keysOf,
  numbersOf,
  scalarOf,
} from "./state.ts";

/** Compares the two objects of a pair, which are both of `type`. */
export function walkObjects(pair: Pair, type: Type, comparer: Comparison): Walk {
  if (type.kind === "domList") return walkDomLists(pair);
  const simple = type.kind === "plain" || (type.kind === "array" && type.classes.length === 0);
  return simple ? walkProperties(pair, type, comparer) : walkAllState(pair, type, comparer);
}

export function below(parent: Pair, step: PathStep, actual: unknown, expected: unknown): Pair {
  return { actual, expected, step, parent };
}

function* walkDomLists(pair: Pair): Walk {
  const [actual, expected] = [pair.actual, pair.expected].map((list) => [...list as unknown[]]);
  return yield { actual, expected, parent: pair };
}

function* walkAllState(pair: Pair, type: Type, comparer: Comparison): Walk {
  const actual = pair.actual as Fields;
  const expected = pair.expected as Fields;
  const [left, right] = [scalarOf(actual, type), scalarOf(expected, type)];
  if ((comparer.mode.jest || left !== right) && !Object.is(left, right)) return { at: pair };
  const hidden = hiddenState(actual, type);
  if (hidden === "equals") {
    const answer = (actual.equals as (other: unknown) => unknown)(expected);
    if (!requireAnswer(`${type.name}'s equals method`, answer)) {
      return { at: pair, reason: "equals" };
    }
  }
  return (yield* walkContents(pair, type, comparer)) ??
    (yield* walkExtraFields(pair, type, comparer)) ??
    // Symbols on such an instance hold handles and caches that its own method knows better.
    (yield* walkProperties(pair, type, comparer, hidden === "equals")) ??
    (hidden === "unreadable" ? { at: pair, reason: "unreadable" } : undefined);
}

function* walkContents(pair: Pair, type: Type, comparer: Comparison): Walk {
  const sides = [pair.actual, pair.expected] as object[];
  if (type.kind === "typed" || type.kind === "buffer") {
    const [actual, expected] = sides.map((side) => numbersOf(side, type));
    return compareNumbers(pair, actual, expected, comparer.mode.jest !== undefined);
  }
  if (type.kind !== "set" && type.kind !== "map" && type.kind !== "pairs") return undefined;
  const [actual, expected] = sides.map((side) => [...contentsOf<Entry>(side, type)]);
  if (type.kind === "pairs") return yield* walkPairs(pair, actual, expected);
  if (type.kind === "map") return yield* walkMaps(pair, actual, expected, comparer);
  return yield* walkSets(pair, actual, expected, comparer);
}

/** Compares the items of arrays, and the own enumerable properties of anything. */
function* walkProperties(pair: Pair, type: Type, comparer: Comparison, skipSymbols = false): Walk {
  const actual = pair.actual as Fields & unknown[];
  const expected = pair.expected as Fields & unknown[];
  let keys = keysOf(actual, type);
  let expectedKeys = keysOf(expected, type);
  if (skipSymbols) {
    [keys, expectedKeys] = [keys, expectedKeys].map((all) =>
      all.filter((k) => typeof k !== "symbol")
    );
  }
  if (keys.length === 0 && (isDisguised(actual, type) || isDisguised(expected, type))) {
    return { at: pair, reason: "disguised" };
  }
  let items = 0;
  if (type.kind === "array") {
    if (hasHoles(actual, keys) || hasHoles(expected, expectedKeys)) {
      // A sparse array may be billions long, so it is compared by its keys.
      [keys, expectedKeys] = [actual, expected].map((array, side) => [
        ...new Set([...Object.keys(array), ...(side === 0 ? keys : expectedKeys)]),
      ]);
    } else {
      items = Math.max(actual.length, expected.length);
    }
  }
  for (let index = 0; index < items + keys.length; index++) {
    // A plain loop gets up to speed far sooner than one in a generator.
    if (index < items) index = comparer.plainlyEqualUpTo(actual, expected, index);
    if (index === items + keys.length) break;
    const key = index < items ? index : keys[index - items];
    const both = index < items
      ? index < actual.length && index < expected.length
      : key === expectedKeys[index - items] || hasKey(expected, key);
    if (!both) return { at: below(pair, key, own(actual, key), own(expected, key)) };
    let left, right;
    try {
      left = actual[key];
      right = expected[key];
    } catch (error) {
      throw unreadable(below(pair, key, left, right), error);
    }
    if (index >= items && comparer.plainlyEqual(left, right)) continue;
    const difference = yield below(pair, key, left, right);
    if (difference) return difference;
  }
  if (keys.length !== expectedKeys.length) {
    const key = expectedKeys.find((key) => !hasKey(actual, key));
    return { at: key === undefined ? pair : below(pair, key, ABSENT, expected[key]) };
  }
  if (type.kind === "array" && actual.length !== expected.length) {
    return { at: below(pair, "length", actual.length, expected.length) };
  }
  return undefined;
}

function own(object: Fields, key: PropertyKey): unknown {
  return hasKey(object, key) ? object[key] : ABSENT;
}

function* walkExtraFields(pair: Pair, type: Type, comparer: Comparison): Walk {
  const actual = extraFields(pair.actual as object, type);
  const expected = extraFields(pair.expected as object, type);
  return yield* walkByKey(pair, actual, expected, comparer, (key) => key as PropertyKey);
}

function* walkByKey(
  pair: Pair,
  actual: Map<unknown, unknown>,
  expected: Map<unknown, unknown>,
  comparer: Comparison,
  stepTo: (key: unknown) => PathStep,
): Walk {
  for (const [key, value] of actual) {
    if (!expected.has(key)) return { at: below(pair, stepTo(key), value, ABSENT) };
    const wanted = expected.get(key);
    if (comparer.plainlyEqual(value, wanted)) continue;
    const difference = yield below(pair, stepTo(key), value, wanted);
    if (difference) return difference;
  }
  if (actual.size === expected.size) return undefined;
  const [key, value] = [...expected].find(([key]) => !actual.has(key))!;
  return { at: below(pair, stepTo(key), ABSENT, value) };
}

function compareNumbers(
  pair: Pair,
  actual: ArrayLike<number | bigint>,
  expected: ArrayLike<number | bigint>,
  signedZero: boolean,
): Difference | undefined {
  const length = Math.max(actual.length, expected.length);
  for (let index = 0; index < length; index++) {
    const left = actual[index];
    const right = expected[index];
    if ((signedZero || left !== right) && !Object.is(left, right)) {
      return { at: below(pair, index, left ?? ABSENT, right ?? ABSENT) };
    }
  }
  return undefined;
}

/** Headers, URLSearchParams and FormData may repeat a name, and their order is part of them. */
function* walkPairs(pair: Pair, actual: Entry[], expected: Entry[]): Walk {
  for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
    const left = actual.at(index);
    const right = expected.at(index);
    if (!left || !right || left[0] !== right[0]) return { at: pair, reason: "members" };
    const difference = yield below(pair, { entry: left[0] }, left[1], right[1]);
    if (difference) return difference;
  }
  return undefined;
}

function* walkSets(pair: Pair, actual: unknown[], expected: unknown[], comparer: Comparison): Walk {
  if (actual.length !== expected.length) return { at: pair, reason: "members" };
  const unmatched = new Set(expected);
  const rest = actual.filter((member) => !unmatched.delete(member));
  return yield* walkMembers(pair, rest, [...unmatched], comparer);
}

/** Compares two lists of the same length in any order. */
function* walkMembers(
  pair: Pair,
  actual: unknown[],
  expected: unknown[],
  comparer: Comparison,
): Walk {
  if (actual.length === 1 && isObject(actual[0])) {
    return yield below(pair, { member: true }, actual[0], expected[0]);
  }
  const { missing } = yield* pairUp(actual, expected, comparer, { parent: pair });
  return missing.length > 0 ? { at: pair, reason: "members" } : undefined;
}

/** Primitive keys are looked up. Object keys may be equal to each other, so whole entries are paired. */
function* walkMaps(pair: Pair, actual: Entry[], expected: Entry[], comparer: Comparison): Walk {
  const needsPairing = ([key]: Entry) =>
    isObject(key) || (comparer.mode.loose && typeof key === "bigint");
  if (!actual.some(needsPairing) && !expected.some(needsPairing)) {
    return yield* walkByKey(
      pair,
      new Map(actual),
      new Map(expected),
      comparer,
      (entry) => ({ entry }),
    );
  }
  if (actual.length !== expected.length) return { at: pair, reason: "members" };
  return yield* walkMembers(pair, actual, expected, comparer);
}
