/**
 * Guards for what no route can answer: plain sockets and HTTP/2. A plain
 * socket is refused only if it goes to a faked origin, since it may be the test's database.
 */

import { type Around, type Interceptor, interceptors } from "../../../core/intercept.ts";
import { connectTarget } from "../../../core/io/sockets.ts";
import { builtin, bun, deno, nodeProcess } from "../../../internal/runtime.ts";
import { decide, type Decision, isFaked } from "../decide.ts";
import { MemorySocket } from "./memory_socket.ts";
import { requirePass } from "./web_clients.ts";

/** The origin of a host and a port, unless they are none. */
export function urlOfTarget(protocol: string, host: unknown, port: unknown): URL | undefined {
  const name = String(host ?? "localhost");
  const href = `${protocol}//${/^[^[]*:.*:/.test(name) ? `[${name}]` : name.replace(/:\d+$/, "")}` +
    (port ? `:${port}` : "");
  return URL.canParse(href) ? new URL(href) : undefined;
}

/** The origin at this host and port, if that is faked for the running code. */
function fakedAt(host: unknown, port: unknown): URL | undefined {
  if (typeof port !== "number") return undefined;
  return ["https:", "http:"].map((protocol) => urlOfTarget(protocol, host, port))
    .find((url) => url && isFaked(url));
}

function decideOnSocket(url: URL): Decision {
  return decide({ method: "CONNECT", url, headers: new Map(), unanswerable: "a plain socket" });
}

let isNextInMemory = false;

/** The socket that the running code opens next, before any `await`, is one in memory. */
export function connectNextInMemory(): void {
  isNextInMemory = true;
  queueMicrotask(() => isNextInMemory = false);
}

/** Sockets in memory to a faked origin, which are refused unless an HTTP client takes them at once. */
const unclaimed = new WeakMap<object, URL>();

/** The origin of such a socket, which is then no longer refused. */
export function claim(socket: object): URL | undefined {
  const origin = unclaimed.get(socket);
  unclaimed.delete(socket);
  return origin;
}

function connectModule(isSecure: boolean): Around {
  return (real, self, args) => {
    const { host, port } = connectTarget(args);
    const origin = fakedAt(host, port);
    const isForUndici = isNextInMemory;
    isNextInMemory = false;
    if (!isForUndici && !origin) return real.apply(self, args);
    const memory = new MemorySocket(isSecure);
    const { socket } = memory;
    const events = isSecure ? ["connect", "secureConnect"] : ["connect"];
    if (typeof args.at(-1) === "function") socket.once(events.at(-1)!, args.at(-1));
    if (!isForUndici) unclaimed.set(socket, origin!);
    socket.connecting = true;
    nodeProcess().nextTick(() => {
      if (claim(socket)) return memory.serve(decideOnSocket(origin!), origin!, "error");
      socket.connecting = false;
      for (const event of events) if (!socket.destroyed) socket.emit(event);
    });
    return socket;
  };
}

/** For a socket that is made first and connected later, and for a `connect` that a module kept. */
const connectSocket: Around = (real, socket, args) => {
  const { host, port } = connectTarget(args);
  const origin = fakedAt(host, port);
  const decision = origin && decideOnSocket(origin);
  if (!decision || decision.action === "pass") return real.apply(socket, args);
  socket.connecting = true;
  if (decision.action === "refuse") nodeProcess().nextTick(() => socket.destroy(decision.error));
  return socket;
};

/** `Deno.connect` and `Bun.connect`. */
const connectNative: Around = (real, self, args) => {
  const origin = fakedAt(args[0]?.hostname ?? "127.0.0.1", args[0]?.port);
  const decision = origin && decideOnSocket(origin);
  if (!decision || decision.action === "pass") return real.apply(self, args);
  return new Promise((_, reject) => decision.action === "refuse" && reject(decision.error));
};

export function socketGuards(): Interceptor[] {
  const net = builtin<{ Socket: { prototype: object } }>("node:net");
  return [
    ...interceptors(net, ["connect", "createConnection"], connectModule(false)),
    ...interceptors(builtin("node:tls"), ["connect"], connectModule(true)),
    ...interceptors(net.Socket.prototype, ["connect"], connectSocket),
    ...interceptors(builtin("node:http2"), ["connect"], (real, self, args) => {
      requirePass(args[0], "HTTP/2");
      return real.apply(self, args);
    }),
    ...interceptors(deno, ["connect", "connectTls"], connectNative),
    ...interceptors(bun, ["connect"], connectNative),
  ];
}
