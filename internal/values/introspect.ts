/**
 * What only the runtime can tell about a value: whether it is a proxy, what a promise holds, and
 * which built-in it is when its prototype does not say.
 */

import { builtin, deno, denoCore, nodeProcess, runtime } from "../runtime.ts";

interface NodeUtil {
  inspect(value: unknown, options: object): string;
  types: Probes & { isProxy(value: unknown): boolean };
}

type Probes = Record<string, ((value: unknown) => boolean) | undefined>;

interface DenoProxyApi {
  getProxyDetails?(value: unknown): [target: object | null, handler: object | null] | null;
  getPromiseDetails?(promise: object): [state: 0 | 1 | 2, result: unknown];
}

type BunPeek = ((promise: object) => unknown) & { status(promise: object): PromiseState };

type PromiseState = "pending" | "fulfilled" | "rejected";

const BUILTINS = [
  ["isMap", "Map"],
  ["isSet", "Set"],
  ["isNativeError", "Error"],
  ["isDate", "Date"],
  ["isArgumentsObject", "Arguments"],
  ["isRegExp", "RegExp"],
  ["isPromise", "Promise"],
  ["isWeakMap", "WeakMap"],
  ["isWeakSet", "WeakSet"],
  ["isAnyArrayBuffer", "ArrayBuffer"],
  ["isBoxedPrimitive", "boxed primitive"],
  ["isGeneratorObject", "Generator"],
];

/** The name of the built-in whose internal slots the object has, whatever its prototype. */
export function builtinInside(value: object): string | undefined {
  if (Array.isArray(value)) return "Array";
  if (ArrayBuffer.isView(value)) return "ArrayBuffer view";
  if (runtime === "other") return /^\[object (?!Object)(.*)\]$/.exec({}.toString.call(value))?.[1];
  const core = denoCore<DenoProxyApi & Probes>();
  const probes = core?.isMap ? core : builtin<NodeUtil>("node:util").types;
  return BUILTINS.find(([probe]) => probes[probe]?.(value))?.[1];
}

/**
 * Undefined if the value is not a proxy, or the runtime cannot tell. Otherwise its target, where
 * the runtime gives that away.
 */
export function proxyDetails(value: object): { target?: object | null } | undefined {
  if (deno) {
    // The public way, node:util, would load the whole Node layer and still not give the target.
    const details = denoCore<DenoProxyApi & Probes>()?.getProxyDetails?.(value);
    return details ? { target: details[0] } : undefined;
  }
  if (runtime === "other") return undefined;
  return builtin<NodeUtil>("node:util").types.isProxy(value) ? {} : undefined;
}

/** What a promise holds, without counting as its handler. Undefined on Node, which cannot tell. */
export function promiseDetails(
  promise: object,
): { state: PromiseState; result: unknown } | undefined {
  if (builtinInside(promise) !== "Promise") return undefined;
  if (runtime === "bun") {
    const peek: BunPeek = Reflect.get(globalThis, "Bun").peek;
    return { state: peek.status(promise), result: peek(promise) };
  }
  const details = denoCore<DenoProxyApi & Probes>()?.getPromiseDetails?.(promise);
  const states = ["pending", "fulfilled", "rejected"] as const;
  return details && { state: states[details[0]], result: details[1] };
}

/** Whether it is `process.env`. Deno's is a proxy, so other objects need not load `process`. */
export function isProcessEnv(value: object): boolean {
  return (!deno || proxyDetails(value) !== undefined) && value === nodeProcess()?.env;
}

/** The runtime's own short, one-line print of a value, or undefined if it has no inspector. */
export function runtimeInspect(value: object): string | undefined {
  const options = { depth: 2, colors: false, customInspect: false, breakLength: Infinity };
  if (runtime === "other") return undefined;
  const text = deno
    ? deno.inspect(value, { ...options, iterableLimit: 20, strAbbreviateSize: 200 })
    : builtin<NodeUtil>("node:util")
      .inspect(value, { ...options, maxArrayLength: 20, maxStringLength: 200, showProxy: false });
  return text.replace(/\n +at .*?( \{|,)?$/gm, "$1").replace(/\n\s*/g, " ")
    // Node 20 and 22 keep the async context in properties of each promise.
    .replace(/, \[Symbol\((?:async_id_symbol|kResourceStore)\)\]: .*/, " }");
}
