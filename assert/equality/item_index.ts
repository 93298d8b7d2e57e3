import { type Fields, isObject, kindOf } from "../../internal/values/kinds.ts";
import { isMatcher } from "../matcher.ts";
import type { Comparison } from "./comparison.ts";
import type { Walk } from "./difference.ts";
import { type Hasher, mix } from "./hasher.ts";
import { hasRule } from "./registry.ts";

type Path = string[];

/** So few items are quicker to try than to hash. */
const FEW = 4;

/** Each layout of matchers costs a pass over the items, and memory for as long as the index. */
const MOST_LAYOUTS = 32;

/** How far down, and among how many keys, to look for the parts around a matcher. */
const PROBE_DEPTH = 4;
const PROBE_KEYS = 100;

/** Narrows a list down to the items that may equal an expected value. */
export class ItemIndex {
  readonly #items: readonly unknown[];
  readonly #comparer: Comparison;
  readonly #all: number[];
  readonly #layouts = new Map<string, Map<number, number[]>>();

  constructor(items: readonly unknown[], comparer: Comparison) {
    this.#items = items;
    this.#comparer = comparer;
    this.#all = Array.from(items.keys());
  }

  /** The positions worth comparing, ascending. The same candidates come as the same array. */
  candidates(expected: unknown): readonly number[] {
    if (this.#items.length <= FEW) return this.#all;
    const { hasher } = this.#comparer;
    const hash = hasher.hash(expected);
    if (!Number.isNaN(hash)) return this.#lookUp("", hash, (item) => hasher.hash(item));
    // `{ id: 7, at: match.any() }` can still be found by its id.
    const paths = pathsWithoutMatchers(expected, [], hasher);
    const hashParts = (item: unknown): number =>
      paths.reduce((sum, path) => mix(sum, hasher.hash(path.reduce(descend, item))), 0);
    return this.#lookUp(JSON.stringify(paths), hashParts(expected), hashParts);
  }

  /** The position of the first item before `end` that equals `expected`, or -1. */
  *find(expected: unknown, end: number = Infinity): Walk<number> {
    for (const position of this.candidates(expected)) {
      if (position >= end) break;
      if (!(yield { actual: this.#items[position], expected })) return position;
    }
    return -1;
  }

  #lookUp(layout: string, hash: number, hashOf: (item: unknown) => number): readonly number[] {
    let buckets = this.#layouts.get(layout);
    if (!buckets) {
      if (layout && this.#layouts.size >= MOST_LAYOUTS) return this.#all;
      this.#layouts.set(layout, buckets = new Map());
      for (const position of this.#all) {
        const key = hashOf(this.#items[position]);
        const bucket = buckets.get(key);
        if (bucket) bucket.push(position);
        else buckets.set(key, [position]);
      }
    }
    // An item that holds a matcher has no hash. Comparing it reports that misuse.
    return buckets.get(NaN) ?? buckets.get(hash) ?? [];
  }
}

function descend(value: unknown, key: string): unknown {
  return isObject(value) ? (value as Fields)[key] : undefined;
}

function pathsWithoutMatchers(value: unknown, path: Path, hasher: Hasher): Path[] {
  if (!Number.isNaN(hasher.hash(value))) return [path];
  const kind = kindOf(value);
  if (kind !== "plain" && kind !== "array" && kind !== "instance") return [];
  const object = value as Fields;
  if (path.length === PROBE_DEPTH || isMatcher(object) || hasRule(object)) return [];
  return Object.keys(object).slice(0, PROBE_KEYS).flatMap((key) =>
    pathsWithoutMatchers(object[key], [...path, key], hasher)
  );
}
