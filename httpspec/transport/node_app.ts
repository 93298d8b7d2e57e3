/** Finds the listeners of an app for `node:http`, so that a server of ours can call them. */

import type { NodeListeners } from "../net/serve.ts";

/** An Express, Koa or Fastify app, or a `node:http` server. */
export interface NodeApp {
  /** Never called: a server of the test's own hands its requests to the app. */
  listen(...args: never[]): unknown;
}

// Node's types are not ours to import, and each framework extends them.
// deno-lint-ignore no-explicit-any
export type NodeListener = (...args: any[]) => unknown;

interface ListenerSource {
  rawListeners(event: string): NodeListener[];
}

interface AppShapes extends Partial<ListenerSource> {
  listen?: unknown;
  /** Koa. */
  callback?(): NodeListener;
  /** Fastify, which has its routes only once it is ready. */
  ready?(): PromiseLike<unknown>;
  server?: Partial<ListenerSource>;
}

/** A server that has no listener for one of these treats it as a request, or refuses it. */
const OPTIONAL_EVENTS = ["upgrade", "connect", "checkContinue", "checkExpectation"];

/** Whether it is an app that `listenersOf` can read. */
export function isNodeApp(value: unknown): value is NodeApp {
  const app = value as AppShapes | null | undefined;
  if (typeof app?.listen !== "function") return false;
  return [app, app.callback, app.rawListeners, app.server?.rawListeners]
    .some((part) => typeof part === "function");
}

/** The listeners of an app or of a bare `(req, res)` function. `fail` gets what they throw. */
export async function listenersOf(
  given: NodeApp | NodeListener,
  fail: (error: unknown, args: unknown[]) => void,
): Promise<NodeListeners> {
  const guard = (listener: NodeListener): NodeListener => async (...args) => {
    try {
      await listener(...args);
    } catch (error) {
      fail(error, args);
    }
  };
  if (typeof given === "function") return { request: guard(given) };
  const app = given as AppShapes;
  if (app.callback) return { request: guard(app.callback()) };
  await app.ready?.();
  const server = (app.server?.rawListeners ? app.server : app) as ListenerSource;
  const events = OPTIONAL_EVENTS.filter((event) => server.rawListeners(event).length > 0);
  return Object.fromEntries(
    ["request", ...events].map((event) => [event, guard((...args) => emit(server, event, args))]),
  ) as NodeListeners;
}

/** The server's own `emit` would drop the promise of an async listener, and so its error. */
function emit(server: ListenerSource, event: string, args: unknown[]): Promise<unknown> {
  const listeners = server.rawListeners(event);
  if (listeners.length === 0) {
    throw new TypeError(
      `The server has no listener for "${event}", so it would never answer. ` +
        `Give it one, as in createServer((req, res) => res.end()).`,
    );
  }
  return Promise.all(listeners.map((listener) => listener.apply(server, args)));
}
