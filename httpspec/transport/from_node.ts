import { connect, type Connection } from "../net/connect.ts";
import { requireLoopback, serve } from "../net/serve.ts";
import { addFraming, type Draft } from "../request/draft.ts";
import { changeHeaders, type HeaderMap } from "../request/headers.ts";
import { toResponse } from "../response/answer.ts";
import { kindOf } from "../values.ts";
import type { Fetch } from "./handler.ts";
import { isNodeApp, listenersOf, type NodeApp, type NodeListener } from "./node_app.ts";
import { UpgradeRefused } from "./upgrade.ts";
import { sendRequest } from "./http1.ts";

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
  const handler = (request: Request) => callApp(app, request);
  nodeApps.set(handler, app);
  return handler;
}

async function callApp(app: NodeApp | NodeListener, request: Request): Promise<Response> {
  requireLoopback(isNodeApp(app) ? "An app for node:http" : "fromNode()");
  const draft = draftOf(request);
  const { signal } = request;
  let connection: Connection | undefined;
  let failure: { error: unknown } | undefined;
  let closing: Promise<void> | undefined;

  const listeners = await listenersOf(app, (error) => {
    if (closing) throw error; // No caller is left, so it stays unhandled, as it would in Node.
    fail(error);
  });
  if ("upgrade" in listeners && draft.headers.has("upgrade")) throw new UpgradeRefused();
  const server = await serve(listeners);
  const close = (): Promise<void> => {
    signal.removeEventListener("abort", abort);
    connection?.close();
    return closing ??= server.close();
  };
  const fail = (error: unknown): void => {
    failure ??= { error };
    close();
  };
  const abort = (): void => fail(signal.reason);
  const closeAndThrow = async (error: unknown): Promise<never> => {
    await close();
    throw failure ? failure.error : error;
  };

  try {
    connection = await connect(server.port);
    signal.throwIfAborted();
    signal.addEventListener("abort", abort);
    const answer = await sendRequest(connection, draft);
    const { body } = answer;
    if (!body) await close();
    const read = async (): Promise<Uint8Array | undefined> => {
      const chunk = await body!.read().catch(closeAndThrow);
      if (!chunk) await close();
      if (failure) throw failure.error;
      return chunk;
    };
    // A listener may have thrown behind a body that nobody read that far.
    const cancel = async (): Promise<void> => {
      await close();
      if (failure) throw failure.error;
    };
    return toResponse({ ...answer, body: body && { read, cancel } });
  } catch (error) {
    return await closeAndThrow(error);
  }
}

function draftOf({ method, url: href, headers: given, body }: Request): Draft {
  const url = new URL(href);
  url.hash = "";
  const headers: HeaderMap = new Map();
  changeHeaders(headers, given);
  const draft = {
    method,
    url,
    headers,
    payload: body ? { data: body, type: undefined } : undefined,
  };
  addFraming(draft);
  return draft;
}
