/** The two ways in which a request reaches a handler. */

import { connect, type Server } from "../net/connect.ts";
import { requireLoopback, serve } from "../net/serve.ts";
import { web } from "../net/web_classes.ts";
import { type Draft, toRequest } from "../request/draft.ts";
import type { Answer } from "../response/answer.ts";
import type { HandleRequest } from "./handler.ts";
import { ServedCall } from "./served_call.ts";
import { sendRequest } from "./http1.ts";

/** Carries a request to `handle`, and resolves once the status and headers are back. */
export type Transport = (
  draft: Draft,
  signal: AbortSignal,
  handle: HandleRequest,
) => Promise<Answer>;

/** Calls the handler directly. */
export const memoryTransport: Transport = (draft, signal, handle) =>
  handle(toRequest(draft, signal));

/**
 * The same, for a request that only a failure can abort. Tying a Request to a signal costs half as
 * much as a whole call of a handler, so this one just carries it, and its copies do not.
 */
export const quickTransport: Transport = (draft, signal, handle) =>
  handle(Object.defineProperty(toRequest(draft, undefined), "signal", { value: signal }));

/** Calls the handler through the runtime's own server, which starts with the first request. */
export class SocketTransport {
  #server: Promise<Server> | undefined;
  /** Each request has a connection of its own, so the client's port tells which one has come in. */
  #expected = new Map<number, (request: Request) => Promise<Response>>();

  readonly carry: Transport = async (draft, signal, handle) => {
    requireLoopback('The transport "socket"');
    this.#server ??= serve({
      respond: async (request, peer) =>
        await this.#expected.get(peer.port())?.(request) ??
          new (web().Response)(null, { status: 403 }),
    });
    const connection = await connect((await this.#server).port);
    const call = new ServedCall(draft, signal, handle);
    const hangUp = (): void => {
      signal.removeEventListener("abort", hangUp);
      this.#expected.delete(connection.localPort);
      connection.close();
    };
    this.#expected.set(connection.localPort, (request) => call.respond(request));
    signal.addEventListener("abort", hangUp);
    try {
      signal.throwIfAborted();
      return call.relay(await sendRequest(connection, draft), hangUp);
    } catch (error) {
      hangUp();
      await call.release(error);
      throw error;
    }
  };

  /** Closes the server, once every exchange has ended or been aborted. */
  async close(): Promise<void> {
    const starting = this.#server;
    this.#server = undefined;
    // A failure to start has been thrown to the request that needed the server.
    await starting?.then((server) => server.close(), () => {});
  }
}
