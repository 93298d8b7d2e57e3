/** Gives a spy the properties of the function that it calls, and of the one that it replaces. */

import type { Callable } from "../assert/expected.ts";
import { callUserCode } from "../core/caller.ts";
import { realProperty } from "../core/patch.ts";
import { isForeignSpy } from "../internal/values/spies.ts";

/** The key of `util.promisify.custom`. */
export const PROMISIFIED: unique symbol = Symbol.for("nodejs.util.promisify.custom");

/** `x.#name` and `#name in x`, a WeakMap keyed by `this`, and what compilers make of the first. */
const PRIVATE_USE =
  /\.#|#[^\s#]+\s+in\b|\.(?:get|set|has)\(this\b|(?:__private|[cC]lass\w*Private|_assertClassBrand)\w*\)?\(this\b/;

/** For each spy, the function that it calls. */
const spiedOn = new WeakMap<object, Callable>();

/** Has the spy inherit from `fn`, and show the own properties of that as its own. */
export function inheritFrom(fn: Callable, spy: Callable): void {
  spiedOn.set(spy, fn);
  Object.setPrototypeOf(spy, fn);
  for (const [key, holder] of membersOf(fn)) {
    if (Object.hasOwn(spy, key)) continue;
    const { value, get, set } = realProperty(holder, key)!;
    if (holder === fn || [value, get, set].some((code) => usesPrivateState(code, fn))) {
      forward(spy, key, fn, holder);
    }
  }
}

/** Gives the spy those properties of the function that it replaces which it lacks. */
export function keepPropertiesOf(replaced: unknown, spy: Callable): void {
  if (typeof replaced !== "function" || isForeignSpy(replaced)) return;
  for (const [key, holder] of membersOf(replaced as Callable)) {
    // The promisified form would run the real function.
    if (key !== PROMISIFIED && !(key in spy)) forward(spy, key, replaced as Callable, holder);
  }
}

/** The properties of a function and of its base classes, nearest first, each with its holder. */
function* membersOf(fn: Callable): Generator<[key: PropertyKey, holder: object]> {
  let holder: unknown = fn;
  for (; typeof holder === "function"; holder = Object.getPrototypeOf(holder)) {
    if (holder === Function.prototype) return;
    for (const key of Reflect.ownKeys(holder)) {
      if (key !== "arguments" && key !== "caller" && realProperty(holder, key)) yield [key, holder];
    }
  }
}

/**
 * Defines a property that follows that of `fn`. Static code that uses private fields runs with `fn`
 * as `this`, since only that has them. Other code runs with the spy, so `new this()` is recorded.
 */
function forward(spy: Callable, key: PropertyKey, fn: Callable, holder: object): void {
  const { get, set, enumerable } = realProperty(holder, key)!;
  const selfFor = (code: unknown, self: unknown): unknown =>
    self === spy && (!code || usesPrivateState(code, fn)) ? fn : self;
  let assigned: { value: unknown } | undefined;
  let latest: { real: unknown; shown: unknown } | undefined;
  Object.defineProperty(spy, key, {
    configurable: true,
    enumerable: enumerable && holder === fn,
    get(): unknown {
      if (assigned) return assigned.value;
      const real = callUserCode(Reflect.get, undefined, [fn, key, selfFor(get, this)]);
      if (!latest || latest.real !== real) {
        const shown = !usesPrivateState(real, fn) ? real : new Proxy(real as Callable, {
          apply: (method, self, args) => callUserCode(method, self === spy ? fn : self, args),
        });
        latest = { real, shown };
      }
      return latest.shown;
    },
    set(value): void {
      if (set) Reflect.set(fn, key, value, selfFor(set, this));
      else if (this === spy) assigned = { value };
      else {
        const property = { value, writable: true, enumerable: true, configurable: true };
        Object.defineProperty(this, key, property);
      }
    },
  });
}

function usesPrivateState(code: unknown, owner: Callable): boolean {
  if (typeof code !== "function") return false;
  if (spiedOn.has(code)) return usesPrivateState(spiedOn.get(code), owner);
  const source = Function.prototype.toString.call(code);
  // A nested class is no static method, and `Client.#count` works whatever `this` is.
  return !/^class\b/.test(source) && /\bthis\b/.test(source) &&
    PRIVATE_USE.test(owner.name ? source.replaceAll(`${owner.name}.#`, "") : source);
}
