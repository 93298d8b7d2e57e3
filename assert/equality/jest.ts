/** Where the equality of Jest's checks departs from ours. */

import type { Fields } from "../../internal/values/kinds.ts";
import type { Type } from "../../internal/values/kinds.ts";
import { itemsOf } from "../checks/items.ts";
import { ABSENT, type Pair, type Walk } from "./difference.ts";
import type { Mode } from "./mode.ts";
import { hasKey, hiddenState, isDisguised, keysOf } from "./state.ts";
import { below } from "./walks.ts";

/** Jest knows Immutable.js by these marks, and compares its collections by their items. */
const IMMUTABLE = "@@__IMMUTABLE_ITERABLE__@@";
const ORDERED = "@@__IMMUTABLE_ORDERED__@@";

/**
 * The walk for two objects that Jest compares in another way, or undefined. State that Jest cannot
 * see is left to our equality, since Jest would pass on nothing.
 */
export function walkAsJest(pair: Pair, type: Type, other: Type, { jest }: Mode): Walk | undefined {
  const [actual, expected] = [pair.actual as Fields, pair.expected as Fields];
  if (type.kind === "error" && other.kind === "error" && (jest !== "strict" || type === other)) {
    return walkKeys(pair, ["message"], Reflect.get);
  }
  if (type === other && IMMUTABLE in actual) return walkImmutable(pair);
  if (jest === "strict") {
    const onlyOneIsBare = !Object.getPrototypeOf(actual) !== !Object.getPrototypeOf(expected);
    return onlyOneIsBare ? walkKeys(pair, ["__proto__"], Object.getPrototypeOf) : undefined;
  }
  if (type.kind === "array" && other.kind === "array") {
    return actual.length === expected.length ? walkLeniently(pair) : undefined;
  }
  if (!isRecord(expected, other)) return undefined;
  if (jest === "equal") return isRecord(actual, type) ? walkLeniently(pair) : undefined;
  const keys = keysOf(expected, other);
  return keys.length > 0 || isRecord(actual, type) ? walkSubset(pair, keys) : undefined;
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

/** A property that one side lacks counts as undefined. */
function walkLeniently(pair: Pair): Walk {
  const keys = [pair.actual as object, pair.expected as object].flatMap((side) =>
    Reflect.ownKeys(side).filter((key) => hasKey(side, key))
  );
  return walkKeys(pair, keys, (side, key) => hasKey(side, key) ? side[key] : undefined);
}

function* walkSubset(pair: Pair, keys: PropertyKey[]): Walk {
  const lacking = keys.find((key) => !(key in (pair.actual as object)));
  if (lacking === undefined) return yield* walkKeys(pair, keys, Reflect.get);
  return { at: below(pair, lacking, ABSENT, (pair.expected as Fields)[lacking]) };
}

function* walkKeys(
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
