/** Starts the runtime's own HTTP server on a free loopback port. */

import { endWhenSettled, schedulerOf } from "../../core/scheduler.ts";
import { bridged } from "./bridge.ts";
import { type NodeServer, type Server, startListening } from "./connect.ts";
import { builtin, deno, LOOPBACK, runtime, usePermission } from "../../internal/runtime.ts";
import { startTimer } from "../../internal/timers.ts";
import { web } from "./web_classes.ts";

/** An app in the terms of the Fetch standard. */
export interface FetchApp {
  /** It must not reject, and gives undefined only where `peer.takesAsItIs` that. */
  respond(request: Request, peer: Peer): Promise<Response | undefined>;
  /** The option of `Bun.serve`. */
  websocket?: object;
}

/** The listeners of a `node:http` server, by event. */
export type NodeListeners = Record<"request", (...args: unknown[]) => unknown>;

/** The connection that a request came on. */
export interface Peer {
  /** The client's port. */
  port(): number;
  /** What only this runtime's server gives its handlers, in their second argument. */
  extras(): object;
  /** Whether a handler's result must reach the server untouched, as that of an upgrade must. */
  takesAsItIs(returned: unknown): boolean;
}

interface DenoHttp {
  serve(
    options: object,
    handler: (
      request: Request,
      info: { remoteAddr: { port: number }; completed: Promise<void> },
    ) => unknown,
  ): { addr: { port: number }; shutdown(): Promise<void> };
}

interface BunServer {
  port: number;
  requestIP(request: Request): { port: number } | null;
  upgrade(request: Request, options?: object): boolean;
  publish(...args: unknown[]): unknown;
  subscriberCount(topic: string): number;
  timeout(request: Request, seconds: number): void;
  stop(closeConnections: boolean): Promise<void>;
}

interface NodeRequest extends AsyncIterable<Uint8Array> {
  method: string;
  url: string;
  headers: Record<string, string | undefined>;
  rawHeaders: string[];
  socket: { remotePort: number };
}

interface NodeResponse {
  writableFinished: boolean;
  on(event: "close" | "finish" | "error", listener: () => void): void;
  writeHead(status: number, statusText: string | undefined, headers: string[]): void;
  write(bytes: Uint8Array, done: () => void): void;
  end(): void;
  destroy(): void;
}

/** Throws, rather than let Deno prompt, if `feature` may not use loopback sockets. */
export function requireLoopback(feature: string): void {
  if (usePermission({ name: "net", host: LOOPBACK })) return;
  throw new Error(
    `${feature} starts a server on ${LOOPBACK}, which this run may not do. ` +
      `Add the flag --allow-net=${LOOPBACK}.`,
  );
}

/**
 * Serves with `Deno.serve`, `Bun.serve` or `node:http`. Every call that comes from a socket is a
 * call of one of the functions of `app`, as code of the test that starts the server. Close the
 * clients' connections before the server, as Deno waits for them.
 */
export function serve(app: FetchApp | NodeListeners): Promise<Server> {
  const inTest = bridged(app);
  if ("websocket" in inTest) inTest.websocket &&= bridged(inTest.websocket);
  return endWhenSettled(schedulerOf()?.start("internal", "the start of a server"), start(inTest));
}

async function start(app: FetchApp | NodeListeners): Promise<Server> {
  if (!("respond" in app)) return await serveOnNode(app);
  if (deno && web().fitsServer) return serveOnDeno(app);
  if (runtime === "bun") return serveOnBun(app);
  const request = (from: NodeRequest, to: NodeResponse) =>
    respondOnNode(app, from, to).catch(() => to.destroy());
  return await serveOnNode({ request } as NodeListeners);
}

/** A whole body, in the form to give a server. Bun's calls only a string text/plain by itself. */
export function wholeBody(bytes: Uint8Array): BodyInit {
  if (runtime !== "bun") return bytes as BodyInit;
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  return /[\0\ufffd]/.test(text) ? bytes as BodyInit : text;
}

async function serveOnNode(listeners: NodeListeners): Promise<Server> {
  const unfinished = new Set<NodeResponse>();
  const handedOver: { destroy(): void }[] = [];
  const server = builtin<{ createServer(): NodeServer & { closeAllConnections(): void } }>(
    "node:http",
  ).createServer();
  server.on("request", (_: NodeRequest, response: NodeResponse) => {
    unfinished.add(response);
    response.on("finish", () => unfinished.delete(response));
  });
  for (const [event, listener] of Object.entries(listeners)) {
    // The server waits for these sockets, but no longer closes them.
    if (event === "upgrade" || event === "connect") {
      server.on(event, (_: NodeRequest, socket: { destroy(): void }) => handedOver.push(socket));
    }
    server.on(event, listener);
  }
  const listening = await startListening(server);
  // Deno 2.5 does not close until every response has been ended, even if its client has left.
  const endResponses = (): void => {
    for (const response of unfinished) {
      response.on("error", () => {});
      response.end();
    }
  };
  const close = async (): Promise<void> => {
    const stopTimer = startTimer(100, endResponses);
    const closed = listening.close();
    server.closeAllConnections();
    for (const socket of handedOver) socket.destroy();
    await closed;
    stopTimer();
  };
  return { port: listening.port, close };
}

function serveOnDeno({ respond }: FetchApp): Server {
  const server = (deno as unknown as DenoHttp).serve(
    { hostname: LOOPBACK, port: 0, onListen() {} },
    (request, info) =>
      respond(request, {
        port: () => info.remoteAddr.port,
        // A client that leaves early rejects it, which must not fail a handler that never looks.
        extras: () => ({ completed: info.completed.catch(() => {}) }),
        takesAsItIs: (returned) => (returned as Response | undefined)?.status === 101,
      }),
  );
  return { port: server.addr.port, close: () => server.shutdown() };
}

function serveOnBun({ respond, websocket }: FetchApp): Server {
  const { Bun } = globalThis as unknown as { Bun: { serve(options: object): BunServer } };
  const fetch = (request: Request): Promise<Response | undefined> => {
    let upgraded = false;
    return respond(request, {
      port: () => server.requestIP(request)?.port ?? 0,
      extras: () => ({
        upgrade: (given: Request, options?: object) => upgraded = server.upgrade(given, options),
        publish: server.publish.bind(server),
        requestIP: server.requestIP.bind(server),
        subscriberCount: server.subscriberCount.bind(server),
        timeout: server.timeout.bind(server),
      }),
      takesAsItIs: () => upgraded,
    }).then((response) => upgraded ? undefined : response);
  };
  // The test's own timeout is the one that counts.
  const server = Bun.serve({ hostname: LOOPBACK, port: 0, idleTimeout: 0, fetch, websocket });
  return { port: server.port, close: () => server.stop(true) };
}

async function respondOnNode(app: FetchApp, from: NodeRequest, to: NodeResponse): Promise<void> {
  const gone = new AbortController();
  const request = webRequest(from, gone.signal);
  // Node's signal stops following ours once the Request is collected, so the listener holds it.
  to.on("close", () => to.writableFinished || request.signal.aborted || gone.abort());
  const peer = { port: () => from.socket.remotePort, extras: () => ({}), takesAsItIs: () => false };
  const response = (await app.respond(request, peer))!;
  to.writeHead(response.status, response.statusText || undefined, [...response.headers].flat());
  if (response.body) {
    const write = (bytes: Uint8Array) => new Promise<void>((resolve) => to.write(bytes, resolve));
    write(new Uint8Array()); // Sends the head. `flushHeaders` would encode its bytes as UTF-8.
    await response.body.pipeTo(new WritableStream({ write }), { signal: gone.signal });
  }
  to.end();
}

function webRequest(from: NodeRequest, signal: AbortSignal): Request {
  const { Headers, Request } = web();
  const headers = new Headers();
  for (let i = 0; i < from.rawHeaders.length; i += 2) {
    headers.append(from.rawHeaders[i], from.rawHeaders[i + 1]);
  }
  const hasBody = headers.has("transfer-encoding") || Number(headers.get("content-length")) > 0;
  const chunks = from[Symbol.asyncIterator]();
  const body = !hasBody ? null : new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(new Uint8Array(value));
    },
  }, { highWaterMark: 0 });
  const init = { method: from.method, headers, body, signal, duplex: "half" };
  return new Request(`http://${from.headers.host}${from.url}`, init);
}
