/** Makes pairs of values that are equal or nearly so, since random pairs differ at a glance. */

import * as Immutable from "immutable";
import type { Random } from "../../../mod.ts";
import { untyped } from "../support.ts";

export class Point {
  constructor(public x: unknown) {}
}
class Place {
  constructor(public x: unknown) {}
}
class Derived {
  constructor(public y: unknown) {}
  get x() {
    return this.y;
  }
}
class Hidden {
  #x: unknown;
  constructor(x: unknown) {
    this.#x = x;
  }
  get x() {
    return this.#x;
  }
}
class Bag {
  constructor(public items: unknown[]) {}
  [Symbol.iterator]() {
    return this.items.values();
  }
}
class Tagged extends Point {
  get [Symbol.toStringTag]() {
    return "Tagged";
  }
}
class List extends Array {}
export class Soldout extends Error {}
class Named extends Error {
  override name = "Named";
}

const KEY = Symbol("key");
const [first, second] = [() => {}, () => {}];
const { assign } = Object;

function cycle(x: unknown, length: number) {
  const nodes = Array.from({ length }, () => untyped({ x }));
  return nodes.map((node, at) => assign(node, { next: nodes[(at + 1) % length] }))[0];
}

type Make = (x: unknown, y: unknown) => unknown;

// deno-fmt-ignore
const LEAVES: Make[][] = [
  [undefined, null, 0, -0, NaN, 1, 1n, "", "a", "1", false, true].map((value) => () => value),
  [0, -0, 1, 2].map((value) => () => value),
  [() => first, () => second, () => KEY, () => Object(0), () => Object(-0), () => Object("a"), () => 0],
  [() => new Date(0), () => new Date(1), () => new Date(NaN), () => assign(new Date(0), { x: 1 }), () => 0],
  [() => /a/, () => /a/g, () => /b/, () => assign(/a/g, { lastIndex: 1 }), () => "a"],
  [() => new URL("app://a/b"), () => new URL("app://a/c"), () => new URLSearchParams("a=1"), () => new URLSearchParams("a=2")],
  [() => new Headers({ a: "1" }), () => new Headers({ a: "2" }), () => ({})],
  [() => Uint8Array.of(1), () => Uint8Array.of(2), () => Int8Array.of(1), () => Float64Array.of(0), () => Float64Array.of(-0), () => [1]],
  [() => Uint8Array.of(1).buffer, () => Uint8Array.of(2).buffer, () => new DataView(Uint8Array.of(1).buffer), () => new DataView(Uint8Array.of(2).buffer)],
  [() => ({}), () => [], () => new Set(), () => new Map(), () => new WeakMap(), () => Math, () => JSON, () => Point.prototype, () => new Blob(["a"]), () => Object.create(null)],
  [() => Temporal.Instant.fromEpochMilliseconds(0), () => Temporal.Instant.fromEpochMilliseconds(1), () => Temporal.Duration.from("PT1S"), () => Temporal.Duration.from({ milliseconds: 1000 })],
];

// deno-fmt-ignore
export const ERRORS: Make[] = [
  () => new Error("a"), () => new Error("b"), () => new TypeError("a"), () => new Soldout("a"), () => new Named("a"),
  (cause) => new Error("a", { cause }), (x) => assign(new Error("a"), { x }), (x, y) => assign(new Error("a"), { x, y }),
  (cause) => assign(new Error("a"), { cause }), () => assign(new Error("a"), { x: undefined }),
  () => assign(new Error("a"), { name: "Named" }), (x) => new AggregateError([x], "a"),
  () => new DOMException("a", "AbortError"), () => new DOMException("a", "TimeoutError"),
  () => ({ message: "a" }), () => ({ name: "Error", message: "a" }),
];

// deno-fmt-ignore
const RECORDS: Make[] = [
  (x) => ({ x }), (x, y) => ({ x, y }), (x, y) => ({ y, x }), (x) => ({ x, y: undefined }), () => ({}),
  (x) => new Point(x), (x) => new Place(x), (x) => new Derived(x), (x) => new Hidden(x), (x) => new Tagged(x),
  (x) => assign(Object.create(null), { x }), (x) => Object.create({ x }), (x, y) => ({ x, [KEY]: y ?? 1 }),
  (x) => Object.defineProperty({}, "x", { value: x }), (x) => cycle(x, 1), (x) => cycle(x, 2),
  (x) => ({ x, toString: Object.prototype.toString }), (x) => ({ "x.y": x }), () => ({ length: 2 }),
];

// deno-fmt-ignore
const BRANCHES: Make[][] = [
  RECORDS, RECORDS, RECORDS.slice(0, 5), ERRORS,
  [
    (x) => [x], (x, y) => [x, y], (x, y) => [y, x], (x) => [x, undefined], (x) => assign(Array(2), [x]),
    (x, y) => assign([x], { y }), (x) => assign([x], { y: undefined }), (x) => List.of(x), (x) => ({ 0: x, length: 1 }),
    function (_) { return arguments; }, (x) => new Bag([x]),
  ],
  [(x) => new Set([x]), (x, y) => new Set([x, y]), (x, y) => new Set([y, x]), (x, y) => assign(new Set([x]), { y }), (x) => [x]],
  [
    (x) => new Map([["x", x]]), (x, y) => new Map([["x", x], ["y", y]]), (x, y) => new Map([["y", y], ["x", x]]),
    (x, y) => new Map([[x, y]]), (x) => new Map([["x", x], ["y", undefined]]), (x) => ({ x }),
  ],
  [(x) => Immutable.List([x]), (x, y) => Immutable.List([y, x]).shift(), (x) => Immutable.Map({ x }), (x) => Immutable.OrderedMap({ x })],
];

/** An actual and an expected value. `matcher` may put a matcher in the place of the second. */
export function pairOf(
  random: Random,
  matcher?: (expected: unknown) => unknown,
  depth = random.intBetween(0, 3),
  family = random.pick(depth === 0 ? LEAVES : BRANCHES),
): [actual: unknown, expected: unknown] {
  const part = () => depth === 0 ? [] : pairOf(random, matcher, random.intBetween(0, depth - 1));
  const [x, y] = [part(), part()];
  const make = random.pick(family);
  const other = random.intBetween(0, 2) === 0 ? random.pick(family) : make;
  const [actual, expected] = [make(x[0], y[0]), other(x[1], y[1])];
  const isMatched = matcher && random.intBetween(0, 9) === 0;
  return [actual, isMatched ? matcher(expected) : expected];
}
