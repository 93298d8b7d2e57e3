/** Jest's protocol for custom matchers, as types. */

// deno-lint-ignore-file no-explicit-any -- Each matcher knows the types of its own arguments.

/**
 * What a custom matcher returns. `message` is for the failure of the check or of its negation.
 *
 * @internal
 */
export interface CustomMatcherResult {
  pass: boolean;
  message?: string | (() => string);
  /** With `expected`, as in Vitest, for a diff below the message. */
  actual?: unknown;
  expected?: unknown;
}

/**
 * Says whether two values are equal, or gives undefined to leave it to the other rules.
 *
 * @internal
 */
export type EqualityTester = (a: any, b: any, testers: EqualityTester[]) => boolean | undefined;

/**
 * The `this` of a custom matcher.
 *
 * @internal
 */
export interface CustomMatcherContext {
  isNot: boolean;
  /** Always empty, since there is no `resolves` or `rejects` modifier. */
  promise: string;
  expand: boolean;
  /** Empty. The rules of `registerEquality` apply without being passed on. */
  customTesters: EqualityTester[];
  /** As `toContainEqual` compares, or with `isStrict` as `toStrictEqual` does. */
  equals(a: unknown, b: unknown, testers?: EqualityTester[], isStrict?: boolean): boolean;
  /** Does nothing: a failure is always thrown. */
  dontThrow(): void;
  /** The functions of `jest-matcher-utils`. They print as this library does, without colour. */
  utils: Record<CustomMatcherUtilName, (...args: any[]) => any>;
}

/**
 * The names in a custom matcher's `this.utils`.
 *
 * @internal
 */
export type CustomMatcherUtilName =
  | `${"EXPECTED" | "RECEIVED" | "DIM" | "INVERTED"}_COLOR`
  | `ensure${"ActualIsNumber" | "ExpectedIsNumber" | "ExpectedIsNonNegativeInteger"}`
  | `ensure${"NoExpected" | "Numbers"}`
  | `print${"Expected" | "Received" | "WithType" | "DiffOrStringify"}`
  | `matcher${"Hint" | "ErrorMessage"}`
  | `${"iterable" | "subset"}Equality`
  | "BOLD_WEIGHT"
  | "diff"
  | "getLabelPrinter"
  | "highlightTrailingWhitespace"
  | "pluralize"
  | "stringify";

/**
 * A matcher in Jest's form.
 *
 * @internal
 */
export type CustomMatcher = (
  this: CustomMatcherContext,
  actual: any,
  ...args: any[]
) => CustomMatcherResult | PromiseLike<CustomMatcherResult>;

/**
 * What `extend` takes. Packages type `this` as Jest's or Vitest's own, and a module's namespace has a
 * `default` too.
 *
 * @internal
 */
export type CustomMatchers = Record<
  string,
  ((actual: any, ...args: any[]) => unknown) | object | boolean
>;

/**
 * The checks that the matchers add. jest-extended types its matchers as those checks already, with
 * a result of `any`.
 *
 * @internal
 */
export type CustomChecks<Matchers> = 0 extends 1 & Matchers
  ? Record<string, (...args: any[]) => any>
  : {
    [
      Name in keyof Matchers as string extends Name ? never
        : Matchers[Name] extends (...args: never) => unknown ? Name
        : never
    ]: Matchers[Name] extends (...args: infer All) => infer Result
      ? 0 extends 1 & Result ? (...args: any[]) => any
      : (
        ...args: CustomArguments<Matchers[Name], All>
      ) => Result extends PromiseLike<unknown> ? Promise<void> : void
      : never;
  };

/**
 * The arguments after the actual value, by any of the last three overloads.
 *
 * @internal
 */
export type CustomArguments<F, All> = F extends {
  (actual: never, ...args: infer A): unknown;
  (actual: never, ...args: infer B): unknown;
  (actual: never, ...args: infer C): unknown;
} ? All extends [] ? [] : A | B | C
  : never;

/**
 * The same checks as matchers, to stand inside an expected value.
 *
 * @internal
 */
export type CustomAsymmetricMatchers<Checks> = {
  [Name in keyof Checks]: Checks[Name] extends (...args: infer Args) => unknown
    ? (...args: Args) => { asymmetricMatch(value: unknown): boolean }
    : never;
};
