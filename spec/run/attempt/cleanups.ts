/** `defer` and `use`, for tests and scopes. */

import { isGenerator } from "../../../internal/functions.ts";
import { show } from "../../../internal/values/inspect.ts";
import { isThenable } from "../../../internal/values/kinds.ts";
import { Ended, type Lifetime } from "../../../core/lifetime.ts";

/** Refuses what `call` could not run later. */
export function requireCallback(call: string, callback: unknown, example: string): void {
  if (isGenerator(callback)) {
    throw new TypeError(`${call} got a generator, and its code would never run. Remove the *.`);
  }
  if (typeof callback === "function") return;
  throw new TypeError(`${call} needs a function, but got ${show(callback, 100)}.${example}`);
}

export function defer(lifetime: Lifetime, cleanup: () => unknown, args: unknown[]): void {
  const example = " Pass the cleanup without calling it: defer(() => resource.close()).";
  requireCallback("defer()", cleanup, example);
  lifetime.push({ label: "a deferred cleanup", call: () => cleanup(...args as []) });
  if (!lifetime.ended) return;
  throw new Ended(
    "A cleanup was deferred after its test or scope had ended, so it ran at once. " +
      "Await the work that defers it.",
  );
}

/** The function that disposes of a resource given to `use`. */
export function disposerOf(resource: Disposable | AsyncDisposable): () => unknown {
  const dispose = (resource as AsyncDisposable | undefined)?.[Symbol.asyncDispose] ??
    (resource as Disposable | undefined)?.[Symbol.dispose];
  if (typeof dispose === "function") return () => dispose.call(resource);
  throw new TypeError(
    `use() needs an object with Symbol.dispose or Symbol.asyncDispose, but got ` +
      (isThenable(resource)
        ? "a promise. Await it first."
        : `${show(resource, 100)}. For anything else, use defer(() => resource.close()).`),
  );
}
