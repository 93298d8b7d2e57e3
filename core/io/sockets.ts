/**
 * Adapters for sockets. A client's socket is in flight while it connects, and from a write until the
 * next bytes come in. It belongs to whichever test wrote last, so it may come from a pool.
 */

import { snapshotContext } from "../../internal/async_context.ts";
import { builtin, deno } from "../../internal/runtime.ts";
import { realImmediates } from "../../internal/timers.ts";
import { currentContext, runOutsideTests, type TestContext } from "../context.ts";
import {
  type Around,
  type Interceptor,
  type InterceptorGroup,
  interceptors,
} from "../intercept.ts";
import { currentScheduler, endWhenSettled, schedulerOf } from "../scheduler.ts";
import type { Work } from "../in_flight.ts";
import type { Task } from "../task.ts";
import { noteDenoSocketsAreWrapped } from "./deno_ops.ts";
import { noteLocalBytes, noteLocalServer, type Port, trafficOn } from "./requests.ts";

/**
 * No protocol is known here, so an answer may have more parts. This many polls, of a millisecond or
 * more each, are left for them. A large part is far more likely to be followed by another.
 */
const POLLS_FOR_REST = { afterSmallPart: 30, afterLargePart: 200 };
/** PostgreSQL sends in parts of 8 KB, TLS in parts of 16 KB, and others in parts of a page. */
const LARGE_PART = 4_096;

interface SocketState {
  /** The attempt that wrote last. */
  owner?: TestContext;
  /** Set while the socket waits for an answer. */
  request?: Pick<Work, "end">;
  /** The task that got the last answer. */
  task?: Task;
  /** How many parts of an answer are waiting to be delivered. */
  deferred?: number;
  host?: string;
  port?: Port;
  /** On a server's side: tells the client's attempt that an answer is on its way. */
  noteAnswer?: (bytes?: number) => void;
}

const states = new WeakMap<object, SocketState>();

function stateOf(socket: object): SocketState {
  if (!states.has(socket)) states.set(socket, {});
  return states.get(socket)!;
}

function clientWrote(socket: object, host: string | undefined, port: Port | undefined): void {
  // A driver sends its next queued query from the socket's callback, in the context that opened it.
  const owner = currentScheduler() ? currentContext() : states.get(socket)?.owner;
  if (!owner?.isRunning) return;
  const state = stateOf(socket);
  const traffic = trafficOn(port ?? state.port ?? 0, owner)!;
  if (state.owner !== owner) endRequest(state);
  state.owner = owner;
  state.request ??= traffic.send(
    `a socket to ${addressOf(host ?? state.host, port ?? state.port)}`,
  );
  if (traffic.isLocal) noteLocalBytes(traffic.scheduler);
}

function clientRead(socket: object, count: number): void {
  const state = states.get(socket);
  const scheduler = state?.owner && schedulerOf(state.owner);
  const wasAwaited = endRequest(state);
  if (!scheduler) return;
  if (wasAwaited) state.task = scheduler.task;
  else if (state.task) scheduler.task = state.task;
  if (count >= LARGE_PART) scheduler.expectRestOfAnswer(POLLS_FOR_REST.afterLargePart);
  else if (wasAwaited) scheduler.expectRestOfAnswer(POLLS_FOR_REST.afterSmallPart);
}

function serverRead(socket: object, port: Port): void {
  if (currentScheduler()) stateOf(socket).noteAnswer = trafficOn(port)!.receive();
}

function endRequest(state: SocketState | undefined): boolean {
  const request = state?.request;
  if (!request) return false;
  state.request = undefined;
  request.end();
  return true;
}

function addressOf(host: string | undefined, port: Port | undefined): string {
  return typeof port === "number" ? `${host ?? "localhost"}:${port}` : port ?? "a pipe";
}

export function socketAdapters(group: InterceptorGroup): Interceptor[] {
  const { prototype } = builtin<{ Socket: { prototype: object } }>("node:net").Socket;
  return [
    ...interceptors(prototype, ["connect"], connect),
    ...interceptors(prototype, ["write", "end"], write),
    ...interceptors(prototype, ["push"], push),
    ...interceptors(prototype, ["destroy"], close),
    ...interceptors(deno, ["connect", "connectTls", "startTls"], (real, self, args) => {
      const { hostname, port, path } = args[0] ?? {};
      const label = `a socket to ${addressOf(hostname, port ?? path)}`;
      const work = currentScheduler()?.start("external", label);
      return endWhenSettled(work, real.apply(self, args)).then((socket: object) => {
        wrapDenoSockets(group, socket);
        return socket;
      });
    }),
    ...interceptors(deno, ["listen", "listenTls"], (real, self, args) => {
      const listener = real.apply(self, args);
      if (currentScheduler()) noteLocalServer(listener.addr.port ?? listener.addr.path);
      return listener;
    }),
  ];
}

/** The host and port, or the path, that the arguments of `net.Socket#connect` name. */
export function connectTarget(args: unknown[]): { host?: string; port?: Port } {
  // `net.connect` passes its arguments on as one array.
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  const { host, port, path } = Object(first) === first
    ? first as Record<string, string | undefined>
    : { host: typeof second === "string" ? second : undefined, port: first, path: undefined };
  return { host, port: path || (Number.isNaN(Number(port)) ? String(port) : Number(port)) };
}

const connect: Around = (real, socket, args) => {
  const scheduler = currentScheduler();
  const result = real.apply(socket, args);
  if (!scheduler) return result;
  const { host, port } = Object.assign(stateOf(socket), connectTarget(args));
  const isLocal = trafficOn(port!)!.isLocal;
  const work = scheduler.start(
    isLocal ? "local" : "external",
    `a socket to ${addressOf(host, port)}`,
  );
  socket.prependOnceListener("close", work.end);
  socket.prependOnceListener(socket.encrypted ? "secureConnect" : "connect", () => {
    work.end();
    // Some servers send a greeting before the client has written anything.
    scheduler.expectRestOfAnswer(POLLS_FOR_REST.afterSmallPart);
  });
  return result;
};

const write: Around = (real, socket, args) => {
  const hasData = args[0]?.length > 0;
  if (socket.server ?? socket._server) states.get(socket)?.noteAnswer?.(args[0]?.length);
  // Standard output and the input of a child process are sockets too, and never answer.
  else if (hasData && !socket.destroyed && (socket.connecting || isConnected(socket))) {
    clientWrote(socket, socket.remoteAddress, socket.remotePort);
  }
  return real.apply(socket, args);
};

function isConnected(socket: Record<string, unknown>): boolean {
  return socket.readable === true && !socket._isStdio && socket.fd === undefined;
}

const push: Around = (real, socket, args) => {
  const server = socket.server ?? socket._server;
  // A socket with a parser is that of an HTTP server, whose requests `servers.ts` sees.
  if (server && args[0] && !socket.parser) serverRead(socket, socket.localPort ?? server.address());
  const state = server ? undefined : states.get(socket);
  if (!state) return real.apply(socket, args);
  const deliver =
    (): unknown => (clientRead(socket, args[0]?.length ?? 0), real.apply(socket, args));
  if (!deno || !(state.request || state.deferred)) return deliver();
  // Deno reads from several sockets before any caller goes on, which would mix up their tasks.
  state.deferred = (state.deferred ?? 0) + 1;
  const inContext = snapshotContext();
  runOutsideTests(() =>
    realImmediates().setImmediate(() => (state.deferred!--, inContext(deliver)))
  );
  return true;
};

const close: Around = (real, socket, args) => {
  const state = states.get(socket);
  state?.noteAnswer?.();
  if (endRequest(state)) noteLocalBytes(schedulerOf(state!.owner));
  return real.apply(socket, args);
};

/** Deno does not export the class of its sockets, so it is taken from the first one that connects. */
function wrapDenoSockets(group: InterceptorGroup, socket: object): void {
  let prototype = Object.getPrototypeOf(socket);
  while (prototype && !Object.hasOwn(prototype, "write")) {
    prototype = Object.getPrototypeOf(prototype);
  }
  if (prototype) group.addFor(prototype, ["read", "write", "close"], denoSocketMethod);
  noteDenoSocketsAreWrapped();
}

const denoSocketMethod: Around = (real, socket, args) => {
  if (real.name === "close") return close(real, socket, args);
  const { localAddr, remoteAddr } = socket;
  const ownPort = localAddr?.port ?? localAddr?.path;
  const isOfServer = currentScheduler() !== undefined && trafficOn(ownPort)!.isLocal;
  if (real.name === "write") {
    if (isOfServer) states.get(socket)?.noteAnswer?.(args[0]?.length);
    else clientWrote(socket, remoteAddr?.hostname, remoteAddr?.port ?? remoteAddr?.path);
    return real.apply(socket, args);
  }
  return real.apply(socket, args).then((count: number | null) => {
    if (isOfServer) serverRead(socket, ownPort);
    else clientRead(socket, count === args[0].length ? LARGE_PART : count ?? 0);
    return count;
  });
};
