/** A TCP connection to a port of this machine, the same on every runtime. */

import { builtin, deno } from "./runtime.ts";

/** The only address that this library listens on or connects to. */
export const LOOPBACK = "127.0.0.1";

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

interface DenoNet {
  connect(address: { hostname: string; port: number }): Promise<{
    localAddr: { port: number };
    read(buffer: Uint8Array): Promise<number | null>;
    write(bytes: Uint8Array): Promise<number>;
    setNoDelay(noDelay: boolean): void;
    close(): void;
  }>;
}

interface NodeSocket extends AsyncIterable<Uint8Array> {
  localPort: number;
  on(event: string, listener: (error?: unknown) => void): void;
  write(bytes: Uint8Array, done: (error?: unknown) => void): void;
  destroy(): void;
}

/** Connects to a loopback port. */
export function connect(port: number): Promise<Connection> {
  return deno ? connectOnDeno(port) : connectOnNode(port);
}

async function connectOnDeno(port: number): Promise<Connection> {
  const socket = await (deno as unknown as DenoNet).connect({ hostname: LOOPBACK, port });
  socket.setNoDelay(true);
  const buffer = new Uint8Array(65_536);
  let closed = false;
  return {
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
  };
}

async function connectOnNode(port: number): Promise<Connection> {
  const socket = builtin<{ connect(options: object): NodeSocket }>("node:net")
    .connect({ host: LOOPBACK, port, noDelay: true });
  await new Promise((resolve, reject) => {
    socket.on("connect", resolve);
    socket.on("error", reject); // It stays on, as later errors reach `read` and `write`.
  });
  const incoming = socket[Symbol.asyncIterator]();
  return {
    localPort: socket.localPort,
    async read() {
      const { done, value } = await incoming.next();
      return done ? undefined : new Uint8Array(value); // A Buffer is not equal to plain bytes.
    },
    write: (bytes) =>
      new Promise((resolve, reject) => socket.write(bytes, (e) => e ? reject(e) : resolve())),
    close: () => socket.destroy(),
  };
}
