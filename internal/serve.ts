/** Starts the runtime's own HTTP server on a free loopback port. */

import { LOOPBACK } from "./connect.ts";
import { builtin, deno, permitted, runtime } from "./runtime.ts";
import { startTimer } from "./timers.ts";

/** A server that is listening. */
export interface Server {
  port: number;
  /** Stops listening. Close the client's connections first, as Deno waits for them. */
  close(): Promise<void>;
}

/** Answers a request that came from the given port. It must not reject. */
export type Respond = (request: Request, clientPort: number) => Promise<Response>;

interface DenoHttp {
  serve(
    options: object,
    handler: (request: Request, info: { remoteAddr: { port: number } }) => Promise<Response>,
  ): { addr: { port: number }; shutdown(): Promise<void> };
}

interface BunServer {
  port: number;
  requestIP(request: Request): { port: number } | null;
  stop(closeConnections: boolean): Promise<void>;
}

interface NodeServer {
  address(): { port: number };
  on(event: "error", listener: (error: unknown) => void): void;
  listen(port: number, host: string, listening: () => void): void;
  close(closed: (error?: unknown) => void): void;
  closeAllConnections(): void;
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
  if (permitted({ name: "net", host: LOOPBACK })) return;
  throw new Error(
    `${feature} starts a server on ${LOOPBACK}, which this run may not do. ` +
      `Add the flag --allow-net=${LOOPBACK}.`,
  );
}

/** Serves with `Deno.serve`, `Bun.serve` or `node:http`. */
export async function serve(respond: Respond): Promise<Server> {
  if (deno) return serveOnDeno(respond);
  if (runtime === "bun") return serveOnBun(respond);
  return await serveNode((request, response) => {
    respondOnNode(respond, request, response).catch(() => response.destroy());
  });
}

/** Serves a `node:http` request listener. */
export async function serveNode(
  listener: (request: NodeRequest, response: NodeResponse) => void,
): Promise<Server> {
  const unfinished = new Set<NodeResponse>();
  const http = builtin<{ createServer(on: typeof listener): NodeServer }>("node:http");
  const server = http.createServer((request, response) => {
    unfinished.add(response);
    response.on("finish", () => unfinished.delete(response));
    listener(request, response);
  });
  await new Promise<void>((resolve, reject) => {
    server.on("error", reject);
    server.listen(0, LOOPBACK, resolve);
  });
  // Deno 2.5 does not close until every response has been ended, even if its client has left.
  const endResponses = (): void => {
    for (const response of unfinished) {
      response.on("error", () => {});
      response.end();
    }
  };
  const close = async (): Promise<void> => {
    const stopTimer = startTimer(100, endResponses);
    await new Promise((resolve) => {
      server.close(resolve);
      server.closeAllConnections();
    });
    stopTimer();
  };
  return { port: server.address().port, close };
}

function serveOnDeno(respond: Respond): Server {
  const server = (deno as unknown as DenoHttp).serve(
    { hostname: LOOPBACK, port: 0, onListen() {} },
    (request, info) => respond(request, info.remoteAddr.port),
  );
  return { port: server.addr.port, close: () => server.shutdown() };
}

function serveOnBun(respond: Respond): Server {
  const { Bun } = globalThis as unknown as { Bun: { serve(options: object): BunServer } };
  const server = Bun.serve({
    hostname: LOOPBACK,
    port: 0,
    idleTimeout: 0, // The test's own timeout is the one that counts.
    fetch: (request: Request) => respond(request, server.requestIP(request)?.port ?? 0),
  });
  return { port: server.port, close: () => server.stop(true) };
}

async function respondOnNode(respond: Respond, from: NodeRequest, to: NodeResponse): Promise<void> {
  const gone = new AbortController();
  const request = webRequest(from, gone.signal);
  // Node's signal stops following ours once the Request is collected, so the listener holds it.
  to.on("close", () => to.writableFinished || request.signal.aborted || gone.abort());
  const response = await respond(request, from.socket.remotePort);
  to.writeHead(response.status, response.statusText || undefined, [...response.headers].flat());
  if (response.body) {
    const write = (bytes: Uint8Array) => new Promise<void>((resolve) => to.write(bytes, resolve));
    write(new Uint8Array()); // Sends the head. `flushHeaders` would encode its bytes as UTF-8.
    await response.body.pipeTo(new WritableStream({ write }), { signal: gone.signal });
  }
  to.end();
}

function webRequest(from: NodeRequest, signal: AbortSignal): Request {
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
