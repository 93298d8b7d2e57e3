/** Deep equality: the one engine behind every check. */

import { isObject, type Type, typeOf } from "../../internal/values/kinds.ts";
import type { DomNode } from "../../internal/values/markup.ts";
import { doubleNames } from "../../internal/values/spies.ts";
import { isMatcher, ValueMatcher } from "../matcher.ts";
import { Misuse, Undecided } from "../misuse.ts";
import type { Comparison } from "./comparison.ts";
import { type Difference, type Pair, pathOf, unreadable, type Walk } from "./difference.ts";
import { Hasher } from "./hasher.ts";
import { walkAsJest } from "./jest.ts";
import { loosen } from "./loose.ts";
import type { Mode } from "./mode.ts";
import { equalByRule } from "./registry.ts";
import { Shortcut } from "./shortcut.ts";
import { walkObjects } from "./walks.ts";

/** Getters and proxies can make up a value that never ends. */
const DEEPEST = 250_000;

interface Frame {
  /** The walk that waits for the result of `pair`. */
  walk: Walk<unknown>;
  pair: Pair;
  /** How many assumptions there were before `pair`. */
  mark: number;
}

/** Compares values that do not change meanwhile. Each check makes its own. */
export class Comparer implements Comparison {
  readonly mode: Mode;
  #effort: number;
  #hasher?: Hasher;
  readonly #shortcut = new Shortcut();

  /**
   * Pairs that are equal or still being compared, which ends cycles and skips shared parts. Most
   * objects meet only one other, so the Set for further ones is made on demand.
   */
  readonly #firstPartner = new Map<unknown, unknown>();
  readonly #otherPartners = new Map<unknown, Set<unknown>>();
  readonly #assumptions: Pair[] = [];

  /** It gives up, undecided, after `effort` pairs. */
  constructor(mode: Mode = {}, effort: number = Infinity) {
    this.mode = mode;
    this.#effort = effort;
  }

  get hasher(): Hasher {
    return this.#hasher ??= new Hasher(this.mode);
  }

  /** The first difference, if there is one. Throws `Undecided` if a value cannot be read. */
  difference(actual: unknown, expected: unknown): Difference | undefined {
    if (this.plainlyEqual(actual, expected)) return undefined;
    return this.run(walkOne({ actual, expected }));
  }

  plainlyEqual(actual: unknown, expected: unknown): boolean {
    if (this.mode.jest) return Object.is(actual, expected);
    return actual === expected || this.#shortcut.confirms(actual, expected);
  }

  plainlyEqualUpTo(actual: unknown[], expected: unknown[], start: number): number {
    return this.mode.jest ? start : this.#shortcut.confirmsUpTo(actual, expected, start);
  }

  /** Whether there is no difference. */
  equal(actual: unknown, expected: unknown): boolean {
    return this.difference(actual, expected) === undefined;
  }

  /** Drives a walk to its end, comparing each pair that it yields. */
  run<Result>(root: Walk<Result>): Result {
    const stack: Frame[] = [];
    let walk: Walk<unknown> = root;
    let pair: Pair | undefined;
    let result: Difference | undefined;
    try {
      while (true) {
        const next = walk.next(result);
        if (next.done) {
          const frame = stack.pop();
          if (!frame) return next.value as Result;
          result = next.value as Difference | undefined;
          if (result) this.#forget(frame.mark);
          walk = frame.walk;
        } else {
          pair = next.value;
          const mark = this.#assumptions.length;
          const opened = this.#open(pair, stack.length);
          result = undefined;
          if (opened && "next" in opened) {
            stack.push({ walk, pair, mark });
            walk = opened;
          } else {
            result = opened;
          }
        }
        pair = stack[stack.length - 1]?.pair;
      }
    } catch (error) {
      this.#forget(0);
      throw error instanceof Misuse || error instanceof Undecided ? error : unreadable(pair, error);
    }
  }

  /** Decides a pair at once if it can, and otherwise returns the walk that will. */
  #open(pair: Pair, depth: number): Difference | Walk | undefined {
    if (pair.actual === pair.expected) {
      return this.mode.jest && !Object.is(pair.actual, pair.expected) ? { at: pair } : undefined;
    }
    if (--this.#effort < 0) throw new Undecided("The values are too large to compare.");
    if (depth > DEEPEST) {
      throw new Undecided(
        `Cannot compare values nested more than ${DEEPEST} deep, at ${pathOf(pair)}. If a getter ` +
          `keeps making new objects, give its class an equals method or use registerEquality.`,
      );
    }
    if (isMatcher(pair.actual)) {
      throw new Misuse("the actual value holds a matcher. Actual comes first, expected second.");
    }
    const matcher = ValueMatcher.from(pair.expected);
    if (matcher) return matcher.matches(pair.actual) ? undefined : { at: pair };
    if (this.mode.loose) {
      pair.actual = loosen(pair.actual);
      pair.expected = loosen(pair.expected);
    }
    const { actual, expected } = pair;
    if (!isObject(actual) || !isObject(expected)) {
      if (actual === expected || Object.is(actual, expected)) return undefined;
      const unique = typeof actual === "function" || typeof actual === "symbol";
      return {
        at: pair,
        reason: unique && typeof actual === typeof expected ? "identity" : undefined,
      };
    }
    const ruled = equalByRule(actual, expected);
    if (ruled !== undefined) return ruled ? undefined : { at: pair, reason: "rule" };
    if (doubleNames.has(actual) && doubleNames.has(expected)) {
      return { at: pair, reason: "doubles" };
    }
    const type = typeOf(actual);
    const other = typeOf(expected);
    if (type.kind === "node" && other.kind === "node") {
      return (actual as DomNode).isEqualNode(expected as DomNode) ? undefined : { at: pair };
    }
    const walk = this.mode.jest && walkAsJest(pair, type, other, this.mode);
    if (!walk) {
      if (type.kind === "opaque" && other.kind === "opaque") {
        return { at: pair, reason: "identity" };
      }
      if (!sameType(actual, type, expected, other)) return { at: pair, reason: "type" };
    }
    if (this.#isAssumed(pair)) return undefined;
    this.#assume(pair);
    return walk ?? walkObjects(pair, type, this);
  }

  #isAssumed({ actual, expected }: Pair): boolean {
    const first = this.#firstPartner.get(actual);
    if (first === undefined) return false;
    return first === expected || this.#otherPartners.get(actual)?.has(expected) === true;
  }

  #assume(pair: Pair): void {
    const { actual, expected } = pair;
    this.#assumptions.push(pair);
    if (!this.#firstPartner.has(actual)) this.#firstPartner.set(actual, expected);
    else if (this.#otherPartners.has(actual)) this.#otherPartners.get(actual)!.add(expected);
    else this.#otherPartners.set(actual, new Set([expected]));
  }

  /** Whatever was found equal under a pair that proved unequal may have rested on that pair. */
  #forget(mark: number): void {
    while (this.#assumptions.length > mark) {
      const { actual, expected } = this.#assumptions.pop()!;
      if (this.#firstPartner.get(actual) === expected) this.#firstPartner.delete(actual);
      else this.#otherPartners.get(actual)!.delete(expected);
    }
  }
}

function* walkOne(pair: Pair): Walk {
  return yield pair;
}

/** Whether two objects have the same prototype, or the same built-in one from two realms. */
export function sameType(actual: object, type: Type, expected: object, other: Type): boolean {
  if (type === other) return true;
  if (type.kind !== other.kind) return false;
  // Fake timers subclass Date, and give each instance the real constructor.
  if (type.kind === "date" && actual.constructor === expected.constructor) return true;
  return type.name === other.name && type.classes.length + other.classes.length === 0;
}
