/** The adapter for `node-fetch` on Bun, which replaces that package by one built on its own `fetch`. */

import type { AnyFunction, Installable } from "../../../core/intercept.ts";
import { builtin, bun } from "../../../internal/runtime.ts";
import type { handleFetch } from "./fetch.ts";

interface NodeFetchModule {
  fetch: AnyFunction;
  Response: typeof Response;
  FetchError: new (message: string, type: string, systemError: Error) => Error;
}

export function bunNodeFetchAdapters(handle: typeof handleFetch): Installable[] {
  if (!bun) return [];
  const module = builtin<NodeFetchModule>("node-fetch");
  const fetch = new Proxy(module.fetch, {
    async apply(real, _, [input, init]): Promise<Response> {
      const response = await handle(real, input, init, false).catch((error) => {
        const isOfConnection = error instanceof TypeError && "code" in error;
        throw isOfConnection ? new module.FetchError(error.message, "system", error) : error;
      });
      // Its own responses have a Node stream as their body.
      return Object.setPrototypeOf(response, module.Response.prototype);
    },
  });
  const { mock } = builtin<{ mock: { module(name: string, make: () => object): void } }>(
    "bun:test",
  );
  // Nothing else reaches the modules that have imported it already.
  // `require` gives the module itself, which must be the function.
  const exports = Object.assign((...args: unknown[]) => fetch(...args), module, {
    default: fetch,
    fetch,
  });
  const install = (): void => mock.module("node-fetch", () => exports);
  return [{ install, uninstall() {} }];
}
