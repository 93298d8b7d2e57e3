/** What only the runtime can tell about a value: whether it is a proxy, and what a promise holds. */

import { builtin, deno, runtime } from "./runtime.ts";

interface NodeUtil {
  inspect(value: unknown, options: object): string;
  types: { isProxy(value: unknown): boolean };
}

interface DenoCore {
  getProxyDetails?(value: unknown): [target: object | null, handler: object | null] | null;
}

/**
 * Undefined if the value is not a proxy, or the runtime cannot tell. Otherwise its target, where
 * the runtime gives that away.
 */
export function proxyDetails(value: object): { target?: object | null } | undefined {
  if (deno) {
    // The public way, node:util, would load the whole Node layer and still not give the target.
    const internals = Reflect.get(deno, Reflect.get(deno, "internal"));
    const details = (internals?.core as DenoCore | undefined)?.getProxyDetails?.(value);
    return details ? { target: details[0] } : undefined;
  }
  if (runtime === "other") return undefined;
  return builtin<NodeUtil>("node:util").types.isProxy(value) ? {} : undefined;
}

/** The runtime's own short, one-line print of a value, or undefined if it has no inspector. */
export function runtimeInspect(value: object): string | undefined {
  const options = { depth: 2, colors: false, customInspect: false, breakLength: Infinity };
  if (runtime === "other") return undefined;
  const text = deno
    ? deno.inspect(value, { ...options, iterableLimit: 20, strAbbreviateSize: 200 })
    : builtin<NodeUtil>("node:util")
      .inspect(value, { ...options, maxArrayLength: 20, maxStringLength: 200, showProxy: false });
  return text.replace(/\n\s*/g, " ");
}
