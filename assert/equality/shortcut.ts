/** A quick way to confirm that small, ordinary data is equal. It never says that values differ. */

import { type Fields, kindOf } from "../../internal/values/kinds.ts";
import { builtinInside } from "../../internal/values/introspect.ts";
import type { Mode } from "./mode.ts";
import { anyRules } from "./registry.ts";

/** How many properties and items one try may look at. This is also what ends a cycle. */
const LIMIT = 400;

/** What each call earns towards tries that lead nowhere. */
const ALLOWANCE = 8;

const { getOwnPropertySymbols, getPrototypeOf, keys, values } = Object;

/**
 * Most values in tests are plain records, arrays and dates, for which the full comparison's record
 * of paths and cycles costs several times more than the comparing. Whatever this cannot confirm
 * goes to the full comparison, which alone gives a difference.
 */
export class Shortcut {
  #left = 0;
  /** Keeps the work lost to failed tries in proportion, as on a long chain or a cyclic graph. */
  #credit = 2 * LIMIT;
  readonly #ruled: boolean;
  readonly #hasSignedZero: boolean;

  constructor({ jest, tester }: Mode) {
    this.#ruled = anyRules() || tester !== undefined;
    this.#hasSignedZero = jest !== undefined;
  }

  /** True if the values are one and the same. */
  isSame(actual: unknown, expected: unknown): boolean {
    return actual === expected &&
      (!this.#hasSignedZero || actual !== 0 || Object.is(actual, expected));
  }

  /** True if two objects are surely equal. False tells nothing. */
  confirms(actual: unknown, expected: unknown): boolean {
    if ((this.#credit += ALLOWANCE) <= 0 || this.#ruled) return false;
    this.#left = LIMIT;
    try {
      if (this.#equal(actual, expected)) return true;
    } catch {
      // The full comparison meets the same getter, and knows its path.
    }
    this.#credit -= LIMIT - this.#left;
    return false;
  }

  /** The first index from `start` on whose items it cannot confirm, or the shorter list's length. */
  confirmsUpTo(actual: unknown[], expected: unknown[], start: number): number {
    const end = Math.min(actual.length, expected.length);
    let index = start;
    try {
      while (index < end) {
        const left = actual[index];
        const right = expected[index];
        if (!this.isSame(left, right) && !this.confirms(left, right)) break;
        index++;
      }
    } catch {
      // As above.
    }
    return index;
  }

  #equal(actual: unknown, expected: unknown): boolean {
    if (typeof actual !== "object" || typeof expected !== "object" || !actual || !expected) {
      return false;
    }
    const prototype = getPrototypeOf(actual);
    if (prototype !== getPrototypeOf(expected)) return false;
    const same = prototype === Array.prototype
      ? this.#arrays(actual as unknown[], expected as unknown[])
      : (prototype === Object.prototype || this.#contents(prototype, actual, expected)) &&
        this.#records(actual as Fields, expected as Fields, prototype === Object.prototype);
    return same && getOwnPropertySymbols(actual).length === 0 &&
      getOwnPropertySymbols(expected).length === 0;
  }

  /** Compares dates, and Sets and Maps that happen to be in the same order. */
  #contents(prototype: unknown, actual: object, expected: object): boolean {
    if (prototype === Date.prototype) {
      return Date.prototype.getTime.call(actual) === Date.prototype.getTime.call(expected);
    }
    if (prototype !== Set.prototype && prototype !== Map.prototype) return false;
    const [found, wanted] = [actual, expected] as Map<unknown, unknown>[];
    if (found.size !== wanted.size || !this.#spend(found.size)) return false;
    const entries = wanted.entries();
    for (const [key, value] of found.entries()) {
      const [otherKey, other] = entries.next().value!;
      if (!this.isSame(key, otherKey) && !this.#equal(key, otherKey)) return false;
      if (prototype === Set.prototype) continue;
      if (!this.isSame(value, other) && !this.#equal(value, other)) return false;
    }
    return true;
  }

  #records(actual: Fields, expected: Fields, plain: boolean): boolean {
    const expectedKeys = keys(expected);
    if (!this.#spend(expectedKeys.length)) return false;
    let index = 0;
    // for...in reads properties faster than any other way, but would also list inherited ones.
    for (const key in actual) {
      if (!Object.prototype.hasOwnProperty.call(actual, key)) return false;
      if (
        key !== expectedKeys[index++] && !Object.prototype.propertyIsEnumerable.call(expected, key)
      ) {
        return false;
      }
      const left = actual[key];
      const right = expected[key];
      if (!this.isSame(left, right) && !this.#equal(left, right)) return false;
    }
    if (index === 0 && plain && !(isEmptyRecord(actual) && isEmptyRecord(expected))) return false;
    return index === expectedKeys.length;
  }

  #arrays(actual: unknown[], expected: unknown[]): boolean {
    const { length } = actual;
    if (length !== expected.length || !this.#spend(length)) return false;
    for (let index = 0; index < length; index++) {
      const left = actual[index];
      const right = expected[index];
      // An undefined may be a hole.
      if (left === undefined || (!this.isSame(left, right) && !this.#equal(left, right))) {
        return false;
      }
    }
    // With no holes, any further value belongs to a named property.
    return values(actual).length === length && values(expected).length === length;
  }

  #spend(count: number): boolean {
    if (count >= this.#left) return false;
    this.#left -= count + 1;
    return true;
  }
}

/** An object without properties may be a disguised built-in, or the prototype of a class. */
function isEmptyRecord(value: object): boolean {
  return kindOf(value) === "plain" && builtinInside(value) === undefined;
}
