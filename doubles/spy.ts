/** A function that records its calls. Stubs and doubles are made of it. */

import type { Callable } from "../assert/expected.ts";
import { wrongKind } from "../assert/misuse.ts";
import { callUserCode } from "../core/caller.ts";
import { Ended } from "../core/lifetime.ts";
import { type CallHistory, HISTORY, historyOf } from "../internal/values/spies.ts";
import { type Extension, extension } from "../spec/extension.ts";
import type { TestCase } from "../spec/mod.ts";
import { CallEvent, type RecordedCall } from "./call_log.ts";
import type { Spy } from "./double_types.ts";
import { copyArguments } from "./copy.ts";
import { inheritFrom, PROMISIFIED } from "./function_properties.ts";

/** Makes a mock function that records each call, and returns undefined. */
export function spy(t: TestCase): Spy;
/**
 * Makes a mock function that calls `fn` and records each call. A class works too. The timeline of a
 * failure report lists the calls.
 *
 * @example
 * ```ts
 * import { spec, spy } from "@testcase/testcase";
 *
 * spec("Array#map", (s) => {
 *   s.it("passes each item with its index", (t) => {
 *     const shout = spy(t, (word: string, _index: number) => word.toUpperCase());
 *
 *     ["tea", "milk"].map((word, index) => shout(word, index));
 *
 *     t.must.calledWith(shout, ["milk", 1]);
 *     t.must.equal(shout.calls[0].returned, "TEA");
 *   });
 * });
 * ```
 */
export function spy<F extends Callable>(t: TestCase, fn?: F): Spy<F>;
export function spy(t: TestCase, fn?: Callable): Callable {
  const test = runningTest(t, "spy()");
  if (fn !== undefined && typeof fn !== "function") {
    const hint = "a function (for a method, use stub(t, object, key, object[key]))";
    throw wrongKind("spy(): the second argument", hint, fn);
  }
  const name = typeof fn?.name === "string" && fn.name || "spy";
  return makeSpy(test, name, fn ?? function () {});
}

/** The attempt behind `t`, which must not be over. */
export function runningTest(t: TestCase, call: string): Extension {
  const test = extension(t, call);
  if (test.hasEnded) throw usedTooLate(`${call} was called`);
  return test;
}

export function usedTooLate(what: string): Error {
  return new Ended(
    `${what} after its test had ended. Await the work that does this, and make doubles anew ` +
      `for each test, as in s.let((t) => double(t, ...)).`,
  );
}

/** A spy for a member. One that is a spy of this attempt already stays, or calls would list twice. */
export function spyOn(test: Extension, name: string, fn: Callable, guard?: () => void): Callable {
  const isOurs = Object.hasOwn(fn, HISTORY) && historyOf(fn)!.order?.counter === test.timeline;
  return isOurs ? fn : makeSpy(test, name, fn, guard);
}

let listedByRemote: unknown;

/** Calls `call`, which calls `fn`. If that is a spy, `remote` has put the call on the timeline already. */
export function withoutSpyLine<T>(fn: object, call: () => T): T {
  listedByRemote = Object.hasOwn(fn, HISTORY) ? fn : undefined;
  try {
    return call();
  } finally {
    listedByRemote = undefined;
  }
}

/** `guard` runs before each call, and may refuse it. */
function makeSpy(test: Extension, name: string, fn: Callable, guard?: () => void): Callable {
  const { timeline } = test;
  const calls: RecordedCall[] = [];
  const entries: CallEvent[] = [];

  /** Whether a promisified form is at work, whose call of the spy itself is no further call. */
  let isPromisifiedCall = false;

  function record(callee: unknown, self: unknown, given: unknown[], newTarget?: unknown): unknown {
    guard?.();
    const call: RecordedCall = { args: given, this: self };
    const entry = new CallEvent(test, name, call, copyArguments(given));
    calls.push(call);
    entries.push(entry);
    const isListed = listedByRemote !== undefined && Object(listedByRemote).calls === calls;
    if (!isListed) timeline.add(entry);
    entry.number = timeline.count;
    listedByRemote = undefined;
    try {
      if (!newTarget) return call.returned = callUserCode(callee, self, given);
      const construction = [callee, given, newTarget];
      return call.this = call.returned = callUserCode(Reflect.construct, undefined, construction);
    } catch (error) {
      call.threw = error;
      throw error;
    }
  }

  function recorder(this: unknown, ...given: unknown[]): unknown {
    if (!isPromisifiedCall) {
      return record(fn, this, given, new.target === recorder ? fn : new.target);
    }
    isPromisifiedCall = false;
    return callUserCode(fn, this, given);
  }

  /** `util.promisify` gives this form in place of the function, and it need not call the spy. */
  function promisified(this: unknown, ...given: unknown[]): unknown {
    isPromisifiedCall = true;
    try {
      return record(Reflect.get(fn, PROMISIFIED), this, given);
    } finally {
      isPromisifiedCall = false;
    }
  }

  function history(): CallHistory {
    // In JavaScript, `calls.length = 0` is the way to forget the calls so far.
    const listed = calls.length === entries.length ? undefined : new Set(calls);
    const copies = listed ? entries.filter(({ call }) => listed.has(call)) : entries;
    const order = { counter: timeline, numbers: copies.map(({ number }) => number) };
    return { name, args: copies.map(({ call }) => call.args), copies, order };
  }

  // Frameworks go by a function's length, and code by the statics and the prototype of a class.
  Object.defineProperties(recorder, {
    name: { value: fn.name || name },
    length: { value: fn.length },
    prototype: { value: fn.prototype },
    calls: { value: calls },
    [HISTORY]: { value: history },
  });
  if (PROMISIFIED in fn) {
    Object.defineProperty(recorder, PROMISIFIED, { value: promisified, configurable: true });
  }
  inheritFrom(fn, recorder);
  return recorder;
}
