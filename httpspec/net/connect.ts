/** TCP connections between ports of this machine, the same on every runtime. */

import { markAsObserved } from "../../internal/errors.ts";
import { runOutsideTests } from "../../core/context.ts";
import { noteLocalBytes, noteLocalServer, trafficOn } from "../../core/io/requests.ts";
import { endWhenSettled, schedulerOf } from "../../core/scheduler.ts";
import { builtin, deno, LOOPBACK } from "../../internal/runtime.ts";
import { bridged } from "./bridge.ts";

/** Any client may call a server, also one whose socket the scheduler cannot see until it is read. */
const POLLS_TO_BE_REACHED = 2;

/** One read and one write may be pending at a time. Closing settles both. */
export interface Connection {
  localPort: number;
  /** The next bytes, or undefined once the other side has closed. */
  read(): Promise<Uint8Array | undefined>;
  /** Resolves when all the bytes have been handed to the system. */
  write(bytes: Uint8Array): Promise<void>;
  /** May be called again. */
  close(): void;
}

/** A server that is listening. */
export interface Server {
  port: number;
  /** Stops listening, and resolves once its connections are closed. */
  close(): Promise<void>;
}

interface DenoSocket {
  localAddr: { port: number };
  read(buffer: Uint8Array): Promise<number | null>;
  write(bytes: Uint8Array): Promise<number>;
  setNoDelay(noDelay: boolean): void;
  close(): void;
}

interface DenoNet {
  connect(address: { hostname: string; port: number }): Promise<DenoSocket>;
  listen(
    address: { hostname: string; port: number },
  ): AsyncIterable<DenoSocket> & { addr: { port: number }; close(): void };
}

/** What the servers of `node:net` and `node:http` have in common. */
export interface NodeServer {
  address(): { port: number };
  on(event: string, listener: (...args: never[]) => unknown): void;
  listen(port: number, host: string, listening: () => void): void;
  close(closed: (error?: unknown) => void): void;
}

interface NodeNet {
  connect(options: object): NodeSocket;
  createServer(options: object, accept: (socket: NodeSocket) => void): NodeServer;
}

interface NodeSocket extends AsyncIterable<Uint8Array> {
  localPort: number;
  on(event: string, listener: (error?: unknown) => void): void;
  write(bytes: Uint8Array, done: (error?: unknown) => void): void;
  destroy(): void;
}

/** Connects to a loopback port. */
export async function connect(port: number): Promise<Connection> {
  const work = schedulerOf()?.start("internal", "a connection to the test's own server");
  return scheduled(await endWhenSettled(work, runOutsideTests(() => open(port))));
}

async function open(port: number): Promise<Connection> {
  if (deno) return ofDeno(await (deno as unknown as DenoNet).connect({ hostname: LOOPBACK, port }));
  const socket = builtin<NodeNet>("node:net").connect({ host: LOOPBACK, port, noDelay: true });
  await new Promise((resolve, reject) => {
    socket.on("connect", resolve);
    socket.on("error", reject);
  });
  return ofNode(socket);
}

/**
 * Listens on a free loopback port. A connection is closed when `use` settles, which it must do once
 * `closing` resolves. If it rejects, the client sees no more than that.
 */
export async function listen(
  use: (client: Connection, closing: Promise<void>) => Promise<void>,
): Promise<Server> {
  const open = new Map<() => void, Promise<unknown>>();
  const { accept } = bridged({
    accept(accepted: Connection): void {
      const client = scheduled(accepted, accepted.localPort);
      let close!: () => void;
      const closing = new Promise<void>((resolve) => close = resolve);
      const used = use(client, closing).catch(() => {}).then(() => {
        client.close();
        open.delete(close);
      });
      open.set(close, used);
    },
  });
  const server = deno ? listenOnDeno(accept) : await startListening(
    builtin<NodeNet>("node:net").createServer(
      { noDelay: true, allowHalfOpen: true },
      (socket) => accept(ofNode(socket)),
    ),
  );
  const scheduler = noteLocalServer(server.port)?.scheduler;
  if (scheduler) scheduler.expectBytes(scheduler.pollsPerTurn = POLLS_TO_BE_REACHED);
  return {
    port: server.port,
    async close() {
      const closed = server.close();
      if (deno) await closed; // It may still hand over a connection, and waits for none.
      for (const close of open.keys()) close();
      await Promise.all([closed, ...open.values()]);
    },
  };
}

/** Puts a Node server on a free loopback port. */
export async function startListening(server: NodeServer): Promise<Server> {
  await new Promise<void>((resolve, reject) => {
    server.on("error", reject);
    server.listen(0, LOOPBACK, resolve);
  });
  const close = () => new Promise<void>((resolve) => server.close(() => resolve()));
  return { port: server.address().port, close };
}

function listenOnDeno(accept: (client: Connection) => void): Server {
  const listener = (deno as unknown as DenoNet).listen({ hostname: LOOPBACK, port: 0 });
  const accepting = (async () => {
    for await (const socket of listener) accept(ofDeno(socket));
  })();
  return { port: listener.addr.port, close: () => (listener.close(), accepting) };
}

function ofDeno(socket: DenoSocket): Connection {
  socket.setNoDelay(true);
  const buffer = new Uint8Array(65_536);
  let closed = false;
  return settlingWrites({
    localPort: socket.localAddr.port,
    async read() {
      const count = await socket.read(buffer);
      return count === null ? undefined : buffer.slice(0, count);
    },
    async write(bytes) {
      for (let sent = 0; sent < bytes.length;) sent += await socket.write(bytes.subarray(sent));
    },
    close() {
      if (!closed) socket.close();
      closed = true;
    },
  });
}

function ofNode(socket: NodeSocket): Connection {
  socket.on("error", () => {}); // It reaches `read` and `write`.
  const incoming = socket[Symbol.asyncIterator]();
  return settlingWrites({
    localPort: socket.localPort,
    async read() {
      const { done, value } = await incoming.next();
      return done ? undefined : new Uint8Array(value); // A Buffer is not equal to plain bytes.
    },
    write: (bytes) =>
      new Promise((resolve, reject) => socket.write(bytes, (e) => e ? reject(e) : resolve())),
    close: () => socket.destroy(),
  });
}

/**
 * Tells the test's scheduler about the traffic of a connection. With `serverPort`, the bytes that
 * come in are requests to that port. The socket itself is used outside the test, or the adapter
 * for `node:net` would count its traffic a second time.
 */
function scheduled(connection: Connection, serverPort?: number): Connection {
  const scheduler = schedulerOf();
  const traffic = serverPort === undefined ? undefined : trafficOn(serverPort);
  let noteSent = (count?: number): void => noteLocalBytes(scheduler, count);
  return {
    ...connection,
    read: () =>
      runOutsideTests(connection.read).finally(() => {
        if (traffic) noteSent = traffic.receive();
        else noteSent();
      }),
    write(bytes) {
      noteSent(bytes.length);
      return runOutsideTests(() => connection.write(bytes)).finally(() => noteSent(bytes.length));
    },
    close() {
      connection.close();
      noteSent();
    },
  };
}

/** Bun and Deno 2.5 leave a write pending after the close, if the other side does not read. */
function settlingWrites(connection: Connection): Connection {
  let interrupt: ((error: Error) => void) | undefined;
  return {
    ...connection,
    write: (bytes) =>
      new Promise<void>((resolve, reject) => {
        interrupt = reject;
        connection.write(bytes).then(resolve, reject);
      }).finally(() => interrupt = undefined),
    close() {
      connection.close();
      interrupt?.(markAsObserved(new Error("The connection was closed.")));
    },
  };
}
