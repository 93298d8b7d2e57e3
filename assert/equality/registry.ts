import type { Class } from "../expected.ts";
import { requireAnswer, requireClass, requireFunction } from "../misuse.ts";

interface Rule {
  type: abstract new () => unknown;
  equal(actual: unknown, expected: unknown): unknown;
}

/** Newest first. */
let rules: Rule[] = [];

/**
 * Decides how two instances of a class (or of its subclasses) are compared, in every check and at
 * any depth. The newest rule wins. It holds for the whole process, until the returned function is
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
  equal: (actual: T, expected: T) => boolean,
): () => void {
  const rule = {
    type: requireClass("registerEquality: the first argument", type),
    equal: requireFunction("registerEquality: the second argument", equal),
  };
  rules = [rule, ...rules];
  return () => {
    rules = rules.filter((other) => other !== rule);
  };
}

/** Whether any rule is registered. */
export function anyRules(): boolean {
  return rules.length > 0;
}

/** Whether a registered rule may decide what the value equals. */
export function hasRule(value: object): boolean {
  return rules.length > 0 && rules.some(({ type }) => value instanceof type);
}

/** What the registered rule says about two values, or undefined if none covers both. */
export function equalByRule(actual: object, expected: object): boolean | undefined {
  if (rules.length === 0) return undefined;
  const rule = rules.find(({ type }) => actual instanceof type && expected instanceof type);
  return rule && requireAnswer("the registered equality", rule.equal(actual, expected));
}
