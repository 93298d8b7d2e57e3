/** The virtual versions of the functions that tell the time. For other code they are the real ones. */

import type { AnyFunction, Installable } from "../core/intercept.ts";
import type { TestClock } from "./test_clock.ts";
import { currentClock } from "./timers.ts";

/** A property, and how to make its virtual version from the real one. */
export type TimeGlobal = [object: object, key: string, virtual: (real: AnyFunction) => AnyFunction];

type Methods = Record<string, AnyFunction>;

interface Temporal {
  Now: Methods & { timeZoneId(): string };
  Instant: { fromEpochMilliseconds(ms: number): { toZonedDateTimeISO(zone: unknown): Methods } };
}

export function timeReaders(): TimeGlobal[] {
  return [
    // On the real class, so that a module which has kept that is reached too.
    [Date, "now", reading((clock) => clock.wallTime)],
    [globalThis, "Date", virtualDate],
    [Date.prototype, "constructor", virtualDate],
    [performance, "now", reading((clock) => clock.performanceNow)],
    [performance, "mark", withArguments(markArguments)],
    [performance, "measure", withArguments(measureArguments)],
    [Intl.DateTimeFormat.prototype, "formatToParts", withArguments(formatArguments)],
    ...temporalReaders(Reflect.get(globalThis, "Temporal") as unknown as Temporal),
  ];
}

function reading(read: (clock: TestClock, argument: unknown) => unknown): TimeGlobal[2] {
  return (real) =>
    function (this: unknown, ...args: unknown[]): unknown {
      const clock = currentClock();
      return clock ? read(clock, args[0]) : Reflect.apply(real, this ?? performance, args);
    };
}

/** For a function that takes a time, and by default reads the real one. */
function withArguments(complete: (clock: TestClock, args: unknown[]) => unknown[]): TimeGlobal[2] {
  return (real) =>
    new Proxy(real, {
      apply(_, self, args): unknown {
        const clock = currentClock();
        return Reflect.apply(real, self, clock ? complete(clock, args) : args);
      },
    });
}

function formatArguments({ wallTime }: TestClock, [date]: unknown[]): unknown[] {
  return [date === undefined ? wallTime : date];
}

function markArguments(clock: TestClock, args: unknown[]): unknown[] {
  const [name, options] = args as [unknown, { startTime?: number } | undefined];
  const isRefused = args.length === 0 || typeof (options ?? {}) !== "object";
  if (isRefused || options?.startTime !== undefined) return args;
  return [name, { ...options, startTime: clock.performanceNow }];
}

function measureArguments(clock: TestClock, args: unknown[]): unknown[] {
  const [name, second, endMark] = args;
  const options: Record<string, unknown> = typeof (second ?? {}) === "object"
    ? { ...second as object }
    : { start: second };
  const hasEnd = endMark !== undefined || options.end !== undefined ||
    options.duration !== undefined;
  return args.length === 0 || hasEnd ? args : [name, { ...options, end: clock.performanceNow }];
}

const virtualDates = new WeakMap<object, AnyFunction>();

/** A proxy, so that there is still one prototype, and so one class. */
function virtualDate(real: AnyFunction): AnyFunction {
  const RealDate = real as unknown as DateConstructor;
  const time = (): [number] | [] => currentClock() ? [currentClock()!.wallTime] : [];
  const virtual: AnyFunction = virtualDates.get(real) ?? new Proxy(RealDate, {
    apply: () => new RealDate(...time() as []).toString(),
    construct: (_, args, target): object =>
      Reflect.construct(
        RealDate,
        args.length > 0 ? args : time(),
        target === virtual ? RealDate : target,
      ),
  });
  virtualDates.set(real, virtual);
  return virtual;
}

function temporalReaders(temporal: Temporal | undefined): TimeGlobal[] {
  if (!temporal) return [];
  const { Now, Instant } = temporal;
  const instant = (clock: TestClock) => Instant.fromEpochMilliseconds(clock.wallTime);
  const zoned = (clock: TestClock, zone: unknown = Now.timeZoneId()): Methods =>
    instant(clock).toZonedDateTimeISO(zone);
  return [
    [Now, "instant", reading(instant)],
    [Now, "zonedDateTimeISO", reading(zoned)],
    ...["DateTime", "Date", "Time"].map((part): TimeGlobal => [
      Now,
      `plain${part}ISO`,
      reading((clock, zone) => zoned(clock, zone)[`toPlain${part}`]()),
    ]),
  ];
}

/** `Intl.DateTimeFormat#format` is a getter, which gives each formatter a function of its own. */
export function dateFormatGetter(): Installable {
  const { prototype } = Intl.DateTimeFormat;
  const real = Object.getOwnPropertyDescriptor(prototype, "format")!;
  const virtuals = new WeakMap<AnyFunction, AnyFunction>();
  function get(this: unknown): unknown {
    const format = real.get!.call(this);
    if (!virtuals.has(format)) virtuals.set(format, withArguments(formatArguments)(format));
    return virtuals.get(format);
  }
  return {
    install: () => Reflect.defineProperty(prototype, "format", { ...real, get }),
    uninstall: () => Reflect.defineProperty(prototype, "format", real),
  };
}
