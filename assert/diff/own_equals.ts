/** Points out where a class's own `equals` disagrees with our equality, as over a filled cache. */

import { isObject, methodOf, typeOf } from "../../internal/values/kinds.ts";
import { callGuarded } from "../../internal/values/guarded.ts";
import { Comparer } from "../equality/comparer.ts";
import type { Difference, Pair } from "../equality/difference.ts";
import { hasRule } from "../equality/registry.ts";

/** How many values of each side are tried, and how hard. */
const MOST_TRIED = 20;
const EFFORT = 10_000;

/** A further line for a message, if the values' own `equals` gives this answer. Otherwise empty. */
export function ownEqualsSays(answer: boolean, actual: unknown, expected: unknown): string {
  if (!isObject(actual) || !isObject(expected) || hasRule(actual)) return "";
  const type = typeOf(actual);
  if (type.classes.length === 0 || type !== typeOf(expected)) return "";
  if (callGuarded(methodOf(type.classes[0], "equals"), actual, expected) !== answer) return "";
  return `\n${type.name}'s own equals method says that they ${answer ? "are equal" : "differ"}. ` +
    `To compare by it, call registerEquality(${type.name}).`;
}

/** The same for the outermost objects around a difference that take themselves as equal. */
export function ownEqualsAround({ at, reason }: Difference): string {
  const pairs: Pair[] = [];
  for (let pair: Pair | undefined = at; pair; pair = pair.parent) pairs.push(pair);
  for (const { actual, expected } of pairs.slice(-MOST_TRIED).reverse()) {
    const note = ownEqualsSays(true, actual, expected);
    if (note) return note;
  }
  if (reason !== "members") return "";
  return ownEqualsAmong([...at.actual as unknown[]], [...at.expected as unknown[]]);
}

/** The same for values that were not found among some items. */
export function ownEqualsAmong(
  items: string | readonly unknown[],
  missing: readonly unknown[],
): string {
  if (typeof items === "string") return "";
  const comparer = new Comparer({}, EFFORT);
  try {
    for (const wanted of missing.slice(0, MOST_TRIED)) {
      for (const item of items.slice(0, MOST_TRIED)) {
        const difference = comparer.difference(item, wanted);
        const note = difference && ownEqualsAround({ at: difference.at });
        if (note) return note;
      }
    }
  } catch {
    // The failure stands without the hint.
  }
  return "";
}
