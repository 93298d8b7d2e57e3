/**
 * Assertions, soft assertions, a Jest-style `expect` and asymmetric matchers, with deep equality
 * and diffs. They work in any test runner.
 *
 * @example
 * ```ts
 * import { expect, match, must } from "@testcase/testcase/assert";
 *
 * const user = { id: crypto.randomUUID(), roles: new Set(["admin"]) };
 * must.equal(user, { id: match.any(String), roles: new Set(["admin"]) });
 * expect(user.roles).not.toContain("guest");
 * ```
 *
 * @module
 */

import type { AssertionError } from "./assertion_error.ts";
import type { Expect } from "./expect_types.ts";
import { createExpect, createMust, createShould } from "./faces.ts";
import { requireFunction } from "./misuse.ts";
import type { Must, Should } from "./types.ts";

export { AssertionError } from "./assertion_error.ts";
export { registerEquality } from "./equality/registry.ts";
export type { Expect, Expectation } from "./expect_types.ts";
export type {
  AnyOf,
  ArgumentsOf,
  AsyncLike,
  Callable,
  Class,
  Comparable,
  Decisive,
  Expected,
  ExpectedArguments,
  ExpectedError,
  Gives,
  Message,
  Part,
  Parts,
  Subset,
  Unbranded,
} from "./expected.ts";
export { type Match, match } from "./match.ts";
export type { Matcher } from "./matcher.ts";
export { softly } from "./softly.ts";
export type { Checks, Must, Should } from "./types.ts";

/**
 * Checks that throw an {@linkcode AssertionError} when they fail. The actual value comes first.
 *
 * @example
 * ```ts
 * import { must } from "@testcase/testcase/assert";
 *
 * must.containsExactly("b,a".split(","), ["a", "b"]);
 * const error = must.throws(() => JSON.parse("{"), SyntaxError);
 * must.notEmpty(error.message);
 * ```
 */
export const must: Must = createMust();

/**
 * The checks of {@linkcode must} in fluent form, each with a negation.
 *
 * @example
 * ```ts
 * import { expect } from "@testcase/testcase/assert";
 *
 * expect([3, 1, 2].toSorted()).toEqual([1, 2, 3]);
 * expect("tea", "the order").not.toMatch(/coffee/);
 * await expect(Promise.reject(new RangeError("sold out"))).toReject(RangeError);
 * ```
 */
export const expect: Expect = createExpect();

/**
 * Makes soft assertions that give each failure to `report` and return whether they held. Misuse is
 * still thrown, as a `TypeError`.
 *
 * @example
 * ```ts
 * import { asserter, must } from "@testcase/testcase/assert";
 *
 * const warnings: string[] = [];
 * const check = asserter((error) => warnings.push(error.message));
 * check.less(120, 100);
 * must.equal(warnings, ["Expected 120 to be less than 100."]);
 * ```
 */
export function asserter(report: (error: AssertionError) => void): Should {
  return createShould(requireFunction("asserter: the argument", report));
}

/**
 * Compiles only if `Sub` has all that `Super` requires. It does nothing at run time.
 *
 * @example
 * ```ts
 * import { assertExtends } from "@testcase/testcase/assert";
 *
 * assertExtends<Map<string, number>, Iterable<[string, number]>>();
 * ```
 */
export function assertExtends<Sub extends Super, Super>(): void {}
