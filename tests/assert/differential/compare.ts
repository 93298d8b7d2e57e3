/** Runs the checks that have Jest's names beside another `expect`, on seeded random calls. */

import { expect, match, Random, type Spec } from "../../../mod.ts";
import { print } from "../../../assert/diff/print.ts";
import { untyped } from "../support.ts";
import { ERRORS, pairOf, Point, Soldout } from "./values.ts";

/** The other library's `expect`, and its way to make a spy. */
// deno-lint-ignore no-explicit-any
export type Oracle = { expect: any; fn(): (...args: unknown[]) => unknown };

/** A call on which we pass and the oracle does not. */
export interface Lenience {
  method: string;
  isNegated: boolean;
  actual: unknown;
  args: unknown[];
}

type MakeCall = (random: Random, oracle: Oracle) => [actual: unknown, ...args: unknown[]];

// After a change to equality, try other seeds and more calls for each method.
const SEED = Number(Deno.env.get("DIFFERENTIAL_SEED") ?? 1);
const CALLS = Number(Deno.env.get("DIFFERENTIAL_CALLS") ?? 1000);

function pair(random: Random, { expect }: Oracle) {
  return pairOf(random, (expected) =>
    random.pick([
      () => expect.anything(),
      () => expect.any(Number),
      () => match.any(),
      () => match.not(match.any()),
      () => expect.objectContaining({ x: untyped(expected)?.x }),
      () => expect.not.objectContaining({ x: untyped(expected)?.x }),
      () => expect.arrayContaining([untyped(expected)?.[0]]),
    ])());
}

const one: MakeCall = (random) => [random.bool() ? random.pick(NUMBERS) : pairOf(random)[0]];

const NUMBERS = [0, -0, 1, 1.2, 2, -1, 1n, NaN, Infinity, "1", null, undefined];
const numbers: MakeCall = (random) => [random.pick(NUMBERS), random.pick(NUMBERS)];

const calls: MakeCall = (random, oracle) => {
  const spy = oracle.fn();
  const [first, second] = [pair(random, oracle), pair(random, oracle)];
  const args = (side: number) =>
    random.pick([[first[side]], [first[side]], [first[side], undefined], [
      first[side],
      second[side],
    ]]);
  for (let left = random.intBetween(0, 2); left > 0; left--) spy(...args(0));
  return [spy, ...args(1)];
};

// deno-fmt-ignore
const PATHS = ["x", "x", "y", "x.x", "x.y", "x[0]", "[0]", "0", "[0].x", "length", "size", "message", "cause", ["x"], ["x.y"], ["x", 0]];

/** `toContain` finds an equal item by design, so it gets only items that equal just themselves. */
const ITEMS = [undefined, null, 0, 1, "", "a", "ab", true, Point];

export const CALLS_BY_METHOD: Record<string, MakeCall> = {
  toBe: (random) => pairOf(random),
  toEqual: pair,
  toStrictEqual: pair,
  toMatchObject: (random, oracle) => {
    const both = pair(random, oracle);
    return random.bool() ? both : [{ value: both[0], more: 1 }, { value: both[1] }];
  },
  toContainEqual: (random, oracle) => {
    const [item, expected] = pair(random, oracle);
    return [random.pick([["other", item], new Set([item])]), expected];
  },
  toHaveProperty: (random, oracle) => {
    const [actual, expected] = pair(random, oracle);
    const path = random.pick(PATHS);
    return random.pick([
      [actual, path],
      [actual, path, untyped(expected)?.[`${path}`]],
      [{ x: actual }, "x", expected],
    ]);
  },
  toContain: (random) => {
    const items = random.array([0, 3], () => random.pick(ITEMS));
    return [random.pick([items, new Set(items), items.join(""), null]), random.pick(ITEMS)];
  },
  toHaveLength: (random) => [
    random.pick([
      "",
      "ab",
      [],
      Array(2),
      new Set([1]),
      new Map(),
      { length: 2 },
      { length: 0 },
      Uint8Array.of(1),
      null,
      1,
    ]),
    random.intBetween(0, 2),
  ],
  toMatch: (
    random,
  ) => [random.pick(["", "tea", "a\nb", 1, null]), random.pick([/a/, /^b/m, /e/g, /^$/])],
  toBeInstanceOf: (
    random,
  ) => [pairOf(random)[0], random.pick([Object, Array, Error, Point, Number, Set])],
  toThrow: (random, oracle) => {
    const [error, expected] = pairOf(random, undefined, random.intBetween(1, 2), ERRORS);
    const thrown = random.pick([error, error, error, "a", undefined]);
    const throws = random.intBetween(0, 5) > 0;
    const sample = expected instanceof Error ? expected : Error;
    const matcher = oracle.expect.objectContaining({ message: "a" });
    const call = () => {
      if (throws) throw thrown;
    };
    return [call, ...random.pick([[], ["a"], [/b/], [Soldout], [sample], [sample], [matcher]])];
  },
  toHaveBeenCalled: (random, oracle) => [calls(random, oracle)[0]],
  toHaveBeenCalledTimes: (random, oracle) => [calls(random, oracle)[0], random.intBetween(0, 2)],
  toHaveBeenCalledWith: calls,
  toHaveBeenLastCalledWith: calls,
  toBeTruthy: one,
  toBeFalsy: one,
  toBeNull: one,
  toBeUndefined: one,
  toBeDefined: one,
  toBeNaN: one,
  toBeGreaterThan: numbers,
  toBeGreaterThanOrEqual: numbers,
  toBeLessThan: numbers,
  toBeLessThanOrEqual: numbers,
  // A fraction is a distance by design, so this gives what Jest's users write.
  toBeCloseTo: (random) => [
    random.pick([0, 1, 1.004, 1.2, NaN, Infinity]),
    random.pick([0, 1, Infinity]),
    ...random.pick([[], [0], [0], [2], [-1]]),
  ],
};

/** A value in full, and a spy as its calls. */
export function textOf(value: unknown): string {
  return print(untyped(value)?.mock?.calls ?? value, 100_000);
}

function passes(face: unknown, { method, isNegated, args }: Omit<Lenience, "actual">) {
  try {
    untyped(isNegated ? untyped(face).not : face)[method](...args);
    return true;
  } catch {
    return false;
  }
}

/** Within another collection, both libraries' `toMatchObject` compare the internals of one. */
function isNestedImmutable({ method, isNegated, args }: Lenience) {
  return method === "toMatchObject" && !isNegated &&
    /(List|Map)( \[ |\(| \{ "x":)/.test(textOf(args));
}

/** A test for each method. `isExcused` picks the known differences. */
export function neverMoreLenient(
  s: Spec,
  load: () => Promise<Oracle>,
  isExcused: (lenience: Lenience) => boolean,
) {
  s.table(CALLS_BY_METHOD, async (t, makeCall) => {
    const oracle = await load();
    const method = t.name.replace(/.*\b(?=to[A-Z])/, "");
    const random = new Random(SEED);
    const lenient: Lenience[] = [];
    const tally = { agreed: [0, 0], theirs: [0, 0] };
    for (let left = CALLS; left > 0; left--) {
      const [actual, ...args] = makeCall(random, oracle);
      for (const isNegated of [false, true]) {
        const call = { method, isNegated, actual, args };
        const [ours, theirs] = [passes(expect(actual), call), passes(oracle.expect(actual), call)];
        if (ours && !theirs && !isExcused(call) && !isNestedImmutable(call)) lenient.push(call);
        tally.theirs[+isNegated] += +theirs;
        tally.agreed[+isNegated] += +(theirs && ours);
      }
    }
    for (const { isNegated, actual, args } of lenient.slice(0, 3)) {
      t.log(isNegated ? "not" : "", untyped(actual)?.mock?.calls ?? actual, args);
    }
    t.must.equal(lenient.length, 0);
    // A check that always failed would never be more lenient either.
    t.log(tally);
    t.must.true(tally.agreed.every((count, at) => count > tally.theirs[at] / 100));
  });
}
