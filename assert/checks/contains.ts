/** `contains`, whose meaning depends on the kind of container. */

import { bytesOf, contentsOf, isObject, kindOf, typeOf } from "../../internal/kinds.ts";
import { explainDifference } from "../diff/explain.ts";
import { print, printList } from "../diff/print.ts";
import { Comparer } from "../equality/comparer.ts";
import { isBytes } from "../equality/loose.ts";
import { keysOf } from "../equality/state.ts";
import { narrowTo } from "../equality/subset.ts";
import { isPromise, vacuous, wrongKind } from "../misuse.ts";
import { lookFor, subject } from "./collections.ts";
import { isIterable, itemsOf } from "./items.ts";
import { requireSubstring, searched } from "./text.ts";
import { claim, type Verdict, withDetail } from "./verdict.ts";

type Entry = [key: unknown, value: unknown];

const PART = "the part to look for";

export function contains(actual: unknown, part: unknown): Verdict {
  if (typeof actual === "string") return searched(actual, "contain", requireSubstring(part));
  if (!isObject(actual)) {
    throw wrongKind("the actual value", "a string, a collection or an object", actual);
  }
  const kind = kindOf(actual);
  if (isBytes(actual)) return containsBytes(actual, part);
  if (kind === "map" || kind === "pairs") return containsEntries(actual, part);
  return isIterable(actual) ? containsItems(actual, part) : containsSubset(actual, part);
}

function containsBytes(actual: object, part: unknown): Verdict {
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

function containsItems(actual: Iterable<unknown>, part: unknown): Verdict {
  const items = itemsOf("the actual value", actual);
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
  const verdict = claim(index >= 0, shown, "contain", part);
  return withDetail(verdict, (not) => not ? `\nFound at index ${index}.` : "");
}

function containsEntries(actual: object, part: unknown): Verdict {
  const type = typeOf(actual);
  const kind = kindOf(part);
  let wanted: Entry[];
  if (kind === "map" || kind === "pairs") wanted = [...part as Iterable<Entry>];
  else if (kind === "plain" && type.kind === "pairs") wanted = Object.entries(part as object);
  else {
    const form = type.kind === "map" ? "a Map of some entries" : "an object of names and values";
    throw wrongKind(PART, form, part);
  }
  if (wanted.length === 0) throw vacuous(PART);
  if (type.builtin === "Headers") {
    wanted = wanted.map((
      [name, value],
    ) => [typeof name === "string" ? name.toLowerCase() : name, value]);
  }
  const entries = [...contentsOf<Entry>(actual, type)];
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
): Verdict {
  const { found, missing } = lookFor(items, wanted);
  return withDetail(
    { ...claim(missing.length === 0, actual, "contain", part), opposite: found.length === 0 },
    (not) => not ? printList("Found", found) : printList("Missing", missing),
  );
}

/** Whether an object has at least the properties of a plain object, at any depth. */
export function containsSubset(actual: object, part: unknown): Verdict {
  if (!isObject(part) || kindOf(part) !== "plain") {
    throw wrongKind(PART, "a plain object with some of its properties", part);
  }
  if (keysOf(part, typeOf(part)).length === 0) throw vacuous(PART);
  const difference = new Comparer().difference(narrowTo(actual, part), part);
  return {
    holds: !difference,
    expected: part,
    explain: () =>
      difference
        ? explainDifference(`Expected ${print(actual, 100)} to contain the subset`, difference)
        : `Expected ${print(actual)} not to contain ${print(part)}.`,
  };
}
