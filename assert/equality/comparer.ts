/** Deep equality: the one engine behind every check. */

import { show } from "../../internal/values/inspect.ts";
import { isObject, typeOf } from "../../internal/values/kinds.ts";
import type { DomNode } from "../../internal/values/markup.ts";
import { doubleNames } from "../../internal/values/spies.ts";
import { doubt } from "../doubt.ts";
import { isMatcher, ValueMatcher } from "../matcher.ts";
import { Misuse, Undecided } from "../misuse.ts";
import type { Comparison } from "./comparison.ts";
import { type Difference, type Pair, pathOf, unreadable, type Walk } from "./difference.ts";
import { Hasher } from "./hasher.ts";
import { minorDifference, walkAsJest } from "./jest.ts";
import { loosen } from "./loose.ts";
import type { Mode } from "./mode.ts";
import { equalByRule } from "./registry.ts";
import { Shortcut } from "./shortcut.ts";
import { sameType } from "./state.ts";
import { isCollection, matchesAnything, walkVisible } from "./visible.ts";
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
  readonly #shortcut: Shortcut;

  /**
   * Pairs that are equal or still being compared, which ends cycles and skips shared parts. Most
   * objects meet only one other, so the Set for further ones is made on demand.
   */
  readonly #firstPartner = new Map<unknown, unknown>();
  readonly #otherPartners = new Map<unknown, Set<unknown>>();
  readonly #assumptions: Pair[] = [];

  /** The objects of each side that are being compared, for the rules that Jest has about cycles. */
  readonly #ancestors?: [actual: Map<unknown, unknown>, expected: Set<unknown>];

  /** It gives up, undecided, after `effort` pairs. */
  constructor(mode: Mode = {}, effort: number = Infinity) {
    this.mode = mode;
    this.#effort = effort;
    this.#shortcut = new Shortcut(mode);
    if (mode.jest && !mode.visibleOnly) {
      this.#ancestors = [new Map(), new Set()];
    }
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
    return this.#shortcut.isSame(actual, expected) || this.#shortcut.confirms(actual, expected);
  }

  plainlyEqualUpTo(actual: unknown[], expected: unknown[], start: number): number {
    return this.#shortcut.confirmsUpTo(actual, expected, start);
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
          this.#ancestors?.[0].delete(frame.pair.actual);
          this.#ancestors?.[1].delete(frame.pair.expected);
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
            this.#ancestors?.[0].set(pair.actual, pair.expected);
            this.#ancestors?.[1].add(pair.expected);
            walk = opened;
          } else {
            result = opened;
          }
        }
        pair = stack[stack.length - 1]?.pair;
      }
    } catch (error) {
      this.#forget(0);
      this.#ancestors?.forEach((side) => side.clear());
      throw error instanceof Misuse || error instanceof Undecided ? error : unreadable(pair, error);
    }
  }

  /** Decides a pair at once if it can, and otherwise returns the walk that will. */
  #open(pair: Pair, depth: number): Difference | Walk | undefined {
    const { mode } = this;
    const tested = mode.tester?.(pair.actual, pair.expected);
    if (tested !== undefined) return tested ? undefined : { at: pair };
    if (pair.actual === pair.expected) {
      return mode.jest && !Object.is(pair.actual, pair.expected) ? { at: pair } : undefined;
    }
    if (--this.#effort < 0) throw new Undecided("The values are too large to compare.");
    if (depth > DEEPEST) {
      throw new Undecided(
        `Cannot compare values nested more than ${DEEPEST} deep, at ${pathOf(pair)}. If a getter ` +
          `keeps making new objects, give its class an equals method or use registerEquality.`,
      );
    }
    if (isMatcher(pair.actual)) {
      if (!mode.symmetric) {
        throw new Misuse("the actual value holds a matcher. Actual comes first, expected second.");
      }
      [pair.actual, pair.expected] = [pair.expected, pair.actual];
    }
    const matcher = ValueMatcher.from(pair.expected);
    if (matcher) {
      const tester = mode.jest === "strict" ? equalStrictly : equalCollections;
      return matcher.matches(pair.actual, [tester]) ? undefined : { at: pair };
    }
    if (mode.loose) {
      pair.actual = loosen(pair.actual);
      pair.expected = loosen(pair.expected);
    }
    const { actual, expected } = pair;
    if (!isObject(actual) || !isObject(expected)) {
      if (actual === expected || Object.is(actual, expected)) return undefined;
      if (mode.visibleOnly && mode.jest === "subset" && matchesAnything(expected)) return undefined;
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
    const walk = mode.visibleOnly
      ? walkVisible(pair, type, other, mode)
      : mode.jest && mode.jest !== "full"
      ? walkAsJest(pair, type, other, mode)
      : undefined;
    if (!walk) {
      if (type.kind === "opaque" && other.kind === "opaque") {
        return { at: pair, reason: "identity" };
      }
      if (!sameType(actual, type, expected, other)) return { at: pair, reason: "type" };
    }
    const minor = mode.jest && !walk && minorDifference(pair, type, other);
    if (minor) return minor;
    if (mode.jest === "subset") {
      // A subset that contains itself, or is a class with items, must be equal in full from there on.
      const hasItems = other.kind === "instance" && isCollection(expected);
      if (this.#ancestors && (hasItems || this.#ancestors[1].has(expected))) {
        return new Comparer({ ...mode, jest: "equal" }).equal(actual, expected)
          ? undefined
          : { at: pair };
      }
    } else if (this.#ancestors?.[0].has(actual) || this.#ancestors?.[1].has(expected)) {
      return this.#ancestors[0].get(actual) === expected
        ? undefined
        : { at: pair, reason: "cycle" };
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

/**
 * Equality for the matchers of other libraries. It leaves a doubt if the values differ only in what
 * Jest cannot see, since the matcher may be under a negation.
 */
export function equalForMatcher(a: unknown, b: unknown, mode: Mode): boolean {
  if (new Comparer(mode).equal(a, b)) return true;
  if (!new Comparer({ ...mode, visibleOnly: true }).equal(a, b)) return false;
  const [left, right] = [a, b].map((value) => show(value, 200, { oneLine: true }));
  return doubt(`${left} differs from ${right} only in ways that Jest and Vitest ignore.`);
}

/**
 * An equality tester in Jest's form. Without it, Vitest's `objectContaining` and its like find any
 * two Sets or Maps equal.
 */
export function equalCollections(a: unknown, b: unknown): boolean | undefined {
  if (!isCollection(a) || !isCollection(b)) return undefined;
  return equalForMatcher(a, b, { jest: "equal", symmetric: true });
}

/** Under Vitest's `toStrictEqual`, classes, holes and bytes count inside a matcher too. */
function equalStrictly(a: unknown, b: unknown): boolean | undefined {
  if (!isObject(a) || !isObject(b) || isMatcher(a) || isMatcher(b)) return undefined;
  const isDecidedHere = a.constructor !== b.constructor || Symbol.iterator in a ||
    typeOf(a).kind === "buffer";
  return isDecidedHere ? equalForMatcher(a, b, { jest: "strict", symmetric: true }) : undefined;
}

function* walkOne(pair: Pair): Walk {
  return yield pair;
}
