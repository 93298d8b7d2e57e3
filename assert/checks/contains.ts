/** `contains`, whose meaning depends on the kind of container. */

import {
  bytesOf,
  contentsOf,
  type Entry,
  isObject,
  kindOf,
  typeOf,
} from "../../internal/values/kinds.ts";
import { explainDifference } from "../diff/explain.ts";
import { ownEqualsAmong } from "../diff/own_equals.ts";
import { print, printList } from "../diff/print.ts";
import { Comparer } from "../equality/comparer.ts";
import { isBytes } from "../equality/loose.ts";
import type { Mode } from "../equality/mode.ts";
import { keysOf } from "../equality/state.ts";
import { narrowTo } from "../equality/subset.ts";
import { isMatcher } from "../matcher.ts";
import { isPromise, vacuous, wrongKind } from "../misuse.ts";
import { lookFor, subject } from "./collections.ts";
import {
  claimsToHave,
  entriesOf,
  hasFields,
  isMapLike,
  isRecord,
  isSetLike,
  lookUp,
} from "./containers.ts";
import { isIterable, itemsOf } from "./items.ts";
import { requireSubstring, searched } from "./text.ts";
import { type CheckResult, claim, withDetail } from "./verdict.ts";

/** One meaning of `contains`, and the verdict under it. */
type Interpretation = [name: string, verdict: CheckResult];

const PART = "the part to look for";

export function contains(actual: unknown, part: unknown): CheckResult {
  if (typeof actual === "string") return searched(actual, "contain", requireSubstring(part));
  if (!isObject(actual)) {
    throw wrongKind("the actual value", "a string, a collection or an object", actual);
  }
  const kind = kindOf(actual);
  if (isBytes(actual)) return containsBytes(actual, part);
  if (kind === "map" || kind === "pairs") return containsEntries(actual, part);
  const items = isIterable(actual) ? itemsOf("the actual value", actual) : undefined;
  return agreed(actual, part, readingsOf(actual, items, part));
}

/** Each thing that `contains` may mean for this container and part, the likeliest first. */
function readingsOf(
  actual: object,
  items: readonly unknown[] | undefined,
  part: unknown,
): Interpretation[] {
  const readings: Interpretation[] = [];
  const named = isRecord(part);
  if (items && isMapLike(actual, items) && !Array.isArray(part) && !isMatcher(part)) {
    const wanted = named ? Object.entries(part) : entriesOf(part);
    if (!wanted) throw wrongKind(PART, "a Map or an object of some entries", part);
    readings.push(["entries", holdsEntries(actual, part, items as Entry[], wanted)]);
  } else if (items) {
    const asItem = containsItems(actual, items, part);
    readings.push(["an item", asItem]);
    if (!asItem.holds && isSetLike(part)) {
      const members = itemsOf(PART, part);
      if (members.length > 0) {
        readings.push(["several items", several(actual, part, items, members)]);
      }
    }
    if (!asItem.holds && isSetLike(actual) && claimsToHave(actual, part)) {
      readings.push(["its own has method says", claim(true, actual, "contain", part)]);
    }
  } else {
    readings.push(["properties", containsSubset(actual, part)]);
  }
  if (named && items && hasFields(actual, part)) {
    readings.push(["properties", containsSubset(actual, part)]);
  }
  const looked = named && !(items && isMapLike(actual, items)) ? lookUp(actual, part) : [];
  if (looked.length > 0) {
    readings.push(["entries", holdsEntries(actual, part, looked, Object.entries(part as object))]);
  }
  return readings;
}

/** Neither the check nor its negation passes unless every reading lets it. */
function agreed(actual: object, part: unknown, readings: Interpretation[]): CheckResult {
  const [[, likeliest]] = readings;
  if (readings.length === 1) return likeliest;
  const passes = ([, { holds, opposite = !holds }]: Interpretation, not: string) =>
    not ? opposite : holds;
  return {
    holds: readings.every((reading) => passes(reading, "")),
    opposite: readings.every((reading) => passes(reading, "not ")),
    expected: part,
    explain(not) {
      if (!readings.some((reading) => passes(reading, not))) return likeliest.explain(not);
      const answers = readings.map(([name, { holds, opposite }]) =>
        `\n  as ${name}: ${holds ? "yes" : opposite === false ? "in part" : "no"}`
      );
      return `Whether ${print(actual)} contains ${print(part)} depends on what is meant:` +
        `${answers.join("")}\nCheck just one thing: its items as [...value], its entries as ` +
        `new Map(value), or the property or method itself. Give several items as an array.`;
    },
  };
}

function containsBytes(actual: object, part: unknown): CheckResult {
  const isByte = typeof part === "number" && part === (part & 0xff);
  if (!isByte && !isBytes(part)) throw wrongKind(PART, "bytes, or one byte (0 to 255)", part);
  const run = isByte ? Uint8Array.of(part) : bytesOf(part as object);
  if (run.length === 0) throw vacuous(PART);
  // As strings they get the engine's search, which stays quick on long runs of one byte.
  const index = asText(bytesOf(actual)).indexOf(asText(run));
  const verdict = claim(index >= 0, actual, "contain", part);
  return withDetail(verdict, (not) => not ? `\nFound at index ${index}.` : "");
}

function asText(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + 8192));
  }
  return text;
}

function containsItems(actual: object, items: readonly unknown[], part: unknown): CheckResult {
  const shown = subject(actual, items);
  if (isPromise(part) && items.length > 0 && !items.some(isPromise)) {
    throw wrongKind(PART, "an item of this collection", part);
  }
  const comparer = new Comparer();
  const index = items.findIndex((item) => comparer.equal(item, part));
  if (index < 0 && Array.isArray(part)) {
    if (part.length > 0) return several(shown, part, items, part);
    if (items.length > 0 && !items.some(Array.isArray)) throw vacuous(PART);
  }
  return foundAt(index, shown, items, part);
}

/** The verdict on a search for one item. */
export function foundAt(
  index: number,
  shown: unknown,
  items: readonly unknown[],
  item: unknown,
): CheckResult {
  return withDetail(
    claim(index >= 0, shown, "contain", item),
    (not) => not ? `\nFound at index ${index}.` : ownEqualsAmong(items, [item]),
  );
}

function containsEntries(actual: object, part: unknown): CheckResult {
  const type = typeOf(actual);
  let wanted = isRecord(part) && type.kind === "pairs" ? Object.entries(part) : entriesOf(part);
  if (!wanted) {
    const form = type.kind === "map" ? "a Map of some entries" : "an object of names and values";
    throw wrongKind(PART, form, part);
  }
  if (type.builtin === "Headers") {
    wanted = wanted.map((
      [name, value],
    ) => [typeof name === "string" ? name.toLowerCase() : name, value]);
  }
  return holdsEntries(actual, part, [...contentsOf<Entry>(actual, type)], wanted);
}

function holdsEntries(
  actual: object,
  part: unknown,
  entries: Entry[],
  wanted: Entry[],
): CheckResult {
  if (wanted.length === 0) throw vacuous(PART);
  return withDetail(several(actual, part, entries, wanted), (not) => {
    const keys = new Set(not ? [] : lookFor(entries, wanted).missing.map((e) => (e as Entry)[0]));
    return printList("With these keys it has", entries.filter(([key]) => keys.has(key)));
  });
}

/** All must be there. The negation wants none, or one absent item would excuse the rest. */
function several(
  actual: unknown,
  part: unknown,
  items: readonly unknown[],
  wanted: readonly unknown[],
): CheckResult {
  const { found, missing } = lookFor(items, wanted);
  return withDetail(
    { ...claim(missing.length === 0, actual, "contain", part), opposite: found.length === 0 },
    (not) =>
      not
        ? printList("Found", found)
        : printList("Missing", missing) + ownEqualsAmong(items, missing),
  );
}

/** Whether an object has at least the properties of a plain object, at any depth. */
export function containsSubset(actual: object, part: unknown): CheckResult {
  if (!isRecord(part)) {
    throw wrongKind(PART, "a plain object with some of its properties", part);
  }
  if (keysOf(part, typeOf(part)).length === 0) throw vacuous(PART);
  return holdsSubset(actual, part);
}

/** The verdict on a subset that has been vetted. */
export function holdsSubset(actual: object, part: object, mode?: Mode): CheckResult {
  const difference = new Comparer(mode).difference(narrowTo(actual, part), part);
  return {
    holds: !difference,
    expected: part,
    explain: () =>
      difference
        ? explainDifference(
          `Expected ${print(actual, 100)} to contain the subset`,
          difference,
          mode,
        )
        : `Expected ${print(actual)} not to contain ${print(part)}.`,
  };
}
