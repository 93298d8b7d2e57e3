// The specs of this folder are JavaScript, so that tests/runtimes/apps_test.ts can run them as they
// are on every runtime.

import dns from "node:dns";
import { createServer } from "node:http";
import net from "node:net";
import { WebSocket as WsClient, WebSocketServer } from "ws";

export const IS_OLD_DENO = globalThis.Deno?.version.deno.startsWith("2.5.");

export const SANITIZED = { deno: { sanitizeOps: true, sanitizeResources: true } };

export function onEachTransport(s, define) {
  for (const transport of ["memory", "socket"]) s.describe(transport, (s) => define(s, transport));
}

export const UPGRADE = {
  "connection": "Upgrade",
  "upgrade": "websocket",
  "sec-websocket-key": "dGhlIHNhbXBsZSBub25jZQ==",
  "sec-websocket-version": "13",
};

const { Bun, Deno } = globalThis;
const denied = (request) => request.url.includes("denied") && new Response("no", { status: 401 });

/** An echo over WebSockets, in each way that this runtime has. */
export const ECHOES = {
  ws(echo) {
    const server = createServer((_, response) => response.end("plain"));
    new WebSocketServer({ server }).on("connection", (socket) => {
      socket.on("message", (text) => socket.send(echo(text)));
    });
    return server;
  },
  ...Deno && {
    "Deno.serve": (echo) => (request) => {
      if (denied(request)) return denied(request);
      const { socket, response } = Deno.upgradeWebSocket(request);
      socket.onmessage = ({ data }) => socket.send(echo(data));
      return response;
    },
  },
  ...Bun && {
    "Bun.serve": (echo) => ({
      fetch: (request, server) => denied(request) || void server.upgrade(request),
      websocket: { message: (socket, text) => socket.send(echo(text)) },
    }),
  },
};

/** Opens a WebSocket and sends a text. It gives the first answer, and leaves the socket open. */
export function ask(url, text) {
  const socket = new (globalThis.WebSocket ?? WsClient)(url.replace("http", "ws"));
  const closed = new Promise((resolve) => socket.addEventListener("close", resolve));
  socket.addEventListener("open", () => socket.send(text));
  const answer = new Promise((resolve, reject) => {
    socket.addEventListener("message", ({ data }) => resolve(data));
    socket.addEventListener("error", reject);
  });
  return { answer, closed };
}

/** Stands in for `fetch`, sockets and DNS beyond loopback. Returns the list of what reached it. */
export function blockTheNetwork() {
  const reached = [];
  const isOwn = (host) => ["127.0.0.1", "localhost", undefined].includes(host);
  const blocked = (what) => (reached.push(what), new Error(`Blocked: ${what}`));
  const [realFetch, { connect }, { lookup }] = [fetch, net.Socket.prototype, dns];
  globalThis.fetch = (input, init) => {
    const { hostname, protocol } = new URL(input.url ?? input);
    if (isOwn(hostname) || protocol === "data:") return realFetch(input, init);
    return Promise.reject(blocked(`fetch ${hostname}`));
  };
  net.Socket.prototype.connect = function (...args) {
    const [first, second] = args.flat();
    const host = first.host ?? (typeof second === "string" ? second : undefined);
    if (isOwn(host)) return connect.apply(this, args);
    const error = blocked(`socket ${host}`);
    this.connecting = true;
    queueMicrotask(() => this.destroy(error));
    return this;
  };
  dns.lookup = (host, ...rest) =>
    isOwn(host) ? lookup(host, ...rest) : queueMicrotask(() => rest.at(-1)(blocked(`dns ${host}`)));
  return reached;
}
