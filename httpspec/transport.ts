/** The two ways in which a request reaches a handler. */

import { connect } from "../internal/connect.ts";
import { requireLoopback, serve, type Server } from "../internal/serve.ts";
import type { Answer } from "./answer.ts";
import { type Draft, toRequest } from "./draft.ts";
import type { Handle } from "./handler.ts";
import { ServedCall } from "./served_call.ts";
import { converse } from "./wire.ts";

/** Carries the requests of one test. */
export interface Transport {
  /** Resolves once the status and headers are in. */
  carry(draft: Draft, signal: AbortSignal, handle: Handle): Promise<Answer>;
  /** Releases what is left, once every exchange has ended or been aborted. */
  close(): Promise<void>;
}

/** Calls the handler directly. */
export const memoryTransport: Transport = {
  carry: (draft, signal, handle) => handle(toRequest(draft, signal)),
  close: () => Promise.resolve(),
};

/** Calls the handler through the runtime's own server, which starts with the first request. */
export class SocketTransport implements Transport {
  #server: Promise<Server> | undefined;
  /** Each request has a connection of its own, so the client's port tells which one has come in. */
  #expected = new Map<number, (request: Request) => Promise<Response>>();

  async carry(draft: Draft, signal: AbortSignal, handle: Handle): Promise<Answer> {
    requireLoopback('The transport "socket"');
    this.#server ??= serve(async (request, port) =>
      await this.#expected.get(port)?.(request) ?? new Response(null, { status: 403 })
    );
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
      return call.relay(await converse(connection, draft), hangUp);
    } catch (error) {
      hangUp();
      await call.release(error);
      throw error;
    }
  }

  async close(): Promise<void> {
    const starting = this.#server;
    this.#server = undefined;
    // A failure to start has been thrown to the request that needed the server.
    await starting?.then((server) => server.close(), () => {});
  }
}
