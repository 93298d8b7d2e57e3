/** The checks, as `must` and `should` offer them. */

import type {
  AnyOf,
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
  Unbranded,
} from "./expected.ts";
import type { Matcher } from "./matcher.ts";

/** Checks that throw an `AssertionError` when they fail. Some return the value that they narrowed. */
export interface Must extends Checks<"must"> {}

/** Checks that report a failure, carry on, and return whether they held. */
export interface Should extends Checks<"should"> {}

/** Every check. The actual value comes first, and an optional message last. */
export interface Checks<Face extends "must" | "should"> {
  /** The values are deeply equal, prototypes included. */
  equal<T>(actual: T, expected: NoInfer<Expected<T>>, message?: Message): Gives<Face>;
  /** The values are not deeply equal. */
  notEqual<T>(actual: T, expected: NoInfer<Expected<T>>, message?: Message): Gives<Face>;
  /** The values are one and the same, by `Object.is`. */
  same<T>(actual: T, expected: NoInfer<T | Unbranded<T>>, message?: Message): Gives<Face>;
  /** The values are not one and the same. */
  notSame<T>(actual: T, expected: NoInfer<T | Unbranded<T>>, message?: Message): Gives<Face>;
  /** Both hold the same JSON data. A string or bytes are parsed; a value is taken as it is sent. */
  equalJson(actual: unknown, expected: unknown, message?: Message): Gives<Face>;
  /** Like `equal`, but a number equals its bigint and text equals its UTF-8 bytes. */
  equalLoose(actual: unknown, expected: unknown, message?: Message): Gives<Face>;
  /** The texts are equal but for case. */
  equalFold(actual: string, expected: string, message?: Message): Gives<Face>;

  /** The value is `true`, and not merely truthy. */
  true(actual: unknown, message?: Message): Gives<Face>;
  /** The value is `false`, and not merely falsy. */
  false(actual: unknown, message?: Message): Gives<Face>;
  /** The value is truthy. */
  ok(actual: unknown, message?: Message): Gives<Face>;
  /** The value is null or undefined. */
  nil(actual: unknown, message?: Message): Gives<Face>;
  /** The value is neither null nor undefined. `must` returns it. */
  notNil<T>(actual: T, message?: Message): Gives<Face, NonNullable<T>>;
  /** A string, collection or plain object has nothing in it. */
  empty(actual: string | object, message?: Message): Gives<Face>;
  /** A string, collection or plain object has something in it. */
  notEmpty(actual: string | object, message?: Message): Gives<Face>;
  /** A string has so many UTF-16 units, a collection so many items, a plain object so many keys. */
  length(actual: string | object, length: number, message?: Message): Gives<Face>;
  /** The value is an instance of the class. `must` returns it. */
  instanceOf<T>(actual: unknown, type: Class<T>, message?: Message): Gives<Face, T>;
  /** The value has a method by each of these names, own or inherited. */
  hasMethods(actual: unknown, names: readonly (string | symbol)[], message?: Message): Gives<Face>;

  /** `actual > bound`. */
  greater<T extends number | bigint | Date>(
    actual: T,
    bound: Comparable<T>,
    message?: Message,
  ): Gives<Face>;
  /** `actual >= bound`. */
  greaterOrEqual<T extends number | bigint | Date>(
    actual: T,
    bound: Comparable<T>,
    message?: Message,
  ): Gives<Face>;
  /** `actual < bound`. */
  less<T extends number | bigint | Date>(
    actual: T,
    bound: Comparable<T>,
    message?: Message,
  ): Gives<Face>;
  /** `actual <= bound`. */
  lessOrEqual<T extends number | bigint | Date>(
    actual: T,
    bound: Comparable<T>,
    message?: Message,
  ): Gives<Face>;
  /** The values are at most `tolerance` apart, which for dates is in milliseconds. */
  closeTo<T extends number | bigint | Date>(
    actual: T,
    expected: Comparable<T>,
    tolerance: number | bigint,
    message?: Message,
  ): Gives<Face>;

  /** The pattern occurs in the text. Its `lastIndex` is neither read nor changed. */
  matches(actual: string, pattern: RegExp, message?: Message): Gives<Face>;
  /** The pattern does not occur in the text. */
  notMatches(actual: string, pattern: RegExp, message?: Message): Gives<Face>;
  /** The text starts with `start`. */
  startsWith(actual: string, start: string, message?: Message): Gives<Face>;
  /** The text ends with `end`. */
  endsWith(actual: string, end: string, message?: Message): Gives<Face>;

  /**
   * The value holds a substring, a run of bytes, an equal item, several items, some entries of a
   * Map or Headers, or a nested subset of an object.
   */
  contains<T>(actual: T, part: NoInfer<Part<T>>, message?: Message): Gives<Face>;
  /** The value does not hold the part. Of several items or entries, it holds none. */
  notContains<T>(actual: T, part: NoInfer<Part<T>>, message?: Message): Gives<Face>;
  /** Each of the items, or substrings, is there. */
  containsAll<T>(actual: T, parts: NoInfer<Parts<T>>, message?: Message): Gives<Face>;
  /** At least one of the items, or substrings, is there. */
  containsAny<T>(actual: T, parts: NoInfer<Parts<T>>, message?: Message): Gives<Face>;
  /** The collection has just these items, each as often, in any order. */
  containsExactly<T>(actual: T, items: NoInfer<Parts<T>>, message?: Message): Gives<Face>;
  /** The items, or substrings, are there in this order. Others may come between. */
  containsInOrder<T>(actual: T, parts: NoInfer<Parts<T>>, message?: Message): Gives<Face>;
  /** No two items are deeply equal. */
  unique(actual: Iterable<unknown> & object, message?: Message): Gives<Face>;

  /** The function throws an instance of the class. `must` returns it. */
  throws<E>(call: () => unknown, type: Class<E>, message?: () => string): Gives<Face, E>;
  /**
   * The function throws an instance of the class.
   *
   * @deprecated The text is only a label, and is not looked for in the error. To check the message
   * too, write `throws(call, match.error(Class, text))`.
   */
  throws<E>(call: () => unknown, type: Class<E>, label: Message | undefined): Gives<Face, E>;
  /** The function throws what the matcher accepts, such as `match.error`. `must` returns it. */
  throws<E extends Error>(
    call: () => unknown,
    matcher: Matcher<E>,
    message?: Message,
  ): Gives<Face, E>;
  /** The function throws; a string or RegExp must occur in the message. `must` returns the error. */
  throws(call: () => unknown, expected?: ExpectedError, message?: Message): Gives<Face, unknown>;
  /** The function returns. `must` returns its result. */
  notThrows<T>(call: () => T, message?: Message): Gives<Face, T>;
  /** The promise rejects with an instance of the class. `must` resolves to it. */
  rejects<E>(
    promise: PromiseLike<unknown> | (() => PromiseLike<unknown>),
    type: Class<E>,
    message?: () => string,
  ): Promise<Gives<Face, E>>;
  /**
   * The promise rejects with an instance of the class.
   *
   * @deprecated The text is only a label, and is not looked for in the error. To check the message
   * too, write `rejects(promise, match.error(Class, text))`.
   */
  rejects<E>(
    promise: PromiseLike<unknown> | (() => PromiseLike<unknown>),
    type: Class<E>,
    label: Message | undefined,
  ): Promise<Gives<Face, E>>;
  /** The promise rejects with what the matcher accepts. `must` resolves to it. */
  rejects<E extends Error>(
    promise: PromiseLike<unknown> | (() => PromiseLike<unknown>),
    matcher: Matcher<E>,
    message?: Message,
  ): Promise<Gives<Face, E>>;
  /** The promise rejects; `expected` is as for `throws`. `must` resolves to the error. */
  rejects(
    promise: PromiseLike<unknown> | (() => PromiseLike<unknown>),
    expected?: ExpectedError,
    message?: Message,
  ): Promise<Gives<Face, unknown>>;
  /** The promise resolves. `must` resolves to its value. */
  resolves<T>(
    promise: PromiseLike<T> | (() => PromiseLike<T>),
    message?: Message,
  ): Promise<Gives<Face, T>>;
  /** The error, or one that it wraps as `cause` or in `errors`, equals `expected`. */
  errorIs(error: unknown, expected: unknown, message?: Message): Gives<Face>;
  /** The error, or one that it wraps, is an instance of the class. `must` returns that one. */
  errorAs<E>(error: unknown, type: Class<E>, message?: Message): Gives<Face, E>;
  /** The message of the error, or of one that it wraps, holds the text or pattern. */
  errorContains(error: unknown, text: string | RegExp, message?: Message): Gives<Face>;

  /** The spy was called at least once. The spies of other libraries work too. */
  called(spy: Callable, message?: Message): Gives<Face>;
  /** The spy was never called. */
  notCalled(spy: Callable, message?: Message): Gives<Face>;
  /** The spy was called just so many times. */
  calledTimes(spy: Callable, count: number, message?: Message): Gives<Face>;
  /** Some call had just these arguments, as they were at the call. They may hold matchers. */
  calledWith<F extends Callable>(
    spy: F,
    args: NoInfer<Readonly<ExpectedArguments<F>>>,
    message?: Message,
  ): Gives<Face>;
  /** Each spy had a call after that of the one before it. Other calls may come between. */
  calledInOrder(spies: readonly Callable[], message?: Message): Gives<Face>;

  /** The check passes for some item. It fails by throwing, or by returning `false`. */
  oneOf<T, Result>(
    items: Iterable<T> & object,
    check: ((item: T, index: number) => Result) & Decisive<Result>,
    message?: Message,
  ): AsyncLike<Result, Gives<Face>>;
  /** One of the blocks given to `any.test` passes. Await the result if a block is async. */
  anyOf(define: (any: AnyOf) => unknown, message?: Message): Gives<Face> | Promise<Gives<Face>>;

  /** The work ends within `ms` real milliseconds, or its signal aborts. `must` gives its result. */
  within<T>(
    ms: number,
    work: PromiseLike<T> | ((signal: AbortSignal) => T | PromiseLike<T>),
    message?: Message,
  ): Promise<Gives<Face, T>>;
  /** The work is still going on after `ms` real milliseconds. Then its signal aborts. */
  notWithin(
    ms: number,
    work: PromiseLike<unknown> | ((signal: AbortSignal) => unknown),
    message?: Message,
  ): Promise<Gives<Face>>;

  /** The matcher accepts the value. */
  that<T>(actual: T, matcher: NoInfer<Matcher<T>>, message?: Message): Gives<Face>;
  /** Fails with this message. */
  fail(message: Message): Gives<Face, never>;
}
