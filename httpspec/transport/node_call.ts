/** Sends one request to an app for `node:http`, through a server of its own. */

import { connect, type Connection } from "../net/connect.ts";
import { requireLoopback, serve } from "../net/serve.ts";
import { addFraming, type Draft } from "../request/draft.ts";
import { changeHeaders, type HeaderMap } from "../request/headers.ts";
import { toResponse } from "../response/answer.ts";
import { isNodeApp, listenersOf, type NodeApp, type NodeListener } from "./node_app.ts";
import { UpgradeRefused } from "./upgrade.ts";
import { sendRequest } from "./http1.ts";

export async function callApp(app: NodeApp | NodeListener, request: Request): Promise<Response> {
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
