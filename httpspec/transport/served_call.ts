import { waitAtMost } from "../../internal/timers.ts";
import { bridged } from "../net/bridge.ts";
import { web } from "../net/web_classes.ts";
import type { Draft } from "../request/draft.ts";
import { type Answer, TIME_TO_LET_GO, toResponse } from "../response/answer.ts";
import type { Chunks } from "../response/chunks.ts";
import type { HandleRequest } from "./handler.ts";

/**
 * The server's side of one request. A wire cannot carry an error, so the handler's own is kept here
 * and thrown to the client, as it is in memory.
 */
export class ServedCall {
  #draft: Draft;
  #signal: AbortSignal;
  #handle: HandleRequest;
  #answer: Answer | undefined;
  #failure: { error: unknown } | undefined;
  /** Resolves when the handler is done, and its body has been read to its end or cancelled. */
  #served: Promise<void> | undefined;
  /** Answers in place of the handler, since a server that is closing would wait for it. */
  #giveUp: (() => void) | undefined;

  constructor(draft: Draft, signal: AbortSignal, handle: HandleRequest) {
    this.#draft = draft;
    this.#signal = signal;
    this.#handle = handle;
  }

  /** Never rejects. */
  respond(request: Request): Promise<Response> {
    const { Request, Response } = web();
    const { url } = this.#draft;
    // The socket has no TLS, as is so behind a proxy, but the handler sees its origin all the same.
    // Deno would hand the connection of its own Request over to a WebSocket.
    if (url.protocol === "https:" || this.#draft.headers.has("upgrade")) {
      const { method, headers, body } = request;
      const init = { method, headers, body, signal: this.#signal, duplex: "half" };
      request = new Request(url.href, init);
    }
    let served: () => void;
    this.#served = new Promise((resolve) => served = resolve);
    return new Promise((resolve) => {
      this.#giveUp = () => resolve(new Response(null, { status: 500 }));
      this.#handle(request).then(async (answer) => {
        const { headers, body } = this.#answer = answer;
        if (body && !this.#signal.aborted) {
          const guarded = this.#guard(body, headers.has("content-length"), served);
          return resolve(toResponse({ ...answer, body: bridged(guarded) }));
        }
        await body?.cancel(this.#signal.reason);
        resolve(toResponse({ ...answer, body: undefined }));
        served();
      }).catch((error) => {
        this.#failure = { error };
        this.#giveUp!();
        served();
      });
    });
  }

  /** What came over the wire, tied to what the handler is still producing. */
  relay(received: Answer, hangUp: () => void): Answer {
    const source = this.#answer;
    if (!source) this.throwIfFailed();
    // Bun would call the stream that it is given here application/octet-stream, whatever it holds.
    if (source && !source.headers.has("content-type")) received.headers.delete("content-type");
    const { body } = received;
    if (!body) {
      hangUp();
      return received;
    }
    const read = async (): Promise<Uint8Array | undefined> => {
      let chunk;
      try {
        chunk = await body.read();
      } finally {
        if (!chunk) {
          hangUp();
          this.throwIfFailed();
        }
      }
      return chunk;
    };
    const cancel = (reason: unknown): Promise<void> => {
      hangUp();
      return this.release(reason);
    };
    return { ...received, body: { read, cancel } };
  }

  /** Lets the server notice that the client has left, and cancels the body if it does not. */
  async release(reason: unknown): Promise<void> {
    if (this.#served) await waitAtMost(TIME_TO_LET_GO / 2, this.#served);
    this.#giveUp?.();
    await this.#answer?.body?.cancel(reason);
    this.throwIfFailed();
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  #guard(body: Chunks, hasLength: boolean, served: () => void): Chunks {
    const keep = (error: unknown): undefined => void (this.#failure ??= { error });
    return {
      read: async () => {
        const chunk = await body.read().catch(keep);
        if (!chunk) served();
        // An error would reset the connection and lose the bytes already sent, so the body just
        // ends, unless that would leave the client waiting for the length that it was promised.
        if (hasLength) this.throwIfFailed();
        return chunk;
      },
      cancel: (reason) => {
        // A server that is closing would wait for a cancel that never settles.
        body.cancel(reason).catch(keep).then(served);
        return Promise.resolve();
      },
    };
  }
}
