import { fnv1a } from "../../internal/fnv1a.ts";
import {
  contentsOf,
  type Fields,
  isObject,
  type Type,
  typeOf,
} from "../../internal/values/kinds.ts";
import type { DomNode } from "../../internal/values/markup.ts";
import { isMatcher } from "../matcher.ts";
import { loosen } from "./loose.ts";
import type { Mode } from "./mode.ts";
import { hasRule } from "./registry.ts";
import { extraFields, hasHoles, hiddenState, keysOf, numbersOf, scalarOf } from "./state.ts";

/** Deeper parts are left out of a hash, which is also what ends a cycle. */
const DEPTH = 32;

/** Getters can make new objects without end, so going through one uses up more of the depth. */
const GETTER_DEPTH = 8;

/** Hashes that took fewer steps than this are cheaper to work out again than to keep. */
const WORTH_KEEPING = 32;

const SHORT_TEXT = 64;

/** Gives equal values the same number, so that unordered matching need not try every pair. */
export class Hasher {
  readonly #mode: Mode;
  readonly #ids = new Map<unknown, number>();
  readonly #keptByDepth: Map<object, number>[] = [];
  #steps = 0;

  constructor(mode: Mode) {
    this.#mode = mode;
  }

  /** The hash, or NaN if a matcher inside lets the value equal values with other hashes. */
  hash(given: unknown, depth: number = DEPTH): number {
    const start = this.#steps++;
    if (isMatcher(given)) return NaN;
    const value = this.#mode.loose ? loosen(given) : given;
    if (!isObject(value)) return this.#id(value);
    const { jest } = this.#mode;
    if (depth <= 0 || (jest && jest !== "full") || hasRule(value)) return 0;
    const kept = this.#keptByDepth[depth]?.get(value);
    if (kept !== undefined) return kept;
    const hash = this.#object(value, typeOf(value), depth - 1);
    if (this.#steps - start > WORTH_KEEPING) {
      (this.#keptByDepth[depth] ??= new Map()).set(value, hash);
    }
    return hash;
  }

  #id(value: unknown): number {
    // A large table of ids would miss the processor's cache on every look-up.
    if (typeof value === "number") return hashNumber(value);
    if (typeof value === "string" && value.length <= SHORT_TEXT) return hashText(value);
    let id = this.#ids.get(value);
    if (id === undefined) this.#ids.set(value, id = mix(this.#ids.size, 1));
    return id;
  }

  #object(value: object, type: Type, depth: number): number {
    if (type.kind === "opaque") return this.#id(value);
    if (type.kind === "node") return this.#id((value as DomNode).textContent);
    if (type.kind === "domList") return this.hash([...value as unknown[]], depth);
    const keys = keysOf(value, type);
    let hash = this.#contents(value, type, keys, depth);
    // Adding makes the order of keys irrelevant.
    for (const key of keys) {
      if (typeof key === "symbol" && hiddenState(value, type) === "equals") continue;
      hash += mix(this.#id(key), this.hash((value as Fields)[key], depth));
    }
    if (type.kind !== "plain" && type.kind !== "array") {
      hash += this.#id(scalarOf(value, type));
      for (const [key, field] of extraFields(value, type)) {
        hash += mix(this.#id(key), this.hash(field, depth - GETTER_DEPTH));
      }
    }
    return mix(hash, type.kind.length);
  }

  #contents(value: object, type: Type, keys: PropertyKey[], depth: number): number {
    const { kind } = type;
    let hash = 0;
    if (kind === "set" || kind === "map" || kind === "pairs") {
      for (const item of contentsOf(value, type)) hash += mix(this.hash(item, depth), 2);
    } else if (kind === "typed" || kind === "buffer" || kind === "array") {
      if (kind === "array" && hasHoles(value as unknown[], keys)) return 0;
      const items = kind === "array" ? value as unknown[] : numbersOf(value, type);
      for (let i = 0; i < items.length; i++) hash = mix(hash, this.hash(items[i], depth));
    }
    return hash;
  }
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function hashNumber(value: number): number {
  if ((value | 0) === value || Number.isNaN(value)) return value | 0;
  double[0] = value;
  return mix(halves[0], halves[1]);
}

function hashText(text: string): number {
  return fnv1a(text) & 0x3fffffff;
}

/** Mixes two numbers into 30 bits, which engines keep without allocating. NaN stays NaN. */
export function mix(first: number, second: number): number {
  if (Number.isNaN(first + second)) return NaN;
  let hash = Math.imul(first ^ 0x2545f491, 0x9e3779b1);
  hash = Math.imul((hash ^ (hash >>> 15)) + second, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) & 0x3fffffff;
}
