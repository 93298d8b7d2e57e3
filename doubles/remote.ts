/** Treats an object or a function as if it were across a network, so that its calls can fail and race. */

import type { Callable } from "../assert/expected.ts";
import { wrongKind } from "../assert/misuse.ts";
import { callUserCode } from "../core/caller.ts";
import { runIn } from "../core/context.ts";
import type { AnyFunction } from "../core/intercept.ts";
import { seenProperty } from "../core/patch.ts";
import {
  ConnectionError,
  describeFault,
  type FaultTarget,
  simulatorOf,
  SLOW_MS,
} from "../core/simulator.ts";
import { printAccess, quote } from "../internal/printable.ts";
import { isThenable } from "../internal/values/kinds.ts";
import type { Extension } from "../spec/extension.ts";
import type { TestCase } from "../spec/mod.ts";
import { CallEvent, type RecordedCall } from "./call_log.ts";
import { copyArguments } from "./copy.ts";
import { runningTest, withoutSpyLine } from "./spy.ts";
import { awaitUnseenIo } from "./unseen_io.ts";

const REMOTE_FAULTS = ["refused", "lost", "slow"] as const;

/**
 * Returns `target` as if it were across a network, for fault injection and the search for race
 * conditions. Each call is on the timeline, can be faulted under `faults` and is reordered under
 * `races`. Use it for a real store, queue or database client as well as for a mock. `name` is for
 * reports and for `except`.
 *
 * `target` is a function that returns a promise, or an object. `methods` names those of its methods
 * that do, by default its `async` ones. Other members pass through. What a call returns, or hands
 * to a callback, is not wrapped.
 *
 * @example
 * ```ts
 * import { remote, spec } from "@testcase/testcase";
 *
 * class Counter {
 *   #count = 0;
 *   async add(): Promise<number> {
 *     return await Promise.resolve(++this.#count);
 *   }
 * }
 *
 * spec("a counter", (s) => {
 *   s.it("counts overlapping calls", { races: true }, async (t) => {
 *     const counter = remote(t, "counter", new Counter());
 *     t.must.containsExactly(await Promise.all([counter.add(), counter.add()]), [1, 2]);
 *   });
 * });
 * ```
 */
export function remote<T extends object>(
  t: TestCase,
  name: string,
  target: T,
  methods?: readonly (keyof T)[],
): T {
  const test = runningTest(t, "remote()");
  if (typeof name !== "string" || name === "") {
    throw wrongKind("remote(): the name", "a text for the report", name);
  }
  if (Object(target) !== target || isThenable(target)) {
    throw wrongKind(
      "remote(): the target",
      "an object or a function (await a promise first)",
      target,
    );
  }
  if (methods !== undefined && !Array.isArray(methods)) {
    throw wrongKind("remote(): the methods", "an array of their names", methods);
  }
  const isFunction = typeof target === "function";
  const keys = new Set<PropertyKey>(methods ?? asyncMethodsOf(target));
  const missing = [...keys].find((key) =>
    !(key in target) || typeof Reflect.get(target, key) !== "function"
  );
  if (missing !== undefined) {
    throw new TypeError(
      `remote() was told to wrap ${name}${printAccess(missing)}, which is no method.`,
    );
  }
  if (keys.size === 0 && !isFunction) {
    throw new TypeError(
      `remote() found nothing to wrap: ${
        quote(name)
      } has no async method. Name those that return ` +
        `a promise, as in remote(t, ${quote(name)}, target, ["query"]).`,
    );
  }
  const targetOf = (label: string): FaultTarget => ({
    name: label,
    service: name,
    kinds: REMOTE_FAULTS,
  });
  const names = simulatorOf(test.context)?.names.add(name);
  for (const key of keys) names?.add(name + printAccess(key));

  /** By the real method, so that a member is the same each time that it is read. */
  const members = new Map<PropertyKey, { real: unknown; wrapped: unknown }>();
  const wrap = (key: PropertyKey, real: AnyFunction): unknown => {
    const label = name + printAccess(key);
    return new Proxy(real, {
      apply(_, self, args): unknown {
        const receiver = self === proxy || self === undefined ? target : self;
        if (keys.has(key)) return callAcross(test, targetOf(label), real, receiver, args);
        const result = callUserCode(real, receiver, args);
        if (!methods && result !== target && isThenable(result)) {
          throw unnamedMethod(test, name, key);
        }
        return result === target ? proxy : result;
      },
    });
  };

  // A proxy of a frozen target could give no other members than that has.
  const shell = isFunction ? () => {} : {};
  const proxy = new Proxy(shell, {
    get(_, key): unknown {
      const real = Reflect.get(target, key);
      // `call` and `bind` must reach the proxy, and `constructor` must stay the class.
      if (typeof real !== "function" || key === "constructor" || (isFunction && key in shell)) {
        return real;
      }
      if (members.get(key)?.real !== real) {
        members.set(key, { real, wrapped: wrap(key, real as AnyFunction) });
      }
      return members.get(key)!.wrapped;
    },
    set: (_, key, value) => Reflect.set(target, key, value),
    has: (_, key) => Reflect.has(target, key),
    deleteProperty: (_, key) => Reflect.deleteProperty(target, key),
    ownKeys: () => Reflect.ownKeys(target),
    getPrototypeOf: () => Reflect.getPrototypeOf(target),
    getOwnPropertyDescriptor(_, key): PropertyDescriptor | undefined {
      const property = Reflect.getOwnPropertyDescriptor(target, key);
      return property && { ...property, configurable: true };
    },
    apply: (_, self, args) => callAcross(test, targetOf(name), target as AnyFunction, self, args),
  }) as T;
  return proxy;
}

function unnamedMethod(test: Extension, name: string, key: PropertyKey): Error {
  const error = new TypeError(
    `${name}${
      printAccess(key)
    } returned a promise, but is no async method, so remote() could not ` +
      `fault or reorder it. Name all the methods that return a promise, as in ` +
      `remote(t, ${quote(name)}, target, [${quote(String(key))}]).`,
  );
  test.fail(error);
  return error;
}

function asyncMethodsOf(target: object): PropertyKey[] {
  const found: PropertyKey[] = [];
  for (let link = target; link && link !== Object.prototype; link = Object.getPrototypeOf(link)) {
    for (const key of Object.getOwnPropertyNames(link)) {
      const { value, get } = Object.getOwnPropertyDescriptor(link, key)!;
      // A stub is a getter. Other getters are the user's code, which must not be run for this.
      const isMethod = typeof value === "function" || (get && seenProperty(link, key)?.value);
      if (isMethod && key !== "constructor" && isAsync(Reflect.get(target, key))) found.push(key);
    }
  }
  return found;
}

/** Our spies inherit the tag of their function. Those of Jest, Vitest and sinon hand that out. */
function isAsync(method: unknown): boolean {
  const spy = method as { getMockImplementation?(): unknown; wrappedMethod?: Callable } | undefined;
  return [method, spy?.getMockImplementation?.(), spy?.wrappedMethod]
    .some((each) => Object(each)[Symbol.toStringTag] === "AsyncFunction");
}

/** One call, there and back. */
async function callAcross(
  test: Extension,
  target: FaultTarget,
  method: AnyFunction,
  self: unknown,
  args: unknown[],
): Promise<unknown> {
  if (test.hasEnded) return await callUserCode(method, self, args);
  const { context, scheduler } = test;
  const simulator = simulatorOf(context);
  const endCall = simulator?.beginCall();
  const turn = simulator?.park(() => `its call of ${target.name}`);
  if (turn) await turn;

  const { runningTask } = scheduler;
  const call: RecordedCall = { args, this: self };
  const event = new CallEvent(test, target.name, call, copyArguments(args));
  test.timeline.add(event);
  const fault = simulator?.faultFor(target);
  event.remark = fault && describeFault(fault);
  try {
    if (fault === "refused") {
      throw new ConnectionError("ECONNREFUSED", `connect ECONNREFUSED ${target.name}`);
    }
    const run = (): unknown => withoutSpyLine(method, () => callUserCode(method, self, args));
    try {
      const returned = await runIn(context, () => awaitUnseenIo(test, target.name, run));
      // The caller may change what it gets.
      [call.returned] = copyArguments([returned]).args;
      if (fault !== "lost") return returned;
    } catch (error) {
      call.threw = error;
      if (fault !== "lost") throw error;
    }
    throw new ConnectionError("ECONNRESET", `read ECONNRESET ${target.name}`);
  } finally {
    if (fault === "slow") await scheduler.time!.delay(SLOW_MS, "the slow reply arrives");
    if (turn) await simulator!.parkForReply(target.name, runningTask);
    endCall?.();
  }
}
