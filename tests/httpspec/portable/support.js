// The specs of this folder are JavaScript, so that tests/runtimes/apps_test.ts can run them as they
// are on every runtime.

import { WebSocket as WsClient } from "ws";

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
