/**
 * Turns a matcher in Jest's form into a check, and into a matcher for expected values.
 *
 * - `protocol.ts` has the types of that form.
 * - `context.ts` makes the matcher's `this`.
 * - `jest_mock.ts` lets it read spies.
 */

import { callUserCode } from "../../core/caller.ts";
import { isError } from "../../internal/errors.ts";
import { isObject, isThenable } from "../../internal/values/kinds.ts";
import type { Check } from "../checks/table.ts";
import type { CheckResult } from "../checks/verdict.ts";
import { print } from "../diff/print.ts";
import { doubt, watchDoubts } from "../doubt.ts";
import { ValueMatcher } from "../matcher.ts";
import { isPromise, Misuse, refusePromise, Undecided, wrongKind } from "../misuse.ts";
import { diffForMatcher, matcherContext } from "./context.ts";
import { withJestMocks } from "./jest_mock.ts";
import type { CustomMatcher, CustomMatcherResult } from "./protocol.ts";

/** What the namespace of a CommonJS module has besides its exports. */
const MODULE_KEYS = ["default", "__esModule", "module.exports"];

/** The matchers that `extend` was given, by name. */
export function readMatchers(given: unknown): [name: string, matcher: CustomMatcher][] {
  if (!isObject(given) || Array.isArray(given) || isThenable(given)) {
    throw wrongKind("expect.extend: the argument", "an object of matchers", given);
  }
  const entries = Object.entries(given).filter(([name]) => !MODULE_KEYS.includes(name));
  if (entries.length === 0) {
    const inner: unknown = Reflect.get(given, "default");
    if (isObject(inner) && inner !== given) return readMatchers(inner);
  }
  for (const [name, matcher] of entries) {
    if (typeof matcher !== "function") {
      throw wrongKind(`expect.extend: ${print(name)}`, "a function", matcher);
    }
    if (["not", "extend", "then"].includes(name) || name in Function.prototype) {
      throw new Misuse(`expect.extend: ${print(name)} cannot name a matcher. Choose another name.`);
    }
  }
  return entries;
}

/** The check for one side of `not`, since a matcher may decide by `this.isNot`. */
export function customCheck(name: string, matcher: CustomMatcher, isNot: boolean): Check {
  const judge: Check["judge"] = (actual, args) => {
    const values = [actual, ...args as unknown[]];
    const verdictOf = (result: unknown): CheckResult =>
      verdictOn(name, requireResult(result), values);
    const result = run(name, matcher, isNot, values);
    if (isThenable(result)) {
      return Promise.resolve(result).then(verdictOf, (error) => failWith(name, error));
    }
    const verdict = verdictOf(result);
    if (isNot && !verdict.holds && isPromise(actual)) {
      throw new Misuse("got a promise where a value is meant. Await it.");
    }
    return verdict;
  };
  return { judge, arity: 2, gathers: true, promises: "any" };
}

/** The form that stands inside an expected value, as in `{ age: expect.toBeWithin(1, 9) }`. */
export function customMatcher(
  name: string,
  matcher: CustomMatcher,
  isNot: boolean,
  args: unknown[],
): ValueMatcher {
  const ask = (actual: unknown): CustomMatcherResult => {
    const result = run(name, matcher, isNot, [actual, ...args]);
    refusePromise(`expect.${name}`, result, "Use it as a check, and await that.");
    return requireResult(result);
  };
  return new ValueMatcher(
    () => `expect.${isNot ? "not." : ""}${name}(${args.map((arg) => print(arg)).join(", ")})`,
    (actual) => {
      if (!isNot) return ask(actual).pass;
      const { result, doubt: reason } = watchDoubts(() => ask(actual));
      return !result.pass && (reason === undefined || doubt(reason));
    },
  );
}

function run(name: string, matcher: CustomMatcher, isNot: boolean, values: unknown[]): unknown {
  try {
    return withJestMocks(values, () => callUserCode(matcher, matcherContext(isNot), values));
  } catch (error) {
    return failWith(name, error);
  }
}

/** Matchers throw when they get the wrong kind of value, with a message that is meant to be read. */
function failWith(name: string, error: unknown): never {
  if (error instanceof Misuse || error instanceof Undecided) throw error;
  const text = isError(error) ? error.message : print(error, 1000);
  throw new Undecided(`The matcher ${name} threw: ${text}`, { cause: error });
}

function requireResult(result: unknown): CustomMatcherResult {
  const { pass, message = "" } = Object(result);
  if (typeof pass === "boolean" && /^(?:string|function)$/.test(typeof message)) {
    return result as CustomMatcherResult;
  }
  throw wrongKind("the matcher's result", "{ pass: boolean, message: () => string }", result);
}

function verdictOn(name: string, result: CustomMatcherResult, values: unknown[]): CheckResult {
  const hasSides = "actual" in result && "expected" in result;
  return {
    holds: result.pass,
    actual: hasSides ? result.actual : values[0],
    expected: hasSides ? result.expected : values[1],
    explain(not): string {
      const { message } = result;
      const text = typeof message === "function"
        ? withJestMocks(values, () => callUserCode(message, result, []))
        : message;
      const lead = String(text ?? "").trimEnd() ||
        `Expected ${print(values[0])} ${not}to pass ${name}.`;
      const diff = hasSides && !not ? diffForMatcher(result.expected, result.actual) : "";
      return diff ? `${lead}\n\n${diff}` : lead;
    },
  };
}
