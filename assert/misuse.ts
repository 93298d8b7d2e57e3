/** The two ways in which a check ends without an answer, and guards for what users pass in. */

import { shareIdentity } from "../internal/brand.ts";
import { show } from "../internal/values/inspect.ts";
import { isObject, isThenable, typeOf } from "../internal/values/kinds.ts";
import { type CallStack, errorAt } from "../internal/stack_start.ts";

/** A check was called wrongly. It is thrown on every face, and no `not` or `anyOf` absorbs it. */
export class Misuse extends TypeError {}

// Reports show the class's name, and to users this is a plain TypeError.
Object.defineProperty(Misuse, "name", { value: "TypeError" });
shareIdentity(Misuse, "Misuse");

const ATTRIBUTED = Symbol.for("@testcase/testcase/attributed");

/** The misuse under the name and the place of the call, unless an inner call has claimed it. */
export function attribute(misuse: Misuse, call: string, site: CallStack): Misuse {
  if (ATTRIBUTED in misuse) return misuse;
  const named = errorAt(new Misuse(`${call}: ${misuse.message}`), site);
  return Object.defineProperty(named, ATTRIBUTED, { value: true });
}

/** A check cannot tell whether it holds, so it fails, and so does its negation. */
export class Undecided extends Error {}

/** The misuse of passing `value` where `wanted` belongs. */
export function wrongKind(role: string, wanted: string, value: unknown): Misuse {
  const hint = isPromise(value) ? " Await it first." : "";
  const given = show(value, 200, { oneLine: true });
  return new Misuse(`${role} must be ${wanted}, but it is ${given}.${hint}`);
}

/** The misuse of looking for nothing, which would be found anywhere. */
export function vacuous(role: string): Misuse {
  return new Misuse(
    `${role} is empty, so this would check nothing. Give something to look for, or use "empty".`,
  );
}

/** Whether the value is a real promise, from any realm. */
export function isPromise(value: unknown): value is Promise<unknown> {
  try {
    return isObject(value) && typeOf(value).builtin === "Promise";
  } catch {
    return false; // A proxy that throws.
  }
}

/** Whether the function was declared `async`. */
export function isAsyncFunction(value: unknown): boolean {
  return Object.prototype.toString.call(value) === "[object AsyncFunction]";
}

/** Returns the value if it is a function whose body runs when it is called. */
export function requireFunction(role: string, value: unknown): (...args: unknown[]) => unknown {
  if (typeof value !== "function") throw wrongKind(role, "a function", value);
  if (Object.prototype.toString.call(value).endsWith("GeneratorFunction]")) {
    throw new Misuse(`${role} is a generator, so calling it runs nothing. Pass a plain function.`);
  }
  return value as (...args: unknown[]) => unknown;
}

/** Returns the value if `instanceof` can take it. */
export function requireClass(role: string, value: unknown): abstract new () => unknown {
  if (typeof value !== "function" || !value.prototype) throw wrongKind(role, "a class", value);
  return value as abstract new () => unknown;
}

/** Returns the value if it is a string. */
export function requireString(role: string, value: unknown): string {
  if (typeof value !== "string") throw wrongKind(role, "a string", value);
  return value;
}

/** Refuses a promise that a function returned where nothing waits for it. */
export function refusePromise(role: string, result: unknown, fix: string): void {
  if (!isThenable(result)) return;
  // The misuse already fails the test. A stray rejection would take other tests with it.
  if (isPromise(result)) result.catch(() => {});
  throw new Misuse(`${role} is async, but nothing waits for it here. ${fix}`);
}

/** Returns what a user's predicate answered, if that is a boolean. */
export function requireAnswer(role: string, answer: unknown): boolean {
  if (typeof answer === "boolean") return answer;
  refusePromise(role, answer, "Await what it needs first, and return true or false.");
  throw wrongKind(`the result of ${role}`, "true or false", answer);
}
