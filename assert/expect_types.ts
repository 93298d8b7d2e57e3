/** The checks, as `expect` offers them. */

import type {
  CustomAsymmetricMatchers,
  CustomChecks,
  CustomMatcherContext,
  CustomMatchers,
} from "./custom/protocol.ts";
import type {
  AsyncLike,
  Class,
  Comparable,
  Decisive,
  Expected,
  ExpectedArguments,
  ExpectedError,
  Message,
  Part,
  Parts,
  Unbranded,
} from "./expected.ts";
import type { Matcher } from "./matcher.ts";

/** Starts a fluent check, which throws when it fails. `Custom` has the checks that were added. */
export interface Expect<Custom = unknown> {
  /** The checks on a value. The message is put before that of a failure. */
  <T>(
    actual: T,
    message?: Message,
  ): unknown extends Custom ? Expectation<T> : Expectation<T> & Custom & { readonly not: Custom };

  /**
   * Adds matchers in Jest's form, such as those of jest-dom and jest-extended, to every `expect` in
   * the process. Returns this `expect`, typed with them.
   *
   * @example
   * ```ts
   * import { expect as plain } from "@testcase/testcase/assert";
   *
   * const expect = plain.extend({
   *   toBeMultipleOf(actual: number, factor: number) {
   *     const message = () => `Expected ${actual} ${this.isNot ? "not " : ""}to divide by ${factor}.`;
   *     return { pass: actual % factor === 0, message };
   *   },
   * });
   *
   * expect(7).not.toBeMultipleOf(2);
   * expect({ eggs: 12 }).toEqual({ eggs: expect.toBeMultipleOf(6) });
   * ```
   */
  extend<Matchers extends CustomMatchers>(
    matchers: Matchers & ThisType<CustomMatcherContext>,
  ): ExtendedExpect<Custom & CustomChecks<Matchers>>;
  /** Adds the matchers of a module, as in `import * as matchers from "jest-extended"`. */
  extend<Module extends object>(
    module: Module,
  ): ExtendedExpect<
    Custom & CustomChecks<Module extends { default: infer Inner } ? Inner & Module : Module>
  >;
}

/**
 * An `expect` that also makes matchers for expected values from its custom checks.
 *
 * @internal
 */
export type ExtendedExpect<Custom> =
  & Expect<Custom>
  & CustomAsymmetricMatchers<Custom>
  & { readonly not: CustomAsymmetricMatchers<Custom> };

/** The checks on a value of type `T`. Each names the check of `must` that it is. */
export interface Expectation<T> {
  /** The same checks, negated. They return nothing of use. */
  readonly not: Omit<Expectation<T>, "not">;

  /** `equal`: deeply equal, prototypes included. */
  toEqual(expected: Expected<T>): void;
  /** `same`: one and the same, by `Object.is`. */
  toBe(expected: T | Unbranded<T>): void;
  /**
   * `equal`, except that 0 is not -0 and a null prototype is not plain. Errors need the same class,
   * name, message and fields, and the cause that is expected, if any.
   */
  toStrictEqual(expected: Expected<T>): void;
  /** `equalJson`: the same JSON data. */
  toEqualJson(expected: unknown): void;
  /** `equalLoose`: a number equals its bigint, and text its UTF-8 bytes. */
  toEqualLoose(expected: unknown): void;
  /** `equalFold`: equal but for case. */
  toEqualFold(expected: string): void;

  /** `true`: not merely truthy. */
  toBeTrue(): void;
  /** `false`: not merely falsy. */
  toBeFalse(): void;
  /** `ok`: truthy. */
  toBeTruthy(): void;
  /** The negation of `ok`. */
  toBeFalsy(): void;
  /** `nil`: null or undefined. */
  toBeNil(): void;
  /** `same` as null. */
  toBeNull(): void;
  /** `same` as undefined. */
  toBeUndefined(): void;
  /** `notSame` as undefined. Null is defined. */
  toBeDefined(): void;
  /** `same` as NaN. */
  toBeNaN(): void;
  /** `empty`: a string, collection or plain object with nothing in it. */
  toBeEmpty(): void;
  /** `length`: of a string, collection or plain object. */
  toHaveLength(length: number): void;
  /** `instanceOf`: returns the value. */
  toBeInstanceOf<Instance>(type: Class<Instance>): Instance;
  /** `hasMethods`: own or inherited. */
  toHaveMethods(names: readonly (string | symbol)[]): void;

  /** `greater`. */
  toBeGreaterThan(bound: Comparable<T>): void;
  /** `greaterOrEqual`. */
  toBeGreaterThanOrEqual(bound: Comparable<T>): void;
  /** `less`. */
  toBeLessThan(bound: Comparable<T>): void;
  /** `lessOrEqual`. */
  toBeLessThanOrEqual(bound: Comparable<T>): void;
  /**
   * `closeTo`: at most `tolerance` apart (in ms for dates). For numbers, write a whole tolerance as
   * `{ tolerance: 2 }`, since other libraries take a bare 2 as a count of digits.
   */
  toBeCloseTo(
    expected: Comparable<T>,
    tolerance: number | bigint | { tolerance: number | bigint },
  ): void;

  /** `matches`: the pattern occurs in the text. */
  toMatch(pattern: RegExp): void;
  /** `startsWith`. */
  toStartWith(start: string): void;
  /** `endsWith`. */
  toEndWith(end: string): void;

  /** `contains`: a substring, bytes, an item, several items, some entries or a nested subset. */
  toContain(part: Part<T>): void;
  /** `contains` one item. As in Jest, classes and undefined properties do not count. */
  toContainEqual(item: unknown): void;
  /** `contains` a nested subset. As in Jest, it may be an array or an instance too. */
  toMatchObject(subset: object): void;
  /**
   * `contains` a property, own or inherited, at a path such as `"items[0].name"` or
   * `["a.b", 0]`. A value is compared as by `toContainEqual`.
   */
  toHaveProperty(path: string | readonly PropertyKey[], value?: unknown): void;
  /** `containsAll`. */
  toContainAll(parts: Parts<T>): void;
  /** `containsAny`. */
  toContainAny(parts: Parts<T>): void;
  /** `containsExactly`: just these items, each as often, in any order. */
  toContainExactly(items: Parts<T>): void;
  /** `containsInOrder`: others may come between. */
  toContainInOrder(parts: Parts<T>): void;
  /** `unique`: no two items are deeply equal. */
  toBeUnique(): void;

  /** `throws` an instance of the class, and returns it. */
  toThrow<E>(type: Class<E>): E;
  /** `throws` what the matcher accepts, such as `match.error`, and returns it. */
  toThrow<E extends Error>(matcher: Matcher<E>): E;
  /** `throws`, and returns the error. Under `not` it takes no argument. */
  toThrow(expected?: ExpectedError): unknown;
  /** `rejects` with an instance of the class, and resolves to it. */
  toReject<E>(type: Class<E>): Promise<E>;
  /** `rejects` with what the matcher accepts, and resolves to it. */
  toReject<E extends Error>(matcher: Matcher<E>): Promise<E>;
  /** `rejects`, and resolves to the error. Under `not` it takes no argument. */
  toReject(expected?: ExpectedError): Promise<unknown>;
  /** `resolves`, to the value. */
  toResolve(): Promise<Awaited<T extends (...args: never) => infer Result ? Result : T>>;
  /** `errorIs`: is or wraps an equal error. */
  toBeError(expected: unknown): void;
  /** `errorAs`: is or wraps an instance of the class, and returns that one. */
  toBeErrorOf<E>(type: Class<E>): E;
  /** `errorContains`: is or wraps an error whose message holds the text or pattern. */
  toContainError(text: string | RegExp): void;

  /** `called`: the spy was called at least once. */
  toHaveBeenCalled(): void;
  /** `calledTimes`. */
  toHaveBeenCalledTimes(count: number): void;
  /** `calledWith`: some call had just these arguments. */
  toHaveBeenCalledWith(...args: ExpectedArguments<T>): void;
  /** `calledWith`, for the last call alone. */
  toHaveBeenLastCalledWith(...args: ExpectedArguments<T>): void;

  /** `oneOf`: the check passes for some item. */
  toHaveOneThat<Result>(
    check:
      & ((item: T extends Iterable<infer Item> ? Item : unknown, index: number) => Result)
      & Decisive<Result>,
  ): AsyncLike<Result, void>;
  /** `anyOf`: one of the blocks passes, given the value. Await the result if a block is async. */
  toPassAnyOf(blocks: readonly ((actual: T) => unknown)[]): void | Promise<void>;

  /** `within`: the function or promise ends within `ms` real milliseconds. Gives its result. */
  toFinishWithin(
    ms: number,
  ): Promise<Awaited<T extends (...args: never) => infer Result ? Result : T>>;

  /** `that`: the matcher accepts the value. */
  to(matcher: Matcher<T>): void;
}
