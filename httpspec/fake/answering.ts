/** The faked requests of one attempt, from the decision to answer one until its body has ended. */

import { ConnectionError, simulatorOf } from "../../core/simulator.ts";
import { markAsObserved } from "../../internal/errors.ts";
import { quote } from "../../internal/printable.ts";
import { sleep, waitAtMost } from "../../internal/timers.ts";
import type { Extension } from "../../spec/extension.ts";
import { Exchange, type ExchangeOwner } from "../client/exchange.ts";
import type { Transcript } from "../report/transcript.ts";
import { addFraming, type Draft } from "../request/draft.ts";
import { type Answer, mayHaveBody } from "../response/answer.ts";
import { BadBody, type Chunks } from "../response/chunks.ts";
import { quickTransport } from "../transport/transport.ts";
import { bodyError } from "./clients/fetch_errors.ts";
import { InjectedError, SERVICE_FAULTS, withFault } from "./faults.ts";
import type { ServiceRoute } from "./route.ts";

/** A route with its answer, ready for one request. */
export interface Responder {
  route: ServiceRoute;
  origin: string;
  respond(request: Request, events?: AnswerEvents): Promise<Response>;
}

interface AnswerEvents {
  /** The request has been read, and the time of the answer begins. */
  onArrival(): void;
  /** Something for the report to say about the answer. */
  onRemark(remark: string): void;
}

export interface SendOptions {
  signal?: AbortSignal;
  isRedirected?: boolean;
  /** Whether the client decodes a compressed body itself. */
  wantsRawBody?: boolean;
}

/** Resolves once the status and headers are in, or rejects as the connection would. */
export type AnswerRequest = (draft: Draft, options: SendOptions) => Promise<Answer>;

/** Loops of requests that never leave the microtasks would keep a timeout from firing. */
const REQUESTS_BETWEEN_PAUSES = 512;

/** How long teardown waits for the answer to a request that nobody awaited, in real milliseconds. */
const LONGEST_UNAWAITED = 1_000;

export class Answering implements ExchangeOwner {
  readonly #test: Extension;
  readonly #transcript: Transcript;
  readonly #open: Exchange[] = [];
  /** The answers that have not given their status yet, unless their client has given up. */
  readonly #awaited = new Set<Promise<unknown>>();
  readonly #onClose = new Set<() => void>();
  #count = 0;
  #isClosing = false;

  constructor(test: Extension, transcript: Transcript) {
    this.#test = test;
    this.#transcript = transcript;
  }

  /** `from` says where the request came from, if that was not this test's own code. */
  begin(responder: Responder, from: string | undefined): AnswerRequest {
    return (draft, options) => {
      const answer = this.#send(responder, draft, options, from);
      const forget = (): void => void this.#awaited.delete(answer);
      this.#awaited.add(answer);
      answer.then(forget, forget);
      return this.whileRunning(answer);
    };
  }

  /** What is pending at the end never settles. A client that got an error might try again. */
  async whileRunning<T>(promise: Promise<T>): Promise<T> {
    try {
      return await promise;
    } finally {
      if (this.#isClosing) await new Promise(() => {});
    }
  }

  /** Calls `callback` at the teardown, unless the signal has aborted by then. */
  onClose(callback: () => void, signal: AbortSignal): void {
    this.#onClose.add(callback);
    signal.addEventListener("abort", () => this.#onClose.delete(callback));
  }

  /** The teardown. A request that the test did not await is still its own, and may yet fail it. */
  async close(): Promise<void> {
    const { scheduler } = this.#test;
    this.#isClosing = true;
    for (const callback of this.#onClose) callback();
    await waitAtMost(LONGEST_UNAWAITED, scheduler.drain(false));
    if (this.#awaited.size > 0) {
      // Under a clock, an answer that is waiting for neither work nor a timer will never come.
      const ends: Promise<unknown>[] = [Promise.allSettled(this.#awaited)];
      if (scheduler.time) ends.push(scheduler.drain(true));
      await waitAtMost(LONGEST_UNAWAITED, Promise.race(ends));
    }
    const isPatient = !scheduler.time;
    if (this.#open.length > 0) {
      await Promise.all([...this.#open].map((one) => one.close(isPatient)));
    }
  }

  fail(error: unknown): void {
    // A body that breaks off is how an answer plays a lost connection.
    const isPlayed = error instanceof ConnectionError ||
      this.#open.some(({ entry }) => entry.response && entry.failure?.error === error);
    if (isPlayed && !(error instanceof BadBody)) return;
    const { hasEnded, fullName } = this.#test;
    const late = `An answer of a fake service failed after its test ${quote(fullName)} had ended.`;
    this.#test.fail(hasEnded ? new Error(late, { cause: error }) : error);
  }

  ended(exchange: Exchange): void {
    const at = this.#open.lastIndexOf(exchange);
    if (at >= 0) this.#open.splice(at, 1);
  }

  async #send(
    { respond, route, origin }: Responder,
    given: Draft,
    { signal, isRedirected = false, wantsRawBody }: SendOptions,
    from: string | undefined,
  ): Promise<Answer> {
    const draft = { ...given, headers: new Map(given.headers) };
    addFraming(draft);
    const { scheduler, context } = this.#test;
    const simulator = simulatorOf(context);
    const name = route.pattern.text;
    const endCall = simulator?.beginCall();
    const turn = simulator?.park(() => `its request ${name}`);
    if (turn) await (signal ? untilAborted(turn, signal) : turn);
    const task = scheduler.runningTask;
    const entry = this.#transcript.begin(draft.method, draft.url.href, draft.headers, isRedirected);
    if (from) entry.remarks = [`It came from ${from}.`];
    const fault = entry.fault = simulator?.faultFor({
      name,
      service: origin,
      kinds: SERVICE_FAULTS,
    });
    entry.isFaultRepeated = fault && !simulator!.injected.at(-1)!.planned;
    // A streamed body may itself be waiting for the clock.
    const isStream = draft.payload?.data instanceof ReadableStream;
    const sending = isStream ? undefined : scheduler.start("internal", "a request");
    const events: AnswerEvents = {
      onArrival: () => sending?.end(),
      onRemark: (remark) => (entry.remarks ??= []).push(remark),
    };
    const answerWell = async (request: Request): Promise<Response> => {
      if (++this.#count % REQUESTS_BETWEEN_PAUSES === 0) await sleep(0);
      const response = await respond(request, events);
      if (fault) entry.lostStatus = response.status;
      if (response.type !== "error") return response;
      throw new ConnectionError("ECONNRESET", "The fake service answered with Response.error().");
    };
    const fetch = !fault && !turn ? answerWell : async (request: Request): Promise<Response> => {
      try {
        return await (fault
          ? withFault(fault, request, scheduler, () => answerWell(request))
          : answerWell(request));
      } finally {
        events.onArrival();
        if (turn) await simulator!.parkForReply(name, task);
      }
    };
    const exchange = new Exchange(entry, this, { fetch, info: {}, signal, wantsRawBody });
    this.#open.push(exchange);
    const answer = await exchange.send(draft, quickTransport).finally(() => {
      events.onArrival();
      endCall?.();
    });
    for (const cookie of answer.headers.getSetCookie()) this.#transcript.noteCookie(cookie);
    exchange.readAhead();
    const hasBody = mayHaveBody(draft.method, answer.status);
    return { ...answer, body: hasBody ? this.#bodyOf(exchange, signal) : undefined };
  }

  /** An abort reaches even the bytes that have arrived. */
  #bodyOf(exchange: Exchange, signal: AbortSignal | undefined): Chunks {
    const read = async (): Promise<Uint8Array | undefined> => {
      signal?.throwIfAborted();
      try {
        return await exchange.read();
      } catch (cause) {
        signal?.throwIfAborted();
        if (cause instanceof InjectedError) throw bodyError(cause, exchange.entry.url);
        if (cause instanceof BadBody) this.#test.fail(cause);
        throw markAsObserved(new TypeError("terminated", { cause }));
      }
    };
    return { read: () => this.whileRunning(read()), cancel: (reason) => exchange.cancel(reason) };
  }
}

function untilAborted(promise: Promise<void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    promise.then(
      () => (signal.removeEventListener("abort", abort), signal.aborted ? abort() : resolve()),
    );
  });
}
