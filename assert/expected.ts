/** The types of what checks take and give. */

import type { Matcher } from "./matcher.ts";

/** Put before a check's own message. A function is called only on failure. */
export type Message = string | (() => string);

/** A `T` in which a matcher may stand for the whole or for any part. */
export type Expected<T> =
  | T
  | Unbranded<T>
  | Matcher<T>
  | {
    asymmetricMatch(value: unknown): boolean;
  }
  | (T extends Uint8Array ? Uint8Array
    : Required<T> extends { "~comparedAs": infer Visible }
      ? { readonly [Key in keyof Visible]: Expected<Visible[Key]> }
    : T extends Indivisible ? never
    : T extends readonly (infer Item)[] ? readonly Expected<Item>[]
    : T extends ReadonlyMap<infer Key, infer Value> ? ReadonlyMap<Expected<Key>, Expected<Value>>
    : T extends ReadonlySet<infer Item> ? ReadonlySet<Expected<Item>>
    : T extends object ? { readonly [Key in keyof T]: Expected<T[Key]> }
    : never);

/**
 * Marks a type whose further members are not enumerable, so that a `Visible` can equal it.
 *
 * @internal
 */
export type ComparedAs<Visible> = { readonly "~comparedAs"?: Visible };

/** The plain type of a branded string or number, which has no literals of its own. */
export type Unbranded<T> = T extends string ? (keyof T extends keyof string ? never : string)
  : T extends number ? (keyof T extends keyof number ? never : number)
  : never;

/**
 * Values that have no parts for a matcher to stand for.
 *
 * @internal
 */
export type Indivisible =
  | ((...args: never) => unknown)
  | Date
  | RegExp
  | PromiseLike<unknown>
  | ArrayBufferView
  | string
  | number
  | bigint
  | boolean
  | symbol;

/** Some of the properties of a `T`, at any depth. */
export type Subset<T> =
  | Expected<T>
  | (T extends Indivisible ? never
    : T extends readonly (infer Item)[] ? readonly Subset<Item>[]
    : T extends object ? { readonly [Key in keyof T]?: Subset<T[Key]> }
    : never);

/** What a container of type `T` can contain. */
export type Part<T> = unknown extends T ? unknown
  : T extends string ? string
  : T extends Uint8Array | ArrayBufferLike | DataView
    ? Uint8Array | ArrayBufferLike | DataView | number
  : T extends Headers | URLSearchParams | FormData ? T | Record<string, Expected<string | Blob>>
  : T extends ReadonlyMap<infer Key, infer Value> ? ReadonlyMap<Expected<Key>, Expected<Value>>
  : T extends Iterable<infer Item> ? Expected<Item> | readonly Expected<Item>[]
  : T extends object ? Subset<T>
  : never;

/** Several things to look for in a `T`: substrings of a string, or items of a collection. */
export type Parts<T> = unknown extends T ? Iterable<unknown> & object
  : T extends string ? Iterable<string> & object
  : T extends Iterable<infer Item> ? Iterable<Expected<Item>> & object
  : never;

/** What a `T` can be ordered against. */
export type Comparable<T> = T extends Date ? Date : T extends number | bigint ? number | bigint
: unknown extends T ? number | bigint | Date
: never;

/** Any class whose instances are `T`, even one with a private constructor. */
// deno-lint-ignore ban-types
export type Class<T> = Function & { prototype: T };

/** Any function or class. */
export type Callable = ((...args: never) => unknown) | (abstract new (...args: never) => unknown);

/** The arguments of a function, by any of its last four overloads, or else of a class. */
export type ArgumentsOf<F> = F extends {
  (...args: infer A): unknown;
  (...args: infer B): unknown;
  (...args: infer C): unknown;
  (...args: infer D): unknown;
} ? A | B | C | D | (F extends abstract new (...args: infer Args) => unknown ? Args : never)
  : F extends abstract new (...args: infer Args) => unknown ? Args
  : unknown extends F ? unknown[]
  : never;

/** The arguments of a call of `F`, where a matcher may stand for any of them or for any part. */
export type ExpectedArguments<F> = ArgumentsOf<F> extends infer Args
  ? Args extends unknown[] ? { [Index in keyof Args]: Expected<Args[Index]> } : never
  : never;

/** Part of an error's message, a pattern for it, an equal error, some of its fields, or a matcher. */
export type ExpectedError = string | RegExp | Error | Matcher<never> | Record<string, unknown>;

/** Collects the blocks of `anyOf`. */
export interface AnyOf {
  /** Adds a block, sync or async. It fails by throwing, or by returning `false`. */
  test<Result>(block: (() => Result) & Decisive<Result>): void;
}

/**
 * Refuses a result such as that of `(user) => user.admin`, whose `undefined` would look like a
 * block that passed its checks.
 */
export type Decisive<Result> = [Awaited<Result>] extends [void] ? unknown
  : unknown extends Result ? unknown
  : undefined extends Awaited<Result> ? "Return true or false, never undefined"
  : unknown;

/** A promise of `Value` if `Result` is a promise. */
export type AsyncLike<Result, Value> = [Result] extends [never] ? Value
  : Result extends PromiseLike<unknown> ? Promise<Value>
  : Value;

/** What a check returns: its value on `must`, and whether it held on `should`. */
export type Gives<Face, Value = void> = Face extends "should" ? boolean : Value;
