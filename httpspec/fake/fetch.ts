/** The `fetch` of a test that has fake services. */

import { markAsObserved } from "../../internal/errors.ts";
import { sleep } from "../../internal/timers.ts";
import { Exchange, type ExchangeOwner } from "../client/exchange.ts";
import { addFraming, type Draft } from "../request/draft.ts";
import { isLoopback } from "../request/url.ts";
import { mayHaveBody } from "../response/answer.ts";
import { BadBody, type Chunks } from "../response/chunks.ts";
import { isRedirect, redirected } from "../response/redirect.ts";
import { quickTransport } from "../transport/transport.ts";
import { NetworkFailure, toFetched } from "./fetched.ts";
import type { Network, Responder } from "./network.ts";
import { draftOf, type FetchInput, isRequest, readCall, urlOf } from "./outgoing.ts";

/** Loops of requests that never leave the microtasks would keep a timeout from firing. */
const REQUESTS_BETWEEN_PAUSES = 512;

/** What these name is in the process or on its disk. */
const LOCAL_SCHEMES = ["data:", "blob:", "file:"];

export class FakeFetch implements ExchangeOwner {
  readonly network: Network;
  sendForReal!: typeof fetch;
  readonly #open: Exchange[] = [];
  #count = 0;
  #isOver = false;

  constructor(network: Network) {
    this.network = network;
  }

  async fetch(input: FetchInput, init?: RequestInit): Promise<Response> {
    const url = urlOf(input);
    if (LOCAL_SCHEMES.includes(url.protocol)) return await this.#send(input, init);
    if (!this.network.letsPass(url)) return await this.#whileRunning(this.#follow(input, init));
    const mode = init?.redirect ?? (isRequest(input) ? input.redirect : "follow");
    if (mode !== "follow" || !isLoopback(url)) return await this.#send(input, init);

    // A local server may redirect to a fake service, or to an origin that is guarded.
    const spare = isRequest(input) && input.body && !input.bodyUsed ? input.clone() : input;
    const options = isRequest(init) ? optionsOf(init) : init;
    const response = await this.#send(input, { ...options, redirect: "manual" });
    if (!isRedirect(response)) return response;
    const isStream = Symbol.asyncIterator in Object(options?.body);
    const again = isStream ? { ...options, body: new ReadableStream() } : options;
    return await this.#whileRunning(this.#follow(spare, again, response));
  }

  /** The teardown. */
  async close(): Promise<void> {
    this.#isOver = true;
    if (this.#open.length > 0) await Promise.all([...this.#open].map((one) => one.close()));
  }

  fail(error: unknown): void {
    // A body that breaks off is how an answer plays a lost connection.
    const isPlayed = error instanceof NetworkFailure ||
      this.#open.some(({ entry }) => entry.response && entry.failure?.error === error);
    if (!isPlayed || error instanceof BadBody) this.network.test.fail(error);
  }

  ended(exchange: Exchange): void {
    const at = this.#open.lastIndexOf(exchange);
    if (at >= 0) this.#open.splice(at, 1);
  }

  /** Makes the request and those that it is redirected to. `first` is a real answer to the first. */
  async #follow(input: FetchInput, init?: RequestInit, first?: Response): Promise<Response> {
    const { network } = this;
    const outgoing = readCall(input, init);
    const { request: { method, redirect }, signal } = outgoing;
    signal?.throwIfAborted();
    let respond = first ? undefined : network.route(method, outgoing.url, outgoing.headers);
    // The body of a Request may be a stream that is itself waiting for the clock.
    const reading = init?.body
      ? network.test.scheduler.start("internal", "a request").end
      : undefined;
    let draft = await draftOf(outgoing).finally(reading);

    for (let followed = 0;; followed++) {
      signal?.throwIfAborted();
      const response = respond
        ? await this.#exchange(draft, respond, signal, followed > 0)
        : followed === 0
        ? first!
        : await this.#sendDraft(draft, signal);
      if (redirect === "manual" || !isRedirect(response)) {
        return followed > 0 && !respond ? markRedirected(response) : response;
      }
      if (!respond) await response.body?.cancel();
      if (redirect === "error") throw new NetworkFailure('A redirect came to redirect: "error".');
      draft = NetworkFailure.from(() => redirected(draft, response, followed, "anywhere")!);
      respond = network.letsPass(draft.url)
        ? undefined
        : network.route(draft.method, new URL(draft.url.href), draft.headers);
    }
  }

  async #exchange(
    given: Draft,
    respond: Responder,
    signal: AbortSignal | undefined,
    isRedirected: boolean,
  ): Promise<Response> {
    const { test, transcript } = this.network;
    const draft = { ...given, headers: new Map(given.headers) };
    addFraming(draft);
    // A streamed body may itself be waiting for the clock.
    const arrived = draft.payload?.data instanceof ReadableStream
      ? undefined
      : test.scheduler.start("internal", "a request").end;
    const fetch = async (request: Request): Promise<Response> => {
      if (++this.#count % REQUESTS_BETWEEN_PAUSES === 0) await sleep(0);
      const response = await respond(request, arrived);
      if (response.type !== "error") return response;
      throw new NetworkFailure("The fake service answered with Response.error().");
    };
    const entry = transcript.begin(draft.method, draft.url.href, draft.headers, isRedirected);
    const exchange = new Exchange(entry, this, { fetch, info: {}, signal });
    this.#open.push(exchange);
    const answer = await exchange.send(draft, quickTransport).finally(arrived);
    for (const cookie of answer.headers.getSetCookie()) transcript.noteCookie(cookie);
    exchange.readAhead();
    const hasBody = mayHaveBody(draft.method, answer.status);
    return toFetched(
      { ...answer, body: hasBody ? this.#body(exchange, signal) : undefined },
      entry,
    );
  }

  /** An abort reaches even the bytes that have arrived. */
  #body(exchange: Exchange, signal: AbortSignal | undefined): Chunks {
    const read = async (): Promise<Uint8Array | undefined> => {
      signal?.throwIfAborted();
      try {
        return await exchange.read();
      } catch (cause) {
        signal?.throwIfAborted();
        if (cause instanceof BadBody) this.network.test.fail(cause);
        throw markAsObserved(new TypeError("terminated", { cause }));
      }
    };
    return { read: () => this.#whileRunning(read()), cancel: (reason) => exchange.cancel(reason) };
  }

  /**
   * What is pending at the end never settles, as a virtual timer never fires. A client that tried
   * again would reach the real network.
   */
  async #whileRunning<T>(promise: Promise<T>): Promise<T> {
    try {
      return await promise;
    } finally {
      if (this.#isOver) await new Promise(() => {});
    }
  }

  #sendDraft({ method, url, headers, payload }: Draft, signal?: AbortSignal): Promise<Response> {
    const init = { method, headers: [...headers], body: payload?.data, signal };
    return this.#send(url.href, { ...init, redirect: "manual" });
  }

  #send(input: FetchInput, init: RequestInit | undefined): Promise<Response> {
    return this.sendForReal(input, init);
  }
}

/** A `Request` may stand for the options, and has them as getters. */
function optionsOf({ method, headers, body, signal }: Request): RequestInit {
  return { method, headers, body, signal, duplex: "half" } as RequestInit;
}

function markRedirected(response: Response): Response {
  return Object.defineProperty(response, "redirected", { value: true });
}
