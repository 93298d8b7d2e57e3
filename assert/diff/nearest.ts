/** Finds, among values that all differ from what was expected, the one that was likely meant. */

import { type Fields, isObject } from "../../internal/values/kinds.ts";
import { Comparer } from "../equality/comparer.ts";
import { DIFF_EFFORT } from "./structure.ts";
import { firstMismatch } from "./text.ts";

const DEEPEST = 4;
const MOST_KEYS = 20;
const MOST_TRIED = 2_000;

/** The index of the candidate that is most like `expected`, and of several the first. */
export function nearest(candidates: readonly unknown[], expected: unknown): number {
  const comparer = new Comparer({}, DIFF_EFFORT);
  const scores = candidates.slice(0, MOST_TRIED).map((candidate) => {
    try {
      return likeness(candidate, expected, comparer, 0);
    } catch {
      return 0; // It cannot be read, or the effort is spent.
    }
  });
  return scores.indexOf(Math.max(...scores));
}

/** From 0 for nothing in common to 1 for equal. */
function likeness(actual: unknown, expected: unknown, comparer: Comparer, depth: number): number {
  if (comparer.equal(actual, expected)) return 1;
  if (typeof actual !== typeof expected) return 0;
  let share = 0;
  if (typeof actual === "string" && typeof expected === "string") {
    share = firstMismatch(actual, expected) / Math.max(actual.length, expected.length) / 2;
  } else if (isObject(actual) && isObject(expected) && depth < DEEPEST) {
    const keys = new Set([actual, expected].flatMap(firstKeys));
    for (const key of keys) {
      if (!(key in actual && key in expected)) continue;
      const [found, wanted] = [(actual as Fields)[key], (expected as Fields)[key]];
      share += likeness(found, wanted, comparer, depth + 1) / keys.size;
    }
  }
  return 0.1 + 0.8 * share;
}

function firstKeys(value: object): string[] {
  if (ArrayBuffer.isView(value)) return [];
  return Object.keys(Array.isArray(value) ? value.slice(0, MOST_KEYS) : value).slice(0, MOST_KEYS);
}
