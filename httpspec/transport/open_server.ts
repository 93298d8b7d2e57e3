/** A server that any client may connect to, for one test. */

import { endWhenSettled, schedulerOf } from "../../core/scheduler.ts";
import { LOOPBACK } from "../../internal/runtime.ts";
import { bridged } from "../net/bridge.ts";
import { type FetchApp, type NodeListeners, serve, wholeBody } from "../net/serve.ts";
import { waitAtMost } from "../../internal/timers.ts";
import { web } from "../net/web_classes.ts";
import type { TestCase } from "../../spec/mod.ts";
import type { Transcript } from "../report/transcript.ts";
import { type Answer, TIME_TO_LET_GO, toAnswer, toResponse } from "../response/answer.ts";
import { BadBody, type Chunks, concat } from "../response/chunks.ts";
import { fetchOf, nodeAppOf } from "./app.ts";
import { type HandlerInfo, isConnectionInfo } from "./handler.ts";
import { listenersOf } from "./node_app.ts";
import { type RecordingProxy, recordingProxy } from "./recording_proxy.ts";

/** A server that is listening. */
interface OpenServer {
  /** Its origin, without a closing slash. */
  url: string;
  /** Cuts every connection, and cancels the bodies that are still being sent. */
  close(): Promise<void>;
}

/** The test's side of a server. */
export interface ServedTest {
  info: HandlerInfo;
  transcript: Transcript;
  /** Fails the test. */
  fail(error: unknown): void;
  /** Whether `Response.error()` and a body that fails stand for a lost connection, not a bug. */
  playsNetwork?: boolean;
}

/** A body that is all there at once goes with a length, as a text or bytes would. */
const AT_ONCE = { chunks: 64, msEach: 1 };

/** The servers of one test, one for each handler. */
export class OpenServers {
  #t: TestCase;
  #starting = new Map<unknown, Promise<OpenServer>>();

  /** `t` must defer for the whole test. */
  constructor(t: TestCase) {
    this.#t = t;
  }

  /** Serves anything that `httpSpec` takes as a handler on a free loopback port, until teardown. */
  async urlOf(handler: unknown, test: ServedTest): Promise<string> {
    let starting = this.#starting.get(handler);
    if (!starting) {
      this.#starting.set(handler, starting = openServer(handler, test));
      this.#t.defer(() => {
        this.#starting.delete(handler);
        // A failure to start has been thrown to the caller.
        return starting!.then((server: OpenServer) => server.close(), () => {});
      });
    }
    return (await starting).url;
  }
}

async function openServer(handler: unknown, test: ServedTest): Promise<OpenServer> {
  const nodeApp = nodeAppOf(handler);
  const calls = nodeApp ? undefined : new HandlerCalls(handler, test, (port) => proxy.cut(port));
  const app: FetchApp | NodeListeners = calls?.app ??
    await listenersOf(nodeApp!, (error, [request]) => {
      test.fail(error);
      (request as { socket: { destroy(): void } }).socket.destroy();
    });
  const server = await serve(app);
  const proxy: RecordingProxy = await recordingProxy(server.port, test.transcript).catch(
    async (error) => {
      await server.close();
      throw error;
    },
  );
  return {
    url: `http://${LOOPBACK}:${proxy.port}`,
    async close() {
      await proxy.close();
      await calls?.end();
      await server.close();
    },
  };
}

/** The calls of a `(Request) => Response` handler. Its errors fail the test, as under `send`. */
class HandlerCalls {
  readonly app: FetchApp;
  #test: ServedTest;
  /** For each call that is not over, what ends it. */
  #open = new Set<() => unknown>();
  #ended = false;

  /** `cut` closes the connection that comes from a port. */
  constructor(handler: unknown, test: ServedTest, cut: (port: number) => void) {
    const fetch = fetchOf(handler);
    const { info } = this.#test = test;
    this.app = {
      websocket: (handler as { websocket?: object }).websocket,
      respond: (request, peer) =>
        new Promise((resolve) => {
          const { method, url } = request; // An upgrade closes the request.
          const giveUp = () => resolve(new (web().Response)(null, { status: 500 }));
          const call = async (): Promise<Response | undefined> => {
            const given = isConnectionInfo(info) ? { ...peer.extras(), ...info } : info;
            const returned = await fetch(request, given);
            if (peer.takesAsItIs(returned)) return returned;
            if (test.playsNetwork && returned.type === "error") {
              cut(peer.port());
              return new (web().Response)(null, { status: 500 });
            }
            return await this.#send(toAnswer(returned, method, new URL(url).pathname), request);
          };
          this.#open.add(giveUp);
          call().then(resolve, (error) => {
            this.#blame(error, request);
            giveUp();
          }).finally(() => this.#open.delete(giveUp));
        }),
    };
  }

  /** Answers in place of the handlers that have not, since a server would wait for them. */
  async end(): Promise<void> {
    this.#ended = true;
    await waitAtMost(TIME_TO_LET_GO, Promise.all([...this.#open].map((end) => end())));
  }

  async #send(answer: Answer, request: Request): Promise<Response> {
    if (!answer.body) return toResponse(answer);
    const body = this.#watch(answer.body, request);
    const ahead: Promise<Uint8Array | undefined>[] = [];
    for (const chunks: Uint8Array[] = []; chunks.length < AT_ONCE.chunks;) {
      const next = body.read();
      ahead.push(next);
      // A failure is thrown by the read that it belongs to, after the bytes before it.
      const isThere = waitAtMost(AT_ONCE.msEach, next).catch(() => false);
      const work = schedulerOf()?.start("internal", "the start of a body");
      if (!await endWhenSettled(work, isThere)) break;
      const chunk = await next;
      if (!chunk) return withLength(answer, concat(chunks));
      chunks.push(chunk);
    }
    if (this.#ended) await body.cancel(undefined);
    const read = async () => ahead.length > 0 ? await ahead.shift() : await body.read();
    return toResponse({ ...answer, body: bridged({ read, cancel: body.cancel }) });
  }

  #watch(body: Chunks, request: Request): Chunks {
    const stop = (reason?: unknown): Promise<void> | undefined =>
      this.#open.delete(stop)
        ? body.cancel(reason).catch((error) => this.#blame(error, request))
        : undefined;
    this.#open.add(stop);
    return {
      read: async () => {
        let chunk;
        try {
          return chunk = await body.read();
        } catch (error) {
          const isPlayed = this.#test.playsNetwork && !(error instanceof BadBody);
          if (this.#open.has(stop) && !isPlayed) this.#blame(error, request);
          throw error;
        } finally {
          if (!chunk) this.#open.delete(stop);
        }
      },
      // A server that is closing would wait for a cancel that never settles.
      cancel: (reason) => Promise.resolve(void stop(reason)),
    };
  }

  /** A handler may obey a client that has left by throwing. Deno warns whoever reads `signal`. */
  #blame(error: unknown, { signal }: Request): void {
    const isAbort = error === signal.reason || (error as Error | undefined)?.name === "AbortError";
    if (!(isAbort && (signal.aborted || this.#ended))) this.#test.fail(error);
  }
}

function withLength(answer: Answer, bytes: Uint8Array): Response {
  const response = new (web().Response)(wholeBody(bytes), answer);
  response.headers.delete("transfer-encoding");
  response.headers.set("content-length", String(bytes.length));
  return response;
}
