// deno-lint-ignore-file no-explicit-any

import { callUserCode } from "../core/caller.ts";
import { isObject } from "../internal/values/kinds.ts";
import { shorten, visible } from "../internal/printable.ts";
import { describeIssues, isStandardSchema, validate } from "../internal/values/standard_schema.ts";
import { amountOf, distance, requireAmount, requireTolerance } from "./checks/order.ts";
import { mentions, requirePattern, requireRegExp, search } from "./checks/text.ts";
import { nameOf } from "./checks/values.ts";
import { explainDifference } from "./diff/explain.ts";
import { indent, print } from "./diff/print.ts";
import { Comparer } from "./equality/comparer.ts";
import { isBytes } from "./equality/loose.ts";
import { doubt, watchDoubts } from "./doubt.ts";
import type { Class } from "./expected.ts";
import { readJson } from "./json/read.ts";
import { type Matcher, ValueMatcher } from "./matcher.ts";
import {
  isAsyncFunction,
  Misuse,
  requireAnswer,
  requireClass,
  requireFunction,
  requireString,
  Undecided,
  wrongKind,
} from "./misuse.ts";

/** The ways to make a matcher. */
export interface Match {
  /** Anything but null and undefined. */
  any(): Matcher<any>;
  /** An instance of the class, or a primitive of it, as in `match.any(String)`. */
  any<Type extends { prototype: unknown }>(
    type: Type,
  ): Matcher<
    Type extends StringConstructor ? string
      : Type extends NumberConstructor ? number
      : Type extends BooleanConstructor ? boolean
      : Type extends BigIntConstructor ? bigint
      : Type extends SymbolConstructor ? symbol
      : Type extends ObjectConstructor | ArrayConstructor | FunctionConstructor ? any
      : Type extends { prototype: infer Instance } ? Instance
      : never
  >;
  /** A string in which the pattern occurs. */
  regexp(pattern: RegExp): Matcher<string>;
  /** A number or bigint at most `tolerance` away. */
  closeTo(expected: number | bigint, tolerance: number | bigint): Matcher<number> & Matcher<bigint>;
  /** A date at most `tolerance` milliseconds away. */
  closeTo(expected: Date, tolerance: number): Matcher<Date>;
  /** JSON text, or its bytes, with the same data as `expected`, which is as for `equalJson`. */
  json(expected: unknown): Matcher<string> & Matcher<Uint8Array>;
  /** An instance of the class, whose message holds the text or pattern if one is given. */
  error<E>(type: Class<E>, text?: string | RegExp): Matcher<E>;
  /** What a Standard Schema accepts, such as one of Zod, Valibot or ArkType. It must be sync. */
  schema(schema: { readonly "~standard": { readonly validate: unknown } }): Matcher<any>;
  /** A value for which the predicate returns true. The description is shown on failure. */
  satisfies<T = any>(description: string, predicate: (value: T) => boolean): Matcher<T>;
  /** A value that the matcher does not accept. */
  not(matcher: Matcher<any>): Matcher<any>;
}

/** By prototype, which a stub of such a class shares with it. */
const PRIMITIVES: unknown[] = [String, Number, Boolean, BigInt, Symbol].map((type) =>
  type.prototype
);

/**
 * Matchers, which stand anywhere inside an expected value.
 *
 * @example
 * ```ts
 * import { match, must } from "@testcase/testcase/assert";
 *
 * const order = { id: crypto.randomUUID(), total: 0.1 + 0.2, placed: new Date() };
 * must.equal(order, {
 *   id: match.regexp(/^[0-9a-f-]{36}$/),
 *   total: match.closeTo(0.3, 1e-9),
 *   placed: match.any(Date),
 * });
 * ```
 */
export const match: Match = {
  any(...args: unknown[]): Matcher {
    if (args.length === 0) {
      return new ValueMatcher(
        () => "match.any()",
        (value) => value !== undefined && value !== null,
      );
    }
    const type = requireClass("match.any: the argument", args[0]);
    const test = (value: unknown): boolean => {
      if (type === Object) return isObject(value);
      if (type === Array) return Array.isArray(value);
      return (PRIMITIVES.includes(type.prototype) ? Object(value) : value) instanceof type;
    };
    return new ValueMatcher(() => `match.any(${nameOf(type)})`, test);
  },

  regexp(pattern: RegExp): Matcher {
    requireRegExp(pattern);
    return new ValueMatcher(
      () => `match.regexp(${print(pattern)})`,
      (value) => typeof value === "string" && search(value, pattern) >= 0,
    );
  },

  closeTo(expected: unknown, tolerance: unknown): Matcher {
    const target = requireAmount("match.closeTo: the expected value", expected);
    if (Number.isNaN(target)) throw new Misuse(`match.closeTo: nothing is close to ${expected}.`);
    const most = requireTolerance(tolerance);
    const read = (value: unknown) =>
      isObject(value) === isObject(expected) ? amountOf(value) : undefined;
    const whyNot = (value: unknown): string | undefined =>
      Number.isNaN(read(value)) ? `${print(value)} has no distance to anything.` : undefined;
    return new ValueMatcher(() => `match.closeTo(${print(expected)}, ${most})`, (value) => {
      const amount = read(value);
      if (Number.isNaN(amount)) return doubt(whyNot(value)!);
      return amount !== undefined && distance(amount, target) <= most;
    }, whyNot);
  },

  json(expected: unknown): Matcher {
    const wanted = orElse(() => readJson("expected", expected), (error) => {
      throw new Misuse(`match.json: ${error.message}`);
    });
    return new ValueMatcher(() => `match.json(${print(wanted)})`, (value) => {
      if (typeof value !== "string" && !isBytes(value)) {
        return doubt(`${print(value)} is neither text nor bytes, so match.json cannot read it.`);
      }
      // Parsed JSON is never undefined.
      const found = orElse(() => readJson("actual", value), (error) => void doubt(error.message));
      return found !== undefined && new Comparer().equal(found, wanted);
    }, (value) => {
      if (typeof value !== "string" && !isBytes(value)) return "It is neither text nor bytes.";
      return orElse(() => {
        const difference = new Comparer().difference(readJson("actual", value), wanted);
        return difference && explainDifference("Expected the JSON to be equal", difference);
      }, (error) => error.message);
    });
  },

  error(given: unknown, text?: unknown): Matcher {
    const type = requireClass("match.error: the first argument", given);
    const wanted = text === undefined ? undefined : requirePattern(text);
    return new ValueMatcher(
      () => `match.error(${nameOf(type)}${wanted ? `, ${print(wanted)}` : ""})`,
      (value) => value instanceof type && (!wanted || mentions(value, wanted)),
    );
  },

  schema(schema: unknown): Matcher {
    if (!isStandardSchema(schema)) {
      const wanted = "a Standard Schema (for a JSON Schema, give a validator to match.satisfies)";
      throw wrongKind("match.schema: the argument", wanted, schema);
    }
    const issuesOf = (value: unknown) =>
      validate(schema, value, (problem) => new Misuse(`match.schema: ${problem}`)).issues;
    return new ValueMatcher(
      () => `match.schema(<${schema["~standard"].vendor}>)`,
      (value) => !issuesOf(value),
      (value) => `The schema says:\n${indent(describeIssues(issuesOf(value) ?? []).join("\n"))}`,
    );
  },

  satisfies(description: string, predicate: unknown): Matcher {
    requireString("match.satisfies: the description", description);
    const test = requireFunction("match.satisfies: the predicate", predicate);
    if (isAsyncFunction(test)) {
      throw new Misuse("match.satisfies: the predicate is async. Await what it needs first.");
    }
    return new ValueMatcher(
      () => `<${visible(shorten(description, 200))}>`,
      (value) =>
        requireAnswer("the predicate of match.satisfies", callUserCode(test, undefined, [value])),
    );
  },

  not(given: unknown): Matcher {
    const matcher = ValueMatcher.from(given);
    if (!matcher) throw wrongKind("match.not: the argument", "a matcher", given);
    return new ValueMatcher(
      () => `match.not(${matcher.description})`,
      (value, testers) => {
        const { result, doubt: reason } = watchDoubts(() => matcher.matches(value, testers));
        return !result && (reason === undefined || doubt(reason));
      },
      (value) => matcher.doubtAbout(value),
    );
  },
};

function orElse<T>(read: () => T, onBadJson: (error: Undecided) => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof Undecided) return onBadJson(error);
    throw error;
  }
}
