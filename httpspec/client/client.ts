/** The requests of one test: their cookies, redirects, record and teardown. */

import { requireLoopback } from "../net/serve.ts";
import { type Extension, extension } from "../../spec/extension.ts";
import type { TestCase } from "../../spec/mod.ts";
import { Transcript } from "../report/transcript.ts";
import { addFraming, type Draft } from "../request/draft.ts";
import { redirected } from "../response/redirect.ts";
import { nodeApps } from "../transport/from_node.ts";
import type { HandlerInfo } from "../transport/handler.ts";
import { OpenServers } from "../transport/open_server.ts";
import {
  memoryTransport,
  quickTransport,
  SocketTransport,
  type Transport,
} from "../transport/transport.ts";
import type { Jar } from "./cookie_jar.ts";
import { Exchange, type ExchangeOwner, type Target } from "./exchange.ts";

/** The options of `httpSpec`. */
export interface HttpSpecOptions {
  /**
   * `memory`, the default, calls the handler directly and needs no permission. `socket` goes
   * through a real server on a free loopback port, and on Deno needs `--allow-net=127.0.0.1`.
   */
  transport?: "memory" | "socket";
  /**
   * `manual`, the default, gives a redirect as it is. `follow` follows at most 20, and stops at one
   * that leads to another origin.
   */
  redirect?: "manual" | "follow";
  /** Prints every exchange with all its headers, in passing tests too. False by default. */
  debug?: boolean;
}

/** A target, as one call of `send` or `reply` has it. */
export interface CallTarget extends Target {
  /** Aborts when the test, or the try of `t.eventually`, no longer waits for the call. */
  callSignal: AbortSignal;
  /** Whether the call reads the body to its end, rather than leave it to the test. */
  readsAll: boolean;
}

const extensions = new WeakMap<TestCase, Extension>();

/** `extension(t)`, made once, since making it costs a tenth of a request. */
export function extensionOf(t: TestCase): Extension {
  let known = extensions.get(t);
  if (!known) extensions.set(t, known = extension(t));
  return known;
}

/** Sends the requests of one test. */
export class Client implements ExchangeOwner {
  readonly transcript: Transcript;
  #test: TestCase;
  #engine: Extension;
  #servers: OpenServers | undefined;
  #socket: SocketTransport | undefined;
  /** Not a Set, whose outgrown tables would keep ended exchanges from the quick collector. */
  #open: Exchange[] = [];
  #closeIsDeferred = false;
  #watched: AbortSignal | undefined;

  /** `t` must defer for the whole test. */
  constructor(t: TestCase, options: HttpSpecOptions) {
    const test = this.#engine = extensionOf(t);
    const print = (text: string) => console.log(`${t.path.join(" > ")}\n${text}\n`);
    this.transcript = new Transcript(test, options.debug ? print : undefined);
    this.#test = t;
    if (options.transport === "socket") this.#socket = new SocketTransport();
  }

  /** Resolves to the last exchange once its status and headers are in. */
  async send(first: Draft, target: CallTarget, jar: Jar, follow: boolean): Promise<Exchange> {
    const { signal, callSignal } = target;
    callSignal.throwIfAborted();
    const isInTry = callSignal !== this.#watchTest();
    const transport = this.#transportFor(target);
    for (let draft = first, followed = 0;; followed++) {
      signal?.throwIfAborted();
      // A redirect starts from the headers that the user chose, without the ones added here.
      const ready = follow ? { ...draft, headers: new Map(draft.headers) } : draft;
      addCookies(ready, jar);
      addFraming(ready);
      const entry = this.transcript.begin(
        ready.method,
        ready.url.href,
        ready.headers,
        followed > 0,
      );
      const exchange = new Exchange(entry, this, target);
      this.#open.push(exchange);
      if (isInTry) callSignal.addEventListener("abort", () => exchange.abandon(callSignal.reason));
      const answer = await exchange.send(ready, transport);
      for (const cookie of answer.headers.getSetCookie()) {
        this.transcript.noteCookie(cookie);
        jar.store(draft.url, cookie);
      }
      const next = follow && redirected(draft, answer, followed, "same origin");
      if (!next) return exchange;
      exchange.readAhead();
      callSignal.throwIfAborted();
      draft = next;
    }
  }

  /** The URL of a server for the handler, which lasts until the test's teardown. */
  serve(handler: unknown, info: HandlerInfo): Promise<string> {
    requireLoopback("api.serve()");
    const test = { info, transcript: this.transcript, fail: this.#engine.fail };
    return (this.#servers ??= new OpenServers(this.#test)).urlOf(handler, test);
  }

  fail(error: unknown): void {
    this.#engine.fail(error);
  }

  ended(exchange: Exchange): void {
    const at = this.#open.lastIndexOf(exchange);
    if (at < 0) return;
    this.#open.splice(at, 1);
    this.transcript.end(exchange.entry);
  }

  #transportFor({ fetch, signal, readsAll }: CallTarget): Transport {
    if (this.#socket && !nodeApps.has(fetch)) return this.#socket.carry;
    return readsAll && !signal ? quickTransport : memoryTransport;
  }

  /** Ties what is sent from now on to the test. A cleanup may send after an earlier close. */
  #watchTest(): AbortSignal {
    if (!this.#closeIsDeferred) this.#test.defer(() => this.#close());
    this.#closeIsDeferred = true;
    const { signal } = this.#engine;
    if (signal !== this.#watched) {
      this.#watched = signal;
      signal.addEventListener(
        "abort",
        () => [...this.#open].forEach((one) => one.abort(signal.reason)),
      );
    }
    return signal;
  }

  async #close(): Promise<void> {
    this.#closeIsDeferred = false;
    if (this.#open.length > 0) await Promise.all([...this.#open].map((one) => one.close()));
    await this.#socket?.close();
  }
}

/** Puts the jar's cookies into the request, beside any that were set by hand. */
export function addCookies({ url, headers }: Draft, jar: Jar): void {
  const cookies = jar.header(url, headers.get("cookie"));
  if (cookies !== undefined) headers.set("cookie", cookies);
}
