/**
 * The adapters in front of `decide.ts`, one for each kind of client:
 *
 * - `fetch.ts`: the global `fetch`, and on Bun the built-in `node-fetch`.
 * - `node_http.ts`: `node:http` and `node:https`, and so axios, got and most SDKs.
 * - `undici.ts`: that package, and on Node a `fetch` that a module kept.
 * - `sockets.ts`: what no route can answer, and so is refused.
 *
 * They stay in place for good, since a test's work may outlive it, and pass on all that is not faked.
 */

import { InterceptorGroup } from "../../../core/intercept.ts";
import { interceptFetch } from "../../../core/io/fetch.ts";
import { bunNodeFetchAdapters } from "./bun_node_fetch.ts";
import { handleFetch } from "./fetch.ts";
import { nodeHttpAdapters } from "./node_http.ts";
import { socketGuards, webClientGuards } from "./sockets.ts";
import { undiciAdapters } from "./undici.ts";

const modules: InterceptorGroup = new InterceptorGroup(() => [
  ...nodeHttpAdapters(modules),
  ...undiciAdapters(),
  ...socketGuards(),
  ...bunNodeFetchAdapters(),
]);
const globals = new InterceptorGroup(webClientGuards, { changesModules: false });
let areModulesWrapped = false;

/** Call it for each test too: a DOM, or another library, may have replaced a global meanwhile. */
export function interceptClients(): void {
  interceptFetch(handleFetch);
  globals.keep();
  if (!areModulesWrapped) modules.keep();
  areModulesWrapped = true;
}
