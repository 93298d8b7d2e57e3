/** One request and its response, from sending to the last byte or the teardown. */

import { waitAtMost } from "../../internal/timers.ts";
import type { TranscriptEntry } from "../report/transcript.ts";
import type { Draft } from "../request/draft.ts";
import { type Answer, TIME_TO_LET_GO, toAnswer } from "../response/answer.ts";
import { type Chunks, readChunks, toStream } from "../response/chunks.ts";
import { cannotDecode, decode, type Decoded } from "../response/decode.ts";
import { type Fetch, type HandlerInfo, isConnectionInfo } from "../transport/handler.ts";
import type { Transport } from "../transport/transport.ts";
import { UpgradeRefused, withoutUpgrade } from "../transport/upgrade.ts";

/**
 * How long the start of a body that nobody reads may take to arrive for the report. On a busy
 * machine one long wait could be over before the socket had been read even once.
 */
const TIME_TO_ARRIVE = { waits: 10, msEach: 5 };

/** Whom a request goes to. */
export interface Target {
  fetch: Fetch;
  info: HandlerInfo;
  /** The user's signal. */
  signal: AbortSignal | undefined;
  /** Whether a compressed body is handed over as it is. */
  wantsRawBody?: boolean;
}

/** The test's side of an exchange. */
export interface ExchangeOwner {
  /** Fails the test. */
  fail(error: unknown): void;
  /** The exchange needs no teardown any more. */
  ended(exchange: Exchange): void;
}

/** It is also the body of the response, which it records as it is read. */
export class Exchange implements Chunks {
  readonly entry: TranscriptEntry;
  #owner: ExchangeOwner;
  #target: Target;
  #controller = new AbortController();
  /** On Node, the signal of a Request stops following ours once the Request is collected. */
  #request: Request | undefined;
  #onUserAbort: (() => void) | undefined;
  /** Rejects `send`, if that is still waiting. */
  #interrupt: ((reason: unknown) => void) | undefined;
  /** Resolves the handler's `info.completed`. */
  #complete: (() => void) | undefined;
  /** A streamed request body, until it has ended. */
  #upload: Chunks | undefined;
  #body: Chunks | undefined;
  #decoded: Decoded | undefined;
  /** Reads that were made for the report before the test asked for them. */
  #ahead: Promise<Uint8Array | undefined>[] = [];
  #readingAhead: Promise<void> | undefined;
  #testReads = false;
  /** An error in the body that the test has not been given. */
  #unseen: { error: unknown } | undefined;
  /** What teardown waits for. It never rejects. */
  #settling: Promise<unknown> | undefined;
  #stopped: { reason: unknown; byTeardown: boolean } | undefined;

  constructor(entry: TranscriptEntry, owner: ExchangeOwner, target: Target) {
    this.entry = entry;
    this.#owner = owner;
    this.#target = target;
  }

  /** Resolves once the status and headers are in. Read the body from this exchange. */
  send(draft: Draft, transport: Transport): Promise<Answer> {
    const { signal } = this.#target;
    if (signal) {
      signal.addEventListener(
        "abort",
        this.#onUserAbort = () => this.abort(signal.reason),
      );
    }
    return new Promise((resolve, reject) => {
      this.#interrupt = reject;
      this.#settling = this.#carry(draft, transport).then(resolve, (error) => {
        this.abort(error);
      });
    });
  }

  /**
   * Records the start of the body, which the report needs even if the test never reads it. A few
   * more chunks let a body of ordinary size end, and so free its connection.
   */
  readAhead(): void {
    const run = async (): Promise<void> => {
      const { received } = this.entry;
      while (!this.#testReads) {
        if (received.full && (this.#ahead.length >= 8 || received.size > 65_536)) return;
        const next = this.#pull();
        this.#ahead.push(next);
        if (!await next.catch(() => undefined)) return; // `#pull` keeps the error.
      }
    };
    if (this.#body) this.#readingAhead ??= run();
  }

  /** Gives the start of an unread body a moment to arrive. */
  async awaitBodyStart(): Promise<void> {
    if (this.#testReads || this.#stopped) return;
    this.readAhead();
    for (let left = TIME_TO_ARRIVE.waits; this.#readingAhead && left > 0; left--) {
      if (await waitAtMost(TIME_TO_ARRIVE.msEach, this.#readingAhead)) return;
    }
  }

  async read(): Promise<Uint8Array | undefined> {
    if (this.#stopped && !this.entry.received.complete) {
      if (!this.#stopped.byTeardown || !this.#testReads) throw this.#stopped.reason;
    }
    this.#testReads = true;
    try {
      return await (this.#ahead.shift() ?? this.#pull());
    } catch (error) {
      this.#unseen = undefined;
      throw error;
    }
  }

  /** The whole body, if it is known to be a short text. Otherwise `read` it. */
  shortText(): string | undefined {
    const text = this.#body?.text;
    if (text === undefined) return undefined;
    this.entry.received.set(text);
    this.#finish();
    return text;
  }

  /** Throws if the bytes that were read are still compressed, and so are no text. */
  requireDecoded(): void {
    const coding = this.#decoded?.undecoded;
    const { method, url } = this.entry;
    if (coding) throw cannotDecode(coding, `${method} ${new URL(url).pathname}`);
  }

  async cancel(reason: unknown): Promise<void> {
    this.#stop(reason ?? new DOMException("The body was cancelled.", "AbortError"), false);
    await waitAtMost(TIME_TO_LET_GO, this.#settling!);
  }

  /** Does what a client does that hangs up: the handler's signal aborts and its body is cancelled. */
  abort(reason: unknown): void {
    if (!this.#stopped && !this.entry.received.complete) this.entry.failure ??= { error: reason };
    this.#stop(reason, false);
  }

  /** Aborts, unless the call is over and has handed the body to the test. */
  abandon(reason: unknown): void {
    if (!this.#readingAhead && !this.entry.received.complete) this.abort(reason);
  }

  /** The teardown. Without `isPatient` it waits only briefly, for a handler whose timers are virtual. */
  async close(isPatient: boolean = true): Promise<void> {
    if (isPatient) await this.awaitBodyStart();
    this.#stop(new DOMException("The test has ended.", "AbortError"), true);
    await waitAtMost(isPatient ? TIME_TO_LET_GO : 0, this.#settling!);
    if (this.#unseen) this.#owner.fail(this.#unseen.error);
    this.#owner.ended(this);
  }

  async #carry(draft: Draft, transport: Transport): Promise<Answer> {
    const { signal } = this.#controller;
    const { payload } = draft;
    const data = payload?.summary ?? payload?.data ?? "";
    if (data instanceof ReadableStream) {
      draft = { ...draft, payload: { type: payload?.type, data: this.#tap(data, draft) } };
    } else if (data instanceof Blob) {
      await this.entry.sent.setBlob(data);
      signal.throwIfAborted();
    } else this.entry.sent.set(data);
    // jsdom's Blob has no stream, and the runtime would send it as "[object Blob]".
    if (payload?.data instanceof Blob && !payload.data.stream) {
      const bytes = new Uint8Array(await payload.data.arrayBuffer());
      draft = { ...draft, payload: { ...payload, data: bytes } };
    }

    const answer = await transport(draft, signal, (request) => this.#handle(request, draft));
    if (this.#stopped) {
      await answer.body?.cancel(this.#stopped.reason).catch((error) => this.#blame(error));
      return answer;
    }
    const { status, statusText, headers, body } = answer;
    this.entry.response = { status, statusText, headers };
    const coding = body && !this.#target.wantsRawBody && headers.get("content-encoding");
    if (coding) this.#body = this.#decoded = decode(body, coding);
    else if (body) this.#body = body;
    else this.#finish();
    return answer;
  }

  async #handle(request: Request, { method, url, headers }: Draft): Promise<Answer> {
    let { fetch, info } = this.#target;
    this.#request = request;
    if (headers.has("upgrade")) fetch = withoutUpgrade(fetch);
    if (isConnectionInfo(info)) {
      info = { ...info };
      info.completed ??= new Promise<void>((resolve) => this.#complete = resolve);
    }
    try {
      return toAnswer(await fetch(this.#request, info), method, url.pathname);
    } catch (error) {
      // Each runtime has its own error for an upload that broke off.
      if (!(this.#stopped && this.#upload)) this.#blame(error);
      throw error;
    }
  }

  /** Records a streamed request body as it goes by. */
  #tap(stream: ReadableStream<Uint8Array>, { headers }: Draft): ReadableStream<Uint8Array> {
    if (stream.locked) {
      throw new TypeError(
        "The body is a stream that was already sent. " +
          "Give each request its own: send(t, { body: stream }).",
      );
    }
    const upload = this.#upload = readChunks(stream, "request", headers.get("content-length"));
    const read = async (): Promise<Uint8Array | undefined> => {
      const chunk = await upload.read().catch((error) => this.abort(error));
      if (this.#stopped) throw this.#stopped.reason;
      if (chunk) this.entry.sent.add(chunk);
      else {
        this.entry.sent.complete = true;
        this.#upload = undefined;
      }
      return chunk ?? undefined;
    };
    return toStream({ read, cancel: upload.cancel });
  }

  async #pull(): Promise<Uint8Array | undefined> {
    let chunk;
    try {
      chunk = await this.#body?.read();
    } catch (error) {
      if (!this.#stopped) {
        this.#unseen = this.entry.failure = { error };
        this.#complete?.();
        throw error;
      }
    }
    if (this.#stopped && !this.entry.received.complete) {
      // A loop that reads in the background just ends with the test, as after any cancel.
      if (this.#stopped.byTeardown) return undefined;
      throw this.#stopped.reason;
    }
    if (chunk) this.entry.received.add(chunk);
    else this.#finish();
    return chunk;
  }

  #finish(): void {
    this.entry.received.complete = true;
    this.#body = undefined;
    this.#release();
    if (!this.#upload) this.#owner.ended(this);
  }

  #stop(reason: unknown, byTeardown: boolean): void {
    if (this.#stopped) return;
    this.#stopped = { reason, byTeardown };
    this.#interrupt?.(reason);
    if (!this.entry.received.complete) {
      // The signal comes first, as a handler that closes its stream on abort expects.
      this.#controller.abort(reason);
    }
    this.#release();
    // Cancelling a stream that has failed rejects with an error that is known by now.
    const known = this.entry.failure?.error;
    const cancel = (chunks: Chunks | undefined) =>
      chunks?.cancel(reason).catch((error) => error === known || this.#blame(error));
    this.#settling = Promise.all([this.#settling, cancel(this.#body), cancel(this.#upload)]);
    this.#body = undefined;
  }

  #release(): void {
    this.#request = undefined;
    if (this.#onUserAbort) this.#target.signal?.removeEventListener("abort", this.#onUserAbort);
    this.#complete?.();
  }

  /** Fails the test with a handler's error, unless that is only its way to obey an abort. */
  #blame(error: unknown): void {
    const obeys = this.#stopped &&
      (error === this.#stopped.reason || (error as Error | undefined)?.name === "AbortError");
    if (!obeys && !(error instanceof UpgradeRefused)) this.#owner.fail(error);
  }
}
