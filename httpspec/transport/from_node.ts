import { LazyModule } from "../../core/lazy_module.ts";
import { currentScheduler, endWhenSettled } from "../../core/scheduler.ts";
import { kindOf } from "../values.ts";
import type { Fetch } from "./handler.ts";
import { isNodeApp, type NodeApp, type NodeListener } from "./node_app.ts";

export const nodeCall: LazyModule<typeof import("./node_call.ts")> = new LazyModule(() =>
  import("./node_call.ts")
);

/** The app behind each handler made here. Those need no server in front, as they start their own. */
export const nodeApps: WeakMap<Fetch, NodeApp | NodeListener> = new WeakMap();

/**
 * Turns a `(req, res)` listener into a handler. `httpSpec` does so by itself for an Express, Koa or
 * Fastify app and for a `node:http` server, which this takes too. Each request gets a real server
 * on a free loopback port, which closes when the response has been read or cancelled, and so at the
 * latest with the test. On Deno it needs `--allow-net=127.0.0.1`.
 *
 * @example
 * ```ts
 * import { fromNode, httpSpec, spec } from "@testcase/testcase";
 *
 * spec("a Node listener", (s) => {
 *   const api = httpSpec(s, () => fromNode((request, response) => response.end(request.method)));
 *
 *   s.it("answers", async (t) => t.must.equal(await api.reply(t), "GET"));
 * });
 * ```
 */
export function fromNode(
  // deno-lint-ignore no-explicit-any
  app: ((request: any, response: any) => unknown) | NodeApp,
): (request: Request) => Promise<Response> {
  if (typeof app !== "function" && !isNodeApp(app)) {
    throw new TypeError(
      `fromNode() takes a (req, res) function, an Express, Koa or Fastify app or a node:http ` +
        `server, but it got ${kindOf(app)}.`,
    );
  }
  const handler = (request: Request) => callOnceLoaded(app, request);
  nodeApps.set(handler, app);
  return handler;
}

/** `httpSpec` has it loaded before its tests. Otherwise the first request waits, and so does the clock. */
async function callOnceLoaded(app: NodeApp | NodeListener, request: Request): Promise<Response> {
  const loading = nodeCall.load();
  const work = loading && currentScheduler()?.start("finite", "an import");
  if (loading) await endWhenSettled(work, loading);
  return await nodeCall.exports.callApp(app, request);
}
