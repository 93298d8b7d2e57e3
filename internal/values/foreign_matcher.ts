/** The matchers of other libraries, and of other installed copies of this one. */

import { methodOf, ownValue, type Type, typeOf } from "./kinds.ts";
import { builtin, runtime } from "../runtime.ts";

/** How to use the matchers of one library. */
export interface Dialect {
  /** `testers` are equality testers in Jest's form, for the values inside the matcher. */
  test(matcher: object, value: unknown, testers?: unknown[]): unknown;
  /** Its words for itself, or else the name and the argument that it was made with. */
  describe(matcher: object): string | [name: string, ...args: unknown[]];
}

interface BunExpectModule {
  expect(value: unknown): { toEqual(expected: unknown): void };
}

const call = (matcher: object, name: string, ...args: unknown[]): unknown =>
  Reflect.get(matcher, name).call(matcher, ...args);

function byFields(matcher: object, argument: string): [string, ...unknown[]] {
  const { kind, name } = typeOf(matcher);
  const title = (ownValue(matcher, "inverse") ? "not." : "") +
    (kind === "plain" ? "asymmetricMatch" : name);
  const given = ownValue(matcher, argument);
  return given === undefined ? [title] : [title, given];
}

const TESTCASE: Dialect = {
  test: (matcher, value, testers) => call(matcher, "matches", value, testers),
  describe: (matcher) => Reflect.get(matcher, "description"),
};

/** Also that of Vitest and Jasmine. */
const JEST: Dialect = {
  test: (matcher, value, testers) => call(matcher, "asymmetricMatch", value, testers),
  describe: (matcher) => byFields(matcher, "sample"),
};

const STD: Dialect = {
  test: (matcher, value) => call(matcher, "equals", value),
  describe: (matcher) => byFields(matcher, "value"),
};

const SINON: Dialect = {
  test: (matcher, value) => call(matcher, "test", value),
  describe: (matcher) => `sinon ${ownValue(matcher, "message")}`,
};

/** Bun's are native, and only its own `expect` can ask them. */
const BUN: Dialect = {
  test(matcher, value) {
    const expectation = builtin<BunExpectModule>("bun:test").expect(value);
    try {
      expectation.toEqual(matcher);
      return true;
    } catch {
      return false;
    }
  },
  describe: (matcher) => builtin<{ inspect(value: unknown): string }>("bun").inspect(matcher),
};

const dialects = new WeakMap<Type, Dialect | undefined>();

/** How to use the object, if it is a matcher. Runs no getter. */
export function dialectOf(value: object, type: Type = typeOf(value)): Dialect | undefined {
  if (type.kind === "instance") {
    if (!dialects.has(type)) dialects.set(type, recognize(type));
    if (dialects.get(type)) return dialects.get(type);
  } else if (type.kind !== "plain") return undefined;
  return typeof ownValue(value, "asymmetricMatch") === "function" ? JEST : undefined;
}

function recognize({ name, classes }: Type): Dialect | undefined {
  const has = (...names: string[]) => names.every((key) => methodOf(classes[0], key));
  // The first release has no whyNot, and a bundler may rename the class of a later one.
  if (has("matches") && (name === "ValueMatcher" || has("whyNot"))) return TESTCASE;
  if (has("asymmetricMatch")) return JEST;
  if (name === "(anonymous)" && has("or", "and", "toString") && classes.length === 1) {
    if (Reflect.ownKeys(classes[0]).length === 3) return SINON;
  }
  const root = ownValue(classes.at(-1)!, "constructor");
  if (has("equals") && root && ownValue(root, "name") === "AsymmetricMatcher") return STD;
  const tag = ownValue(classes[0], Symbol.toStringTag);
  return runtime === "bun" && typeof tag === "string" && /^Expect[A-Z]/.test(tag) ? BUN : undefined;
}
