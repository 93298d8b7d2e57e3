/**
 * `io/` tells a test's scheduler about the real I/O that the test starts. No runtime lists that, so
 * each file here is an adapter for one source, and reports when each piece starts and ends:
 *
 * - `finite.ts`: crypto, files, compression and compilation.
 * - `sockets.ts`, `servers.ts` and `fetch.ts`: the network, by way of `requests.ts`.
 * - `processes.ts`: child processes and file watchers.
 * - `streams.ts`: reads of the web streams that those return.
 * - `async_hook.ts` and `deno_ops.ts`: immediates, and functions that a module kept when it loaded.
 *
 * Its rule: an adapter changes no result, and does nothing for code that has no scheduler.
 */

import type { TestContext } from "../context.ts";
import { InterceptorGroup } from "../intercept.ts";
import { schedulerOf } from "../scheduler.ts";
import { asyncHookAdapters } from "./async_hook.ts";
import { denoOpAdapters } from "./deno_ops.ts";
import { fetchInterceptor } from "./fetch.ts";
import { finiteAdapters } from "./finite.ts";
import { processAdapters } from "./processes.ts";
import { serverAdapters } from "./servers.ts";
import { socketAdapters } from "./sockets.ts";

const adapters: InterceptorGroup = new InterceptorGroup(() => [
  ...finiteAdapters(adapters),
  ...socketAdapters(adapters),
  ...serverAdapters(),
  ...processAdapters(),
  ...asyncHookAdapters(),
  ...denoOpAdapters(),
]);

/** From now on, the attempt's scheduler waits for the real I/O that the attempt starts. */
export function trackRealIo(context: TestContext): void {
  schedulerOf(context);
  adapters.useIn(context);
  fetchInterceptor.useIn(context);
}
