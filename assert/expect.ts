/** The fluent face, and `expect.extend`, which adds to it for the whole process. */

import { captureSite } from "../internal/call_site.ts";
import type { CheckLog } from "../core/check_log.ts";
import { currentContext } from "../core/context.ts";
import { kindOf } from "../internal/values/kinds.ts";
import type { Track } from "../core/pending_calls.ts";
import { chooseBlock } from "./checks/choice.ts";
import { itemsOf } from "./checks/items.ts";
import * as jest from "./checks/jest.ts";
import { type Check, CHECKS } from "./checks/table.ts";
import { customCheck, customMatcher, readMatchers } from "./custom/custom_check.ts";
import type { Expect, Expectation } from "./expect_types.ts";
import { Misuse, requireFunction } from "./misuse.ts";
import { perform } from "./perform.ts";

/** Negates a check on errors by its counterpart, so that no other error slips through. */
function noErrorAtAll(counterpart: Check): Check {
  const judge: Check["judge"] = (actual, expected) => {
    if (expected === undefined) return counterpart.judge(actual);
    throw new Misuse(
      "this would pass on any other error. Give no argument, or expect the error that you want.",
    );
  };
  return { ...counterpart, arity: 2, optional: 1, judge };
}

/** `same`, or its negation, against a value that the method's name gives. */
function sameAs(expected: unknown, negated?: boolean): Check {
  return { judge: (actual) => CHECKS.same.judge(actual, expected), arity: 1, negated };
}

const finishWithin: Check = {
  ...CHECKS.within,
  judge: (work, ms) => CHECKS.within.judge(ms, work),
  promises: "any",
};

const passAnyOf: Check = {
  arity: 2,
  judge: (actual, blocks) =>
    chooseBlock(
      itemsOf("the list of blocks", blocks).map((block) => requireFunction("each block", block)),
      actual,
    ),
};

/**
 * Each method's check, and its counterpart under `not` where that is more than a negation. The keys
 * are optional since users add their custom matchers to `Expectation`.
 */
const METHODS: { [Key in keyof Expectation<unknown>]?: Check | [Check, Check] } = {
  toEqual: { ...CHECKS.equal, judge: jest.equal },
  toBe: CHECKS.same,
  toStrictEqual: { ...CHECKS.equal, judge: jest.strictEqual },
  toEqualJson: CHECKS.equalJson,
  toEqualLoose: CHECKS.equalLoose,
  toEqualFold: CHECKS.equalFold,
  toBeTrue: CHECKS.true,
  toBeFalse: CHECKS.false,
  toBeTruthy: CHECKS.ok,
  toBeFalsy: { ...CHECKS.ok, negated: true },
  toBeNil: CHECKS.nil,
  toBeNull: sameAs(null),
  toBeUndefined: sameAs(undefined),
  toBeDefined: sameAs(undefined, true),
  toBeNaN: sameAs(NaN),
  toBeEmpty: CHECKS.empty,
  toHaveLength: { ...CHECKS.length, judge: jest.haveLength },
  toBeInstanceOf: CHECKS.instanceOf,
  toHaveMethods: CHECKS.hasMethods,
  toBeGreaterThan: CHECKS.greater,
  toBeGreaterThanOrEqual: CHECKS.greaterOrEqual,
  toBeLessThan: CHECKS.less,
  toBeLessThanOrEqual: CHECKS.lessOrEqual,
  // Jest has a default for the last argument, so the judge should say what is missing.
  toBeCloseTo: { ...CHECKS.closeTo, judge: jest.beCloseTo, optional: 1 },
  toMatch: CHECKS.matches,
  toStartWith: CHECKS.startsWith,
  toEndWith: CHECKS.endsWith,
  toContain: CHECKS.contains,
  toContainEqual: { ...CHECKS.contains, judge: jest.containEqual },
  toMatchObject: { ...CHECKS.contains, judge: jest.matchObject },
  toHaveProperty: { ...CHECKS.contains, judge: jest.haveProperty, gathers: true },
  toContainAll: CHECKS.containsAll,
  toContainAny: CHECKS.containsAny,
  toContainExactly: CHECKS.containsExactly,
  toContainInOrder: CHECKS.containsInOrder,
  toBeUnique: CHECKS.unique,
  toThrow: [{ ...CHECKS.throws, judge: jest.throws }, noErrorAtAll(CHECKS.notThrows)],
  toReject: [CHECKS.rejects, noErrorAtAll(CHECKS.resolves)],
  toResolve: [CHECKS.resolves, CHECKS.rejects],
  toBeError: CHECKS.errorIs,
  toBeErrorOf: CHECKS.errorAs,
  toContainError: CHECKS.errorContains,
  toHaveBeenCalled: CHECKS.called,
  toHaveBeenCalledTimes: CHECKS.calledTimes,
  toHaveBeenCalledWith: { ...CHECKS.calledWith, judge: jest.calledWith(false), gathers: true },
  toHaveBeenLastCalledWith: { ...CHECKS.calledWith, judge: jest.calledWith(true), gathers: true },
  toHaveOneThat: CHECKS.oneOf,
  toPassAnyOf: passAnyOf,
  toFinishWithin: finishWithin,
  to: CHECKS.that,
};

/** One call of `expect`. */
interface Subject {
  actual: unknown;
  message: unknown;
  track: Track | undefined;
  log: CheckLog | undefined;
  /** Tells the test that a check has followed. */
  finish(): void;
}

class Fluent {
  readonly #subject: Subject;
  readonly #not: boolean;

  constructor(subject: Subject, not: boolean) {
    this.#subject = subject;
    this.#not = not;
  }

  get not(): Fluent {
    return new Fluent(this.#subject, !this.#not);
  }

  /** `choose` gives the check, and whether it is negated. */
  static define(
    key: string,
    takesArguments: boolean,
    choose: (actual: unknown, not: boolean) => [check: Check, negated: boolean],
  ): void {
    const [plainName, notName] = [`expect.${key}`, `expect.not.${key}`];
    Object.defineProperty(this.prototype, key, {
      configurable: true,
      get(this: Fluent) {
        const { actual, message, track, log, finish } = this.#subject;
        const name = this.#not ? notName : plainName;
        const [check, negated] = choose(actual, this.#not);
        // An argument may throw before the call. A check without one may be left uncalled, as
        // Chai's are.
        if (takesArguments) finish();
        return function entry(...given: unknown[]): unknown {
          finish();
          const args = withMessage(
            check.gathers ? [actual, given] : [actual, ...given],
            message,
            check,
          );
          // Not a tail call: this frame marks where the user's stack starts.
          const result = perform({ name, check, negated, args, entry, track, log });
          return result;
        };
      },
    });
  }

  static {
    for (const [key, method] of Object.entries(METHODS)) {
      const { arity, optional } = Array.isArray(method) ? method[0] : method;
      // Chai's `to` is never called.
      this.define(key, arity > 1 && key !== "to" && !optional, (_, not) => builtIn(method, not));
    }
  }
}

function builtIn(method: Check | [Check, Check], not: boolean): [check: Check, negated: boolean] {
  if (Array.isArray(method)) return [method[not ? 1 : 0], false];
  return [method, not !== (method.negated === true)];
}

/**
 * jest-extended and jest-dom have matchers by these names, which must not change the checks of all
 * other tests: their `toReject` ignores the expected error, and their `toBeNaN` accepts "abc".
 */
const KEPT_NAMES = [
  "toBeEmpty",
  "toBeFalse",
  "toBeNaN",
  "toBeNil",
  "toBeTrue",
  "toEndWith",
  "toReject",
  "toResolve",
  "toStartWith",
];

/** What every `expect` inherits: `extend`, and the custom matchers for expected values. */
const STATICS: { not: object } = Object.assign(Object.create(Function.prototype), {
  not: {},
  extend,
});

function extend(this: unknown, matchers: unknown): unknown {
  for (const [key, matcher] of readMatchers(matchers)) {
    const checks = [false, true].map((not) => customCheck(key, matcher, not));
    const kept = KEPT_NAMES.includes(key) && METHODS[key as keyof typeof METHODS];
    Fluent.define(key, matcher.length > 1, (actual, not) =>
      // Ours has no meaning for an element, and that of jest-dom has.
      kept && (key !== "toBeEmpty" || kindOf(actual) !== "node")
        ? builtIn(kept, not)
        : [checks[not ? 1 : 0], not]);
    for (const holder of [STATICS, STATICS.not]) {
      const value = (...args: unknown[]) => customMatcher(key, matcher, holder !== STATICS, args);
      Object.defineProperty(holder, key, { value, configurable: true });
    }
  }
  return typeof this === "function" ? this : createExpect();
}

/** Puts the message in its place. Too few or too many arguments stay so, to be refused. */
function withMessage(args: unknown[], message: unknown, { arity, optional = 0 }: Check): unknown[] {
  if (args.length >= arity - optional) args[Math.max(args.length, arity)] = message;
  return args;
}

/** An `expect` whose async checks go through `track`. */
export function createExpect(track?: Track, log?: CheckLog): Expect {
  const expect = function expect(actual: unknown, message: unknown): unknown {
    const heard = log ?? currentContext()?.checks;
    const site = heard && captureSite(expect);
    const unfinished = heard && (heard.unfinished ??= new Set()).add(site!);
    const finish = (): void => void unfinished?.delete(site!);
    return new Fluent({ actual, message, track, log, finish }, false);
  };
  return Object.setPrototypeOf(expect, STATICS);
}
