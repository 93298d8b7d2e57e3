/** Every check, once. `must`, `should` and `expect` are all made from this table. */

import type { Must } from "../types.ts";
import * as calls from "./calls.ts";
import { anyOf, oneOf } from "./choice.ts";
import * as collections from "./collections.ts";
import { contains } from "./contains.ts";
import * as equality from "./equality.ts";
import * as errors from "./errors.ts";
import * as order from "./order.ts";
import * as text from "./text.ts";
import { within } from "./time.ts";
import * as values from "./values.ts";
import type { Judge } from "./verdict.ts";

/** A row of the table. */
export interface Check {
  judge: Judge;
  /** How many arguments come before the message. */
  arity: number;
  /** How many of those may be left out. */
  optional?: number;
  /** On `expect`, all that the method is given comes to the judge as one list. */
  gathers?: boolean;
  /** It holds when the judge's negation does. */
  negated?: boolean;
  /**
   * Which arguments may be promises. By default the actual value must not be one. With `both`, it
   * may be compared with another promise.
   */
  promises?: "both" | "any";
}

const equal: Check = { judge: equality.equal, arity: 2, promises: "both" };
const same: Check = { judge: equality.same, arity: 2, promises: "both" };
const nil: Check = { judge: values.nil, arity: 1 };
const empty: Check = { judge: values.empty, arity: 1 };
const matches: Check = { judge: text.matches, arity: 2 };
const timed: Check = { judge: within, arity: 2 };
const holding: Check = { judge: contains, arity: 2 };

export const CHECKS: Record<keyof Must, Check> = {
  equal,
  notEqual: { ...equal, negated: true },
  same,
  notSame: { ...same, negated: true },
  equalJson: { judge: equality.equalJson, arity: 2 },
  equalLoose: { judge: equality.equalLoose, arity: 2, promises: "both" },
  equalFold: { judge: equality.equalFold, arity: 2 },

  true: { judge: values.isTrue, arity: 1 },
  false: { judge: values.isFalse, arity: 1 },
  ok: { judge: values.ok, arity: 1 },
  nil,
  notNil: { ...nil, negated: true },
  empty,
  notEmpty: { ...empty, negated: true },
  length: { judge: values.length, arity: 2 },
  instanceOf: { judge: values.instanceOf, arity: 2, promises: "any" },
  hasMethods: { judge: values.hasMethods, arity: 2, promises: "any" },

  greater: { judge: order.greater, arity: 2 },
  greaterOrEqual: { judge: order.greaterOrEqual, arity: 2 },
  less: { judge: order.less, arity: 2 },
  lessOrEqual: { judge: order.lessOrEqual, arity: 2 },
  closeTo: { judge: order.closeTo, arity: 3 },

  matches,
  notMatches: { ...matches, negated: true },
  startsWith: { judge: text.startsWith, arity: 2 },
  endsWith: { judge: text.endsWith, arity: 2 },

  contains: holding,
  notContains: { ...holding, negated: true },
  containsAll: { judge: collections.containsAll, arity: 2 },
  containsAny: { judge: collections.containsAny, arity: 2 },
  containsExactly: { judge: collections.containsExactly, arity: 2 },
  containsInOrder: { judge: collections.containsInOrder, arity: 2 },
  unique: { judge: collections.unique, arity: 1 },

  throws: { judge: errors.throws, arity: 2, optional: 1 },
  notThrows: { judge: errors.notThrows, arity: 1 },
  rejects: { judge: errors.rejects, arity: 2, optional: 1, promises: "any" },
  resolves: { judge: errors.resolves, arity: 1, promises: "any" },
  errorIs: { judge: errors.errorIs, arity: 2 },
  errorAs: { judge: errors.errorAs, arity: 2 },
  errorContains: { judge: errors.errorContains, arity: 2 },

  called: { judge: calls.called, arity: 1 },
  notCalled: { judge: calls.called, arity: 1, negated: true },
  calledTimes: { judge: calls.calledTimes, arity: 2 },
  calledWith: { judge: calls.calledWith, arity: 2 },
  calledInOrder: { judge: calls.calledInOrder, arity: 1 },

  oneOf: { judge: oneOf, arity: 2 },
  anyOf: { judge: anyOf, arity: 1 },

  within: timed,
  notWithin: { ...timed, negated: true },

  that: { judge: equality.that, arity: 2 },
  fail: { judge: () => ({ holds: false, explain: () => "" }), arity: 0 },
};
