/**
 * What only the runtime can tell about a value: whether it is a proxy, what a promise holds, and
 * which built-in it is when its prototype does not say.
 */

import { builtin, deno, denoCore, nodeProcess, runtime } from "../runtime.ts";

interface NodeUtil {
  inspect?(value: unknown, options: object): string;
  types?: Probes;
}

type Probes = Record<string, ((value: unknown) => boolean) | undefined>;

interface DenoProxyApi {
  getProxyDetails?(value: unknown): [target: object | null, handler: object | null] | null;
  getPromiseDetails?(promise: object): [state: 0 | 1 | 2, result: unknown];
}

type BunPeek = ((promise: object) => unknown) & { status?(promise: object): PromiseState };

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
  const core = denoCore<Probes>();
  const probes = core && BUILTINS.every(([probe]) => core[probe]) ? core : publicProbes();
  return BUILTINS.find(([probe]) => probes[probe]?.(value))?.[1];
}

/**
 * Undefined if the value is not a proxy. Otherwise its target, where the runtime gives that away. If
 * the runtime cannot tell, any object may be one, and reading it could run a trap.
 */
export function proxyDetails(
  value: object,
): { target?: object | null; isGuess?: true } | undefined {
  if (runtime === "other") return undefined;
  // On Deno the public way, node:util, loads the whole Node layer and does not give the target.
  const core = denoCore<DenoProxyApi>();
  if (core?.getProxyDetails) {
    const details = core.getProxyDetails(value);
    return details ? { target: details[0] } : undefined;
  }
  const { isProxy } = publicProbes();
  if (!isProxy) return { isGuess: true };
  return isProxy(value) ? {} : undefined;
}

function publicProbes(): Probes {
  return builtin<NodeUtil>("node:util").types ?? {};
}

/** What a promise holds, without counting as its handler. Undefined on Node, which cannot tell. */
export function promiseDetails(
  promise: object,
): { state: PromiseState; result: unknown } | undefined {
  if (builtinInside(promise) !== "Promise") return undefined;
  if (runtime === "bun") {
    const peek: BunPeek | undefined = Reflect.get(globalThis, "Bun").peek;
    return peek?.status && { state: peek.status(promise), result: peek(promise) };
  }
  const details = denoCore<DenoProxyApi>()?.getPromiseDetails?.(promise);
  const states = ["pending", "fulfilled", "rejected"] as const;
  return details && { state: states[details[0]], result: details[1] };
}

/** Whether it is `process.env`. Deno's is a proxy, so other objects need not load `process`. */
export function isProcessEnv(value: object): boolean {
  return (!deno || proxyDetails(value) !== undefined) && value === nodeProcess()?.env;
}

/**
 * The runtime's own short, one-line print of a value. Undefined if it would show the environment,
 * and on Deno, whose inspector runs the traps of a proxy.
 */
export function runtimeInspect(value: object): string | undefined {
  if (runtime !== "node" && runtime !== "bun") return undefined;
  const text = builtin<NodeUtil>("node:util").inspect?.(value, {
    depth: 2,
    colors: false,
    customInspect: false,
    breakLength: Infinity,
    maxArrayLength: 20,
    maxStringLength: 200,
    showProxy: false,
  });
  if (text === undefined || showsEnvironment(text)) return undefined;
  return text.replace(/\n +at .*?( \{|,)?$/gm, "$1").replace(/\n\s*/g, " ")
    // Node 20 and 22 keep the async context in properties of each promise.
    .replace(/, \[Symbol\((?:async_id_symbol|kResourceStore)\)\]: .*/, " }");
}

/** One name alone, such as `PORT`, may well be a key of the user's own. */
function showsEnvironment(text: string): boolean {
  const names = Object.keys(nodeProcess().env);
  const shown = names.filter((name) => text.includes(` ${name}: `));
  return shown.length > names.length / 2;
}
