/**
 * The adapters in front of `decide.ts`, one for each kind of client:
 *
 * - `fetch.ts`: the global `fetch`, and on Bun the built-in `node-fetch`.
 * - `node_http.ts`: `node:http` and `node:https`, and so axios, got and most SDKs.
 * - `undici.ts`: that package, and on Node a `fetch` that a module kept.
 * - `sockets.ts` and `web_clients.ts`: what no route can answer, and so is refused.
 *
 * They stay in place for good, since a test's work may outlive it, and pass on all that is not faked.
 */

import { InterceptorGroup } from "../../../core/intercept.ts";
import { interceptFetch } from "../../../core/io/fetch.ts";
import { LazyModule } from "../../../core/lazy_module.ts";
import { bunNodeFetchAdapters } from "./bun_node_fetch.ts";
import type { handleFetch } from "./fetch.ts";
import { webClientGuards } from "./web_clients.ts";

/** No test with a fake service starts before it is loaded, so until then there is nothing to decide. */
export const fakeNetwork: LazyModule<typeof import("../install.ts")> = new LazyModule(async () => {
  const exports = await import("../install.ts");
  exports.interceptModules();
  return exports;
});

const handle: typeof handleFetch = (send, input, init, isGlobalFetch) =>
  fakeNetwork.loaded?.handleFetch(send, input, init, isGlobalFetch) ?? send(input, init);

const globals = new InterceptorGroup(webClientGuards, { changesModules: false });
let bunModules: InterceptorGroup | undefined;

/**
 * What a client may keep as it is built, right after `fakeService`, is wrapped at once. Call it for
 * each test too: a DOM, or another library, may have replaced a global meanwhile.
 */
export function interceptClients(): void {
  interceptFetch(handle);
  globals.keep();
  if (!bunModules) (bunModules = new InterceptorGroup(() => bunNodeFetchAdapters(handle))).keep();
  fakeNetwork.load();
}
