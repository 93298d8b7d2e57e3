/** Tells the kinds of handler apart. */

import { kindOf } from "../values.ts";
import { fromNode, nodeApps } from "./from_node.ts";
import type { Fetch } from "./handler.ts";
import { isNodeApp, type NodeApp, type NodeListener } from "./node_app.ts";

/** The function to call, or an error that says what is needed instead. */
export function fetchOf(handler: unknown): Fetch {
  const app = handler as { fetch?: Fetch } | undefined;
  if (typeof app?.fetch === "function") return app.fetch.bind(app);
  if (isNodeApp(handler)) return fromNode(handler);
  if (typeof handler === "function") return handler as Fetch;
  throw new TypeError(
    `The handler must be a (request) => Response function, an object with fetch, an Express, Koa ` +
      `or Fastify app or a node:http server, but it is ${kindOf(handler)}. ` +
      `Return it from a function: httpSpec(s, (t) => handler).`,
  );
}

/** The app for `node:http` that the handler is, or was made from by `fromNode`. */
export function nodeAppOf(handler: unknown): NodeApp | NodeListener | undefined {
  return nodeApps.get(fetchOf(handler));
}
