import { plural } from "../../internal/printable.ts";
import { ownEqualsAmong } from "../diff/own_equals.ts";
import { print, printList } from "../diff/print.ts";
import { DIFF_EFFORT } from "../diff/structure.ts";
import { Comparer } from "../equality/comparer.ts";
import type { Walk } from "../equality/difference.ts";
import { ItemIndex } from "../equality/item_index.ts";
import { type Leftovers, pairUp } from "../equality/pairing.ts";
import { Undecided, vacuous } from "../misuse.ts";
import { itemsOf } from "./items.ts";
import { requireSubstring } from "./text.ts";
import { type CheckResult, claim, withDetail } from "./verdict.ts";

/** A string, or the items of a collection. */
type Haystack = string | readonly unknown[];

function haystackOf(actual: unknown): Haystack {
  return typeof actual === "string" ? actual : itemsOf("the actual value", actual);
}

/** What to print for a collection. An iterator has nothing left to show. */
export function subject(actual: unknown, items: Haystack): unknown {
  return typeof (actual as Iterator<unknown>).next === "function" ? items : actual;
}

function needlesOf(expected: unknown): readonly unknown[] {
  const needles = itemsOf("the list to look for", expected);
  if (needles.length === 0) throw vacuous("the list to look for");
  return needles;
}

/** Sorts the needles into those that the haystack holds and those that it lacks. */
export function lookFor(
  haystack: Haystack,
  needles: readonly unknown[],
): { found: unknown[]; missing: unknown[] } {
  let has = (needle: unknown): boolean => haystack.includes(requireSubstring(needle));
  if (typeof haystack !== "string") {
    const comparer = new Comparer();
    const index = new ItemIndex(haystack, comparer);
    has = (needle) => comparer.run(index.find(needle)) >= 0;
  }
  const result = { found: [] as unknown[], missing: [] as unknown[] };
  for (const needle of needles) result[has(needle) ? "found" : "missing"].push(needle);
  return result;
}

export function containsAll(actual: unknown, expected: unknown): CheckResult {
  const [haystack, needles] = [haystackOf(actual), needlesOf(expected)];
  const { missing } = lookFor(haystack, needles);
  const verdict = claim(missing.length === 0, subject(actual, haystack), "contain all of", needles);
  return withDetail(
    verdict,
    () => printList("Missing", missing) + ownEqualsAmong(haystack, missing),
  );
}

export function containsAny(actual: unknown, expected: unknown): CheckResult {
  const [haystack, needles] = [haystackOf(actual), needlesOf(expected)];
  const { found } = lookFor(haystack, needles);
  const verdict = claim(found.length > 0, subject(actual, haystack), "contain any of", needles);
  return withDetail(
    verdict,
    (not) => not ? printList("Found", found) : ownEqualsAmong(haystack, needles),
  );
}

export function containsExactly(actual: unknown, expected: unknown): CheckResult {
  const items = itemsOf("the actual value", actual);
  const wanted = itemsOf("the expected value", expected);
  const leftovers = (comparer: Comparer, thorough: boolean): Leftovers =>
    comparer.run(pairUp(items, wanted, comparer, { thorough }));
  const holds = items.length === wanted.length &&
    leftovers(new Comparer(), false).missing.length === 0;
  const verdict = claim(holds, subject(actual, items), "contain exactly, in any order,", wanted);
  return withDetail(verdict, (not) => {
    if (not) return "";
    const count = items.length === wanted.length
      ? ""
      : `\nIt has ${plural(items.length, "item")}, not ${wanted.length}.`;
    try {
      const { missing, extra = [] } = leftovers(new Comparer({}, DIFF_EFFORT), true);
      const [lacking, surplus] = [missing.map((at) => wanted[at]), extra.map((at) => items[at])];
      return count + printList("Missing", lacking) + printList("Not expected", surplus) +
        ownEqualsAmong(surplus, lacking);
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      return `${count}\nCannot list the differences. ${error.message}`;
    }
  });
}

export function containsInOrder(actual: unknown, expected: unknown): CheckResult {
  const [haystack, needles] = [haystackOf(actual), needlesOf(expected)];
  const comparer = new Comparer();
  if (typeof haystack === "string") needles.forEach(requireSubstring);
  /** The position just after the next occurrence, or -1. */
  const after = (needle: unknown, from: number): number => {
    if (typeof haystack === "string") {
      const at = haystack.indexOf(needle as string, from);
      return at < 0 ? at : at + (needle as string).length;
    }
    for (let at = from; at < haystack.length; at++) {
      if (comparer.equal(haystack[at], needle)) return at + 1;
    }
    return -1;
  };
  let from = 0;
  const stuck = needles.findIndex((needle) => {
    const next = after(needle, from);
    if (next >= 0) from = next;
    return next < 0;
  });
  const verdict = claim(stuck < 0, subject(actual, haystack), "contain, in this order,", needles);
  return withDetail(verdict, (not) => {
    if (not) return "";
    const needle = print(needles[stuck]);
    return after(needles[stuck], 0) < 0
      ? `\n${needle} is missing.${ownEqualsAmong(haystack, [needles[stuck]])}`
      : `\n${needle} does not come after ${print(needles[stuck - 1])}, at index ${from - 1}.`;
  });
}

export function unique(actual: unknown): CheckResult {
  const items = itemsOf("the actual value", actual);
  const comparer = new Comparer();
  const index = new ItemIndex(items, comparer);
  function* firstRepeat(): Walk<[number, number] | undefined> {
    for (let at = 1; at < items.length; at++) {
      const earlier = yield* index.find(items[at], at);
      if (earlier >= 0) return [earlier, at];
    }
  }
  const repeat = comparer.run(firstRepeat());
  return withDetail(
    claim(!repeat, subject(actual, items), "hold only unique items"),
    () => repeat ? `\n[${repeat[0]}] and [${repeat[1]}] are both ${print(items[repeat[0]])}.` : "",
  );
}
