/** Decides which stubs the library's own code must not see. */

import { deno, nodeProcess } from "../internal/runtime.ts";
import { isObject, ownValue, typeOf } from "../internal/values/kinds.ts";
import { realProperty } from "../core/patch.ts";

/** Globals that are a bundle of functions, and have no class that would mark them as built in. */
const NAMESPACES = "Math JSON Intl Atomics Temporal WebAssembly console crypto process Deno Bun"
  .split(" ");

/** What the library uses for files and for reading values, where it does not use `Deno`. */
const NODE_MODULES = ["node:fs", "node:os", "node:path", "node:util", "node:vm"];

/**
 * Whether the property is a built-in function, or a class or namespace of them, or a built-in
 * getter. Data such as `navigator.language`, and the members of one instance, are not: a check may
 * be about them. `real` is the property's value.
 */
export function isUsedByLibrary(object: object, key: PropertyKey, real: unknown): boolean {
  if (isPartOfTheTestsWorld(object, key)) return false;
  if (object === globalThis) return typeof real === "function" || isNamespace(real);
  if (isBuiltinPrototype(object)) return true;
  if (typeof object === "function") {
    const prototype = ownValue(object, "prototype");
    return isObject(prototype) && isBuiltinPrototype(prototype);
  }
  if (typeof real !== "function") return false;
  return isNamespace(object) || (!deno && isNodeApi(object));
}

/** Notices reach the user through `process.stdout`. A runtime may lack that, or any of the modules. */
function isNodeApi(object: object): boolean {
  return NODE_MODULES.some((name) => nodeProcess()?.getBuiltinModule?.(name) === object) ||
    ("fd" in object && object === nodeProcess()?.stdout);
}

/**
 * The library uses time, chance and the network only on behalf of a test, as a cookie jar does for
 * expiry dates. They are also the ones that code reads in long loops, which the hiding slows down.
 */
function isPartOfTheTestsWorld(object: object, key: PropertyKey): boolean {
  if (object !== globalThis) return key === "now" || key === "random";
  return /^(?:fetch|(?:set|clear)(?:Timeout|Interval|Immediate))$/.test(String(key));
}

function isBuiltinPrototype(object: object): boolean {
  // The prototype of all iterators has no plain property that names it.
  if (Object.prototype.isPrototypeOf.call(object, [].values())) return true;
  const isPrototype = realProperty(object, "constructor") ??
    realProperty(object, Symbol.toStringTag);
  if (!isPrototype) return false;
  const { kind, classes } = typeOf(Object.create(object));
  return kind !== "plain" && classes.length === 0;
}

function isNamespace(value: unknown): boolean {
  if (!isObject(value)) return false;
  // On Deno, reading `process` loads the Node layer. A test that holds it has done that already.
  const isProcess = (): boolean => "execArgv" in value;
  return NAMESPACES.some((name) =>
    (name !== "process" || isProcess()) && Reflect.get(globalThis, name) === value
  );
}
