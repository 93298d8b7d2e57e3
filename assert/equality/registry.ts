import type { Class } from "../expected.ts";
import { Misuse, requireAnswer, requireClass, requireFunction } from "../misuse.ts";

interface EqualityRule {
  type: abstract new () => unknown;
  equal(actual: unknown, expected: unknown): unknown;
}

/**
 * The rules, newest first, are one list for the process. So that every installed copy of this
 * package sees them, they are on `globalThis`, for as long as there are any.
 */
const RULES = Symbol.for("@testcase/testcase/equality");

function registered(): readonly EqualityRule[] | undefined {
  return (globalThis as { [RULES]?: EqualityRule[] })[RULES];
}

function register(rules: readonly EqualityRule[]): void {
  if (rules.length === 0) Reflect.deleteProperty(globalThis, RULES);
  else Object.defineProperty(globalThis, RULES, { value: rules, configurable: true });
}

/**
 * Decides how two instances of a class (or of its subclasses) are compared, in every check and at
 * any depth: by `equal`, or without it by their own `equals` method. The newest rule wins. It holds for the whole process, until the returned function is
 * called.
 *
 * @example
 * ```ts
 * import { must, registerEquality } from "@testcase/testcase/assert";
 *
 * const undo = registerEquality(URL, (a, b) => a.origin === b.origin);
 * must.equal([new URL("https://example.com/a")], [new URL("https://example.com/b")]);
 * undo();
 * ```
 */
export function registerEquality<T>(
  type: Class<T>,
  equal?: (actual: T, expected: T) => boolean,
): () => void {
  const checked = requireClass("registerEquality: the first argument", type);
  const rule = {
    type: checked,
    equal: equal === undefined
      ? ownEquals(checked)
      : requireFunction("registerEquality: the second argument", equal),
  };
  register([rule, ...registered() ?? []]);
  return () => register((registered() ?? []).filter((other) => other !== rule));
}

function ownEquals(type: EqualityRule["type"]): EqualityRule["equal"] {
  if (typeof type.prototype.equals !== "function") {
    throw new Misuse(
      `registerEquality: ${type.name || "the class"} has no equals method. Give a function ` +
        `that compares two instances as the second argument.`,
    );
  }
  return (actual, expected) => (actual as { equals(other: unknown): unknown }).equals(expected);
}

/** Whether any rule is registered. */
export function anyRules(): boolean {
  return registered() !== undefined;
}

/** Whether a registered rule may decide what the value equals. */
export function hasRule(value: object): boolean {
  return registered()?.some(({ type }) => value instanceof type) ?? false;
}

/** What the registered rule says about two values, or undefined if none covers both. */
export function equalByRule(actual: object, expected: object): boolean | undefined {
  const rule = registered()?.find(({ type }) => actual instanceof type && expected instanceof type);
  return rule && requireAnswer("the registered equality", rule.equal(actual, expected));
}
