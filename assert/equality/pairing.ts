/** Pairs expected values with actual ones in any order, each used once. */

import type { Comparison } from "./comparison.ts";
import type { Pair, Walk } from "./difference.ts";
import { ItemIndex } from "./item_index.ts";

/** What could not be paired. */
export interface Leftovers {
  /** The positions of expected values that found no partner. */
  missing: number[];
  /** The positions of actual values that found none. Unknown if the search stopped early. */
  extra?: number[];
}

/** How to pair. */
export interface PairingOptions {
  /** The pair that the values are members of, for the path in an error. */
  parent?: Pair;
  /** Go on after the first value that has no partner. */
  thorough?: boolean;
}

const NOBODY = -1;

/** Finds a partner for every expected value if there is any way to. */
export function* pairUp(
  actual: readonly unknown[],
  expected: readonly unknown[],
  comparer: Comparison,
  { parent, thorough }: PairingOptions = {},
): Walk<Leftovers> {
  const index = new ItemIndex(actual, comparer);
  const candidates = Array.from(expected, (value) => index.candidates(value));
  const owners = new Int32Array(actual.length).fill(NOBODY);
  const step = parent && { member: true as const };
  const trial = (item: number, wanted: number): Pair => (
    { actual: actual[item], expected: expected[wanted], step, parent }
  );

  // Candidates that are taken at the front of a list are not looked at again.
  const firstFree = new Map<readonly number[], number>();
  function* takeFree(wanted: number): Walk<boolean> {
    const list = candidates[wanted];
    let start = firstFree.get(list) ?? 0;
    while (start < list.length && owners[list[start]] !== NOBODY) start++;
    if (start > 0) firstFree.set(list, start);
    for (let at = start; at < list.length; at++) {
      const item = list[at];
      if (owners[item] !== NOBODY) continue;
      if (!comparer.plainlyEqual(actual[item], expected[wanted]) && (yield trial(item, wanted))) {
        continue;
      }
      owners[item] = wanted;
      return true;
    }
    return false;
  }

  // A matcher may have taken the only partner of a later value. This searches breadth first for a
  // chain of owners who can each move on. What a failed search reached stays a dead end.
  let reachedFrom = new Map<number, { wanted: number; holds: number }>();
  let unreached = new Map<readonly number[], readonly number[]>();
  function* takeFromOthers(first: number): Walk<boolean> {
    const queue = [{ wanted: first, holds: NOBODY }];
    for (const mover of queue) {
      const list = candidates[mover.wanted];
      const rest: number[] = [];
      for (const item of unreached.get(list) ?? list) {
        if (reachedFrom.has(item)) continue;
        // Trying the free ones again would double the work at each level of nested collections.
        const tried = mover.holds === NOBODY && owners[item] === NOBODY;
        if (tried || (yield trial(item, mover.wanted))) {
          rest.push(item);
          continue;
        }
        reachedFrom.set(item, mover);
        if (owners[item] !== NOBODY) {
          queue.push({ wanted: owners[item], holds: item });
          continue;
        }
        for (let at = item; at !== NOBODY; at = reachedFrom.get(at)!.holds) {
          owners[at] = reachedFrom.get(at)!.wanted;
        }
        [reachedFrom, unreached] = [new Map(), new Map()];
        return true;
      }
      unreached.set(list, rest);
    }
    return false;
  }

  // The choosiest go first, so that few have to move later.
  const order = Array.from(expected.keys());
  order.sort((a, b) => candidates[a].length - candidates[b].length);
  const missing: number[] = [];
  for (const wanted of order) {
    if ((yield* takeFree(wanted)) || (yield* takeFromOthers(wanted))) continue;
    missing.push(wanted);
    if (!thorough) return { missing };
  }
  const extra = Array.from(actual.keys()).filter((item) => owners[item] === NOBODY);
  return { missing: missing.sort((a, b) => a - b), extra };
}
