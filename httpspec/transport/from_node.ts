import { connect, type Connection } from "../../internal/connect.ts";
import { requireLoopback, serveNode } from "../../internal/serve.ts";
import { toResponse } from "../response/answer.ts";
import { addFraming, type Draft } from "../request/draft.ts";
import { selfServing } from "./handler.ts";
import { changeHeaders, type HeaderMap } from "../request/headers.ts";
import { kindOf } from "../values.ts";
import { converse } from "./wire.ts";

// Node's types are not ours to import, and each framework extends them.
// deno-lint-ignore no-explicit-any
type NodeListener = (request: any, response: any) => unknown;

/**
 * Turns a `node:http` listener, such as an Express app, into a handler. Each request gets a real
 * server on a free loopback port, which closes when the response has been read or cancelled, and so
 * at the latest with the test. On Deno it needs `--allow-net=127.0.0.1`.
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
export function fromNode(listener: NodeListener): (request: Request) => Promise<Response> {
  if (typeof listener !== "function") {
    throw new TypeError(
      `fromNode() takes a (req, res) function, such as an Express app or Koa's app.callback(), ` +
        `but it got ${kindOf(listener)}.`,
    );
  }
  const handler = (request: Request) => callListener(listener, request);
  selfServing.add(handler);
  return handler;
}

async function callListener(listener: NodeListener, request: Request): Promise<Response> {
  requireLoopback("fromNode()");
  const draft = draftOf(request);
  const { signal } = request;
  let connection: Connection | undefined;
  let failure: { error: unknown } | undefined;
  let closing: Promise<void> | undefined;

  const server = await serveNode(async (incoming, outgoing) => {
    try {
      await listener(incoming, outgoing);
    } catch (error) {
      if (closing) throw error; // No caller is left, so it stays unhandled, as it would in Node.
      fail(error);
    }
  });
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
    const answer = await converse(connection, draft);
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
