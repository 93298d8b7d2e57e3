/** Puts a test's clock in the place of each global that tells or waits for the time. */

import { endContext, type TestContext } from "../core/context.ts";
import { type AnyFunction, Interceptor, InterceptorGroup } from "../core/intercept.ts";
import { replace } from "../core/patch.ts";
import { placeToPatch, withoutForwarder } from "../internal/forwarders.ts";
import { builtin, bun, isDenoBefore2 } from "../internal/runtime.ts";
import { timersAreNumbers } from "../internal/timers.ts";
import type { Extension } from "../spec/extension.ts";
import type { TestClock } from "./test_clock.ts";
import { dateFormatGetter, type TimeGlobal, timeReaders } from "./time_readers.ts";
import {
  clocks,
  virtualBunSleep,
  virtualClearTimer,
  virtualIntervalIterator,
  virtualSetTimer,
  virtualSleep,
  virtualTimeoutSignal,
} from "./timers.ts";

export function replaceGlobals(test: Extension, clock: TestClock): void {
  if ("clock" in globalThis.setTimeout) throw twoClocks();
  const onAssign = (): void => {
    const error = twoClocks();
    test.fail(error);
    throw error;
  };
  clocks.set(test.context, clock);
  timePatches.useIn(test.context);
  for (const row of globals!) test.replace(row[0], row[1], virtualOf(row), { onAssign });
  test.replace(performance, "timeOrigin", clock.wallTime - clock.performanceNow);
}

let globals: TimeGlobal[] | undefined;

/** Each global stays replaced between tests, by an owner that no code belongs to. That is faster. */
const timePatches = new InterceptorGroup(() => {
  const rows = globals = globalRows().flatMap(withForwarder);
  let keeper: TestContext;
  return [
    ...moduleRows().map(([object, key, virtual]) => new Interceptor(object, key, virtual)),
    dateFormatGetter(),
    {
      install(): void {
        keeper = { isRunning: true };
        for (const [object, key] of rows) replace(keeper, object, key, undefined);
        replace(keeper, performance, "timeOrigin", undefined);
      },
      uninstall: () => endContext(keeper),
    },
  ];
});

/** With `./preload`, a module may have kept the forwarder, whose target is then replaced as well. */
function withForwarder(row: TimeGlobal): TimeGlobal[] {
  const [object, key] = placeToPatch(row[0], row[1]);
  return object === row[0] ? [row] : [row, [object, key as string, row[2]]];
}

/** For each real function, its virtual versions by key. All tests share them. */
const virtuals = new WeakMap<object, Record<string, AnyFunction>>();

function virtualOf([object, key, virtual]: TimeGlobal): AnyFunction {
  const real = withoutForwarder(Reflect.get(object, key));
  if (!virtuals.has(real)) virtuals.set(real, Object.create(null));
  return virtuals.get(real)![key] ??= virtual(real);
}

function twoClocks(): Error {
  return new Error(
    `This test has a virtualClock, and other code replaces the timers or Date too, as fake timers ` +
      `do. Use one of them: remove the other library's, or move the test out of the clock's scope.`,
  );
}

function timerRows(object: object, givesNumbers: boolean): TimeGlobal[] {
  return [
    [object, "setTimeout", (real) => virtualSetTimer(real, false, givesNumbers)],
    [object, "setInterval", (real) => virtualSetTimer(real, true, givesNumbers)],
    [object, "clearTimeout", virtualClearTimer],
    [object, "clearInterval", virtualClearTimer],
  ];
}

function globalRows(): TimeGlobal[] {
  return [
    ...timerRows(globalThis, timersAreNumbers()),
    [AbortSignal, "timeout", virtualTimeoutSignal],
    ...timeReaders(),
    ...npmRows(),
  ];
}

/** Before 2.8, Deno gives the code in npm packages, and in `node:vm`, global timers of its own. */
function npmRows(): TimeGlobal[] {
  if (!isDenoBefore2(8)) return [];
  if (!timersAreNumbers()) {
    throw new Error(
      `Before Deno 2.8, a virtualClock from a package in node_modules cannot reach the timers of ` +
        `your own code. Upgrade Deno, or install this library from JSR or with "links".`,
    );
  }
  const vm = builtin<{ runInThisContext?(code: string): object }>("node:vm");
  if (!vm.runInThisContext) {
    throw new Error(
      `Before Deno 2.8, a virtualClock needs runInThisContext of node:vm to reach the timers of ` +
        `npm packages, and that function is missing. Upgrade Deno.`,
    );
  }
  const toNpmGlobals = vm.runInThisContext(`({
      get: (_, key) => globalThis[key],
      getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(globalThis, key),
      defineProperty: (_, key, property) => Reflect.defineProperty(globalThis, key, property),
    })`);
  return timerRows(new Proxy({}, toNpmGlobals), false);
}

function moduleRows(): TimeGlobal[] {
  const promises = builtin<Record<string, AnyFunction> & { scheduler: object }>(
    "node:timers/promises",
  );
  const wait = (): AnyFunction => (ms: never, options: never) =>
    promises.setTimeout(ms, undefined as never, options);
  const rows: TimeGlobal[] = [
    ...timerRows(builtin("node:timers"), false),
    [promises, "setTimeout", virtualSleep],
    [promises, "setInterval", virtualIntervalIterator],
    [promises.scheduler, "wait", wait],
  ];
  if (bun) rows.push([bun, "sleep", virtualBunSleep]);
  return rows.filter(([object]) => Object.isExtensible(object));
}
