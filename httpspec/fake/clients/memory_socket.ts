/** A socket for one HTTP/1.1 request, whose other end is a fake service. It opens no real one. */

import { type Snapshot, snapshotContext } from "../../../internal/async_context.ts";
import { builtin } from "../../../internal/runtime.ts";
import { realImmediates } from "../../../internal/timers.ts";
import type { Answer } from "../../response/answer.ts";
import { concat } from "../../response/chunks.ts";
import { statusTextOf } from "../../response/status_text.ts";
import { Input, latin1, readBody, readRequestHead } from "../../transport/http1.ts";
import type { Decision } from "../decide.ts";

/** What HTTP clients use of a `net.Socket`. */
export interface ClientSocket {
  destroyed: boolean;
  connecting: boolean;
  push(bytes: Uint8Array | null): boolean;
  emit(event: string): boolean;
  once(event: string, listener: () => void): unknown;
  off(event: string, listener: () => void): unknown;
  destroy(error?: unknown): unknown;
  setTimeout(ms: number, listener?: () => void): unknown;
}

/** Whether a body that breaks off ends the stream or fails it. Each client notices one of these. */
type BreakStyle = "end" | "error";

export const memorySockets: WeakMap<object, MemorySocket> = new WeakMap();

export class MemorySocket {
  readonly socket: ClientSocket;
  readonly #written: Uint8Array[] = [];
  readonly #closed = new AbortController();
  /** Resolves the wait for the client to write or to read. */
  #onActivity: (() => void) | undefined;
  readonly #inCallersContext: Snapshot = snapshotContext();
  #wantsMore = true;
  #idle: { ms: number; timer?: ReturnType<typeof setTimeout> } = { ms: 0 };

  constructor(isSecure: boolean) {
    const { Duplex } = builtin<{ Duplex: new (options: object) => ClientSocket }>("node:stream");
    const socket: ClientSocket = this.socket = new Duplex({
      allowHalfOpen: false,
      read: () => (this.#wantsMore = true, this.#onActivity?.()),
      write: (bytes: Uint8Array, _: unknown, done: () => void) => {
        if (bytes.length > 0) this.#written.push(bytes);
        this.#restartIdleTimer();
        this.#onActivity?.();
        done();
      },
      destroy: (error: unknown, done: (error: unknown) => void) => {
        this.#stopIdleTimer();
        this.#closed.abort(error ?? new Error("The client closed the connection."));
        this.#onActivity?.();
        done(error);
      },
    });
    const self = (): ClientSocket => socket;
    Object.assign(socket, {
      connecting: false,
      ...isSecure && { encrypted: true, authorized: true, alpnProtocol: "http/1.1" },
      setNoDelay: self,
      setKeepAlive: self,
      ref: self,
      unref: self,
      address: () => ({}),
      getPeerCertificate: () => ({}),
      destroySoon: () => socket.destroy(),
      setTimeout: (ms: number, listener?: () => void) => {
        if (listener) socket[ms > 0 ? "once" : "off"]("timeout", listener);
        this.#idle.ms = ms;
        this.#restartIdleTimer();
        return Object.assign(socket, { timeout: ms });
      },
    });
    memorySockets.set(socket, this);
  }

  /** Carries out a decision for the request that the client writes. */
  serve(decision: Decision, url: URL, breakStyle: BreakStyle): void {
    if (decision.action === "refuse") return void this.socket.destroy(decision.error);
    const ignore = (): void => {
      this.#stopIdleTimer();
      this.#restartIdleTimer = () => {};
    };
    if (decision.action !== "answer") return ignore();
    // With real time, the client's own timeout would make it try again after its test.
    const { signal } = this.#closed;
    decision.network.answering.onClose(ignore, signal);
    this.#exchange(decision, url, breakStyle).catch((error) => this.socket.destroy(error));
  }

  async #exchange(
    { send }: Extract<Decision, { action: "answer" }>,
    url: URL,
    breakStyle: BreakStyle,
  ): Promise<void> {
    const { signal } = this.#closed;
    const input = new Input({ read: () => this.#nextWritten() }, () => signal.reason);
    const { method, headers } = await readRequestHead(input);
    if (headers.get("expect") === "100-continue") {
      this.#push(latin1("HTTP/1.1 100 Continue\r\n\r\n"));
    }
    const parts: Uint8Array[] = [];
    for await (const part of readBody(input, headers, 0)) parts.push(part);
    const data = new Uint8Array(concat(parts));
    const hasBody = data.length > 0 && method !== "GET" && method !== "HEAD";
    const sent = new Map(headers);
    if (!hasBody) { for (const name of ["content-length", "transfer-encoding"]) sent.delete(name); }
    const payload = hasBody ? { data, type: undefined } : undefined;
    const answer = await send({ method, url, headers: sent, payload }, {
      signal,
      wantsRawBody: true,
    });
    await this.#respond(answer, breakStyle);
  }

  async #respond(answer: Answer, breakStyle: BreakStyle): Promise<void> {
    const { status, headers, body } = answer;
    const isChunked = body !== undefined && !headers.has("content-length");
    let head = `HTTP/1.1 ${status} ${statusTextOf(answer)}\r\n`;
    headers.forEach((value, name) => {
      if (name !== "connection" && name !== "transfer-encoding") head += `${name}: ${value}\r\n`;
    });
    // A socket that a client kept alive would carry another test's request.
    head += `${isChunked ? "transfer-encoding: chunked\r\n" : ""}connection: close\r\n\r\n`;
    this.#push(latin1(head));
    try {
      for (let chunk; (chunk = await body?.read());) {
        const size = latin1(`${chunk.length.toString(16)}\r\n`);
        this.#push(isChunked ? concat([size, chunk, latin1("\r\n")]) : chunk);
        while (!this.#wantsMore && !this.socket.destroyed) await this.#activity();
      }
      if (isChunked) this.#push(latin1("0\r\n\r\n"));
    } catch {
      // The client first reads what has arrived.
      await new Promise<void>((resolve) => realImmediates().setImmediate(resolve));
      // Older versions of undici take a reset, like the end of the stream, for the end of the body.
      const error = Object.assign(new Error("other side closed"), { code: "UND_ERR_SOCKET" });
      if (breakStyle === "error") throw error;
    }
    this.#stopIdleTimer();
    if (!this.socket.destroyed) this.socket.push(null);
  }

  #push(bytes: Uint8Array): void {
    if (this.socket.destroyed) return;
    this.#restartIdleTimer();
    this.#wantsMore = false;
    if (this.socket.push(bytes)) this.#wantsMore = true;
  }

  async #nextWritten(): Promise<Uint8Array | undefined> {
    while (this.#written.length === 0 && !this.socket.destroyed) await this.#activity();
    return this.#written.shift();
  }

  #activity(): Promise<void> {
    return new Promise((resolve) => this.#onActivity = resolve);
  }

  /** It uses the global timers, so that `request.setTimeout` follows the test's clock. */
  #restartIdleTimer = (): void => {
    this.#stopIdleTimer();
    if (this.#idle.ms <= 0 || this.socket.destroyed) return;
    this.#idle.timer = this.#inCallersContext(() =>
      setTimeout(() => this.socket.emit("timeout"), this.#idle.ms)
    );
  };

  #stopIdleTimer(): void {
    const { timer } = this.#idle;
    if (timer !== undefined) this.#inCallersContext(() => clearTimeout(timer));
    this.#idle.timer = undefined;
  }
}
