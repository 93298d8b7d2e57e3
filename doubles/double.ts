/** An object with only the members that a test expects to be used. */

import { wrongKind } from "../assert/misuse.ts";
import { kindOf } from "../internal/values/kinds.ts";
import { printAccess, printKey, quote } from "../internal/printable.ts";
import { callStack, errorAt } from "../internal/stack_start.ts";
import { doubleNames } from "../internal/values/spies.ts";
import { seenProperty } from "../core/patch.ts";
import type { TestCase } from "../spec/mod.ts";
import type { Double } from "./double_types.ts";
import { runningTest, spyOn, usedTooLate } from "./spy.ts";

/** What `await`, JSON, and the printers and matchers of test libraries ask of any object. */
const PROBE =
  /^(?:then|toJSON|inspect|asymmetricMatch|nodeType|tagName|hasAttribute|_isMockFunction|\$\$typeof|@@.*)$/;

/**
 * Makes a mock `T` that has only these members, with its functions as spies. Using any other member
 * fails the test, even if the code under test catches the error. `name` is for the report.
 *
 * @example
 * ```ts
 * import { double, spec } from "@testcase/testcase";
 *
 * interface Mailer {
 *   send(to: string): Promise<void>;
 *   unsubscribe(to: string): Promise<void>;
 * }
 * const welcome = (mailer: Mailer, to: string) => mailer.send(to);
 *
 * spec("welcome", (s) => {
 *   const mailer = s.let((t) => double<Mailer>(t, "mailer", { send: () => Promise.resolve() }));
 *
 *   s.it("sends a mail, and does nothing else", async (t) => {
 *     await welcome(mailer.get(t), "ada@example.com");
 *     t.must.calledWith(mailer.get(t).send, ["ada@example.com"]);
 *   });
 * });
 * ```
 */
export function double<T extends object>(
  t: TestCase,
  name: string,
  members: Partial<T> & ThisType<T>,
): Double<T> {
  const test = runningTest(t, "double()");
  if (typeof name !== "string" || name === "") {
    throw wrongKind("double(): the name", "a text for the report", name);
  }
  if (kindOf(members) !== "plain") {
    throw wrongKind("double(): the members", "an object literal, or {} for none", members);
  }
  const keys = Reflect.ownKeys(members);
  const fail = (error: Error): never => {
    test.fail(error);
    throw error;
  };
  const requireRunning = (key: PropertyKey): void => {
    if (test.hasEnded) fail(usedTooLate(`The double's ${name}${printAccess(key)} was used`));
  };
  const refuse = (key: PropertyKey, trap: (...args: never[]) => unknown): never => {
    requireRunning(key);
    const error = new TypeError(
      `${name}${printAccess(key)} was used, but the double ${quote(name)} has ` +
        `${keys.length > 0 ? `only ${keys.map(printKey).join(", ")}` : "no members"}. If that ` +
        `is right, add it to the members, with undefined for one that is optional.`,
    );
    return fail(errorAt(error, callStack(trap)));
  };

  // Equality takes an object with a symbol the long way, where it tells two doubles apart.
  const target = Object.defineProperty({}, Symbol("double"), { value: name });
  for (const key of keys) {
    const property = { ...seenProperty(members, key), configurable: true };
    if ("value" in property) property.writable = true;
    if (typeof property.value === "function") {
      const guard = () => requireRunning(key);
      property.value = spyOn(test, name + printAccess(key), property.value, guard);
    }
    Object.defineProperty(target, key, property);
  }
  const proxy = new Proxy(target, {
    get: function get(_, key, receiver): unknown {
      if (typeof key === "string" && !(key in target) && !PROBE.test(key)) refuse(key, get);
      return Reflect.get(target, key, receiver);
    },
    set: function set(_, key, value, receiver): boolean {
      if (typeof key === "string" && !(key in target)) refuse(key, set);
      return Reflect.set(target, key, value, receiver);
    },
  });
  doubleNames.set(proxy, name);
  return proxy as Double<T>;
}
