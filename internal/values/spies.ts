/** Knows the spies of this library and of others, and the objects that `double` makes. */

/** The calls of a spy, whoever made it. */
export interface CallHistory {
  name: string;
  /** The arguments of each call, as they are now. */
  args: readonly (readonly unknown[])[];
  /** The arguments of each call as they were, if the spy copies them. */
  copies?: readonly Copied[];
  /** The number of each call. Numbers of different counters say nothing about each other. */
  order?: { counter: unknown; numbers: readonly number[] };
}

export interface Copied {
  args: readonly unknown[];
  /** Whether the limit left some part of them uncopied. */
  isPartial: boolean;
}

/** Under this key, a spy of any installed copy has the function that gives its history. */
export const HISTORY: unique symbol = Symbol.for("@testcase/testcase/history");

/** The name of each double. A proxy cannot be asked without running its traps. */
export const doubleNames: WeakMap<object, string> = new WeakMap();

interface ForeignSpy {
  name: string;
  /** Vitest, Jest, Bun and node:test. */
  mock?: { calls?: unknown; invocationCallOrder?: number[]; callCount?: unknown };
  _isMockFunction?: boolean;
  getMockName?(): string;
  /** sinon. */
  isSinonProxy?: boolean;
  displayName?: string;
  args: unknown[][];
  callIds: number[];
  /** The standard library of Deno. */
  calls?: unknown;
  original?: unknown;
  restored?: unknown;
}

/** Undefined if the value is no spy. */
export function historyOf(value: unknown): CallHistory | undefined {
  if (typeof value !== "function") return undefined;
  return Object.hasOwn(value, HISTORY) ? Reflect.get(value, HISTORY)() : foreignHistory(value);
}

/** Whether the value is a spy that another library made. */
export function isForeignSpy(value: unknown): boolean {
  return typeof value === "function" && !(HISTORY in value) && foreignHistory(value) !== undefined;
}

function foreignHistory(value: object): CallHistory | undefined {
  const spy = value as ForeignSpy;
  const { mock, name } = spy;
  if (spy.isSinonProxy === true) {
    const order = { counter: "sinon", numbers: spy.callIds };
    return { name: spy.displayName ?? name, args: spy.args, order };
  }
  const calls = mock?.calls;
  if (Array.isArray(calls) && spy._isMockFunction === true) {
    // Bun's have a prototype of their own, and so does its counter differ from Vitest's.
    const counter = Object.hasOwn(spy, "_isMockFunction") ? "Vitest" : "Bun";
    const numbers = mock!.invocationCallOrder;
    return {
      name: spy.getMockName?.() || name,
      args: calls,
      order: numbers && { counter, numbers },
    };
  }
  if (Array.isArray(calls) && typeof mock!.callCount === "function") {
    return { name, args: calls.map((call) => call.arguments) };
  }
  const isStd = typeof spy.original === "function" && typeof spy.restored === "boolean";
  if (isStd && Array.isArray(spy.calls)) return { name, args: spy.calls.map((call) => call.args) };
}
