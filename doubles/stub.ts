/** Replaces a property for one test, and refuses those that cannot belong to one. */

import type { Callable } from "../assert/expected.ts";
import { wrongKind } from "../assert/misuse.ts";
import { callUserCode } from "../core/caller.ts";
import { runIn } from "../core/context.ts";
import { isFundamental } from "../core/patch.ts";
import { show } from "../internal/values/inspect.ts";
import { isProcessEnv } from "../internal/values/introspect.ts";
import { isObject, ownValue, propertyOf, typeOf } from "../internal/values/kinds.ts";
import { printAccess } from "../internal/printable.ts";
import { doubleNames } from "../internal/values/spies.ts";
import type { TestCase } from "../spec/mod.ts";
import { isUsedByLibrary } from "./builtins.ts";
import type { Spied, StandIn } from "./double_types.ts";
import { keepPropertiesOf } from "./function_properties.ts";
import { runningTest, spyOn } from "./spy.ts";

const PASS_IT_IN = "Pass the code a double(t, name, members) in its place";

/**
 * Mocks a property: replaces it for this test, with its hooks, its teardown and the async work that
 * they start. Parallel tests see the real one. A function is wrapped in a spy, which is returned;
 * any other value is returned as it is. Checks and reports still use the real built-ins.
 *
 * @example
 * ```ts
 * import { spec, stub } from "@testcase/testcase";
 *
 * spec("a die", (s) => {
 *   s.parallel();
 *
 *   s.table({ lowest: [0, 1], highest: [0.99, 6] }, (t, [drawn, face]) => {
 *     const random = stub(t, Math, "random", () => drawn);
 *
 *     t.must.equal(1 + Math.floor(Math.random() * 6), face);
 *     t.must.calledTimes(random, 1);
 *   });
 * });
 * ```
 */
export function stub<T extends object, Key extends keyof T>(
  t: TestCase,
  object: T,
  key: Key,
  value: NoInfer<StandIn<T[Key], T>>,
): Spied<T[Key]> {
  const test = runningTest(t, "stub()");
  if (Object(object) !== object) throw wrongKind("stub(): the target", "an object", object);
  if (!["string", "number", "symbol"].includes(typeof key)) {
    throw wrongKind("stub(): the key", "a string, a number or a symbol", key);
  }
  const name = nameOf(object, key);
  const refuse = (problem: string, options?: ErrorOptions): TypeError =>
    new TypeError(`stub() cannot replace ${name}: ${problem}`, options);
  const problem = arguments.length < 4
    ? "it was given no value. To watch a method and let it run, give the method itself."
    : obstacleTo(object, key);
  if (problem) throw refuse(problem);

  const standIn = typeof value === "function" ? spyOn(test, name, value as Callable) : value;
  // A getter is not run, since a test may stub it to keep it from running.
  const replaced = object === globalThis ? object[key] : propertyOf(object, key)?.value;
  if (typeof standIn === "function") keepPropertiesOf(replaced, standIn as Callable);
  const hidden = `its object is a proxy or a built-in that does not allow it. ${PASS_IT_IN}.`;
  try {
    test.replace(object, typeof key === "number" ? String(key) : key, standIn, {
      isHiddenFromLibrary: isUsedByLibrary(object, key, replaced),
    });
  } catch (cause) {
    throw refuse(hidden, { cause });
  }
  // A reactive proxy gives its own wrapper for an object.
  const seen = runIn(test.context, () => callUserCode(Reflect.get, undefined, [object, key]));
  if (!Object.is(seen, standIn) && !(isObject(seen) && isObject(standIn))) throw refuse(hidden);
  return standIn as Spied<T[Key]>;
}

function obstacleTo(object: object, key: PropertyKey): string | undefined {
  if (isProcessEnv(object)) {
    return "the environment is one for the whole process. Use t.setEnv(name, value).";
  }
  if (ownValue(object, Symbol.toStringTag) === "Module") {
    return `the exports of a module cannot be changed. ${PASS_IT_IN}, or stub a method of an ` +
      `object that the module exports.`;
  }
  if (!(key in object)) {
    const keys = object === globalThis ? [] : Object.keys(object);
    return `there is no such property.${
      keys.length > 0 ? ` It has ${show(keys, 200, { oneLine: true })}.` : ""
    }` +
      ` Check the name, or first give the object that property, with undefined for its value.`;
  }
  if (isFundamental(object) || (object === globalThis && isFundamental(ownValue(object, key)))) {
    return "the checks themselves run on it. Stub a function of your own that uses it.";
  }
  if (object === Error && (key === "stackTraceLimit" || key === "prepareStackTrace")) {
    return "reports need it for their stacks, and it is one for the whole process. Assign it, " +
      "and put the old value back with t.defer.";
  }
  const own = Object.getOwnPropertyDescriptor(object, key);
  if (own ? own.configurable : Object.isExtensible(object)) return undefined;
  if (Object.isExtensible(object)) return `the property is not configurable. ${PASS_IT_IN}.`;
  const state = Object.isFrozen(object) ? "frozen" : "sealed or not extensible";
  return `its object is ${state}. ${PASS_IT_IN}, or stub the property that holds the object.`;
}

/** As code would write it, as far as the object tells: `fetch`, `Math.random`, `Mailer.send`. */
function nameOf(object: object, key: PropertyKey): string {
  const access = printAccess(key);
  const owner = object === globalThis ? "" : ownerName(object);
  return owner ? owner + access : access.replace(/^\./, "");
}

function ownerName(object: object): string {
  if (doubleNames.has(object)) return doubleNames.get(object)!;
  const named = typeof object === "function" ? object : ownValue(object, "constructor");
  const name = typeof named === "function"
    ? ownValue(named, "name")
    : ownValue(object, Symbol.toStringTag) ?? typeOf(object).name;
  return typeof name === "string" && !["Object", "Module", "(anonymous)"].includes(name)
    ? name
    : "";
}
