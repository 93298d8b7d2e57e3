/**
 * The adapter for undici, both the package and the copy behind Node's `fetch`. Every copy reports on
 * `node:diagnostics_channel` when a request is made, when a socket is about to be opened, and when a
 * request is about to be written to one. A faked request gets a socket in memory.
 */

import type { Installable } from "../../../core/intercept.ts";
import { type AsyncVariable, asyncVariable } from "../../../internal/async_context.ts";
import { builtin, runtime } from "../../../internal/runtime.ts";
import { isLoopback } from "../../request/url.ts";
import { decide, type Decision } from "../decide.ts";
import { type ClientSocket, memorySockets } from "./memory_socket.ts";
import { connectNextInMemory, urlOfTarget } from "./sockets.ts";

interface UndiciRequest {
  origin: string | URL;
  method: string;
  path: string;
  /** Names and values in turn. Before undici 6 it is one text. */
  headers: unknown[] | string;
  upgrade?: string | null;
}

interface UndiciEvent {
  request: UndiciRequest;
  socket: ClientSocket;
  connectParams: { protocol: string; hostname: string; port: string };
}

/** The requests that do not pass and have not been written yet. */
const unsent = new Map<UndiciRequest, { decision: Decision; url: URL }>();

/** The origin that the adapter for the global `fetch` has let the running code reach. */
let passedOrigin: AsyncVariable<string> | undefined;

/** Calls Node's own `fetch`, whose request is then not decided on a second time. */
export function alreadyPassed<T>(url: URL, call: () => T): T {
  if (runtime !== "node" || isLoopback(url)) return call();
  return (passedOrigin ??= asyncVariable()).run(url.origin, call);
}

const LISTENERS: Record<string, (event: UndiciEvent) => void> = {
  "undici:request:create"({ request }): void {
    const { origin, method, path, upgrade } = request;
    const href = path.startsWith("/") ? String(origin).replace(/\/$/, "") + path : path;
    const url = /^https?:/i.test(href) && URL.canParse(href) ? new URL(href) : undefined;
    if (!url || passedOrigin?.getStore() === url.origin) return;
    const unanswerable = upgrade ? "a WebSocket or another upgrade" : undefined;
    const decision = decide({ method, url, headers: headersOf(request), unanswerable });
    if (decision.action !== "pass") unsent.set(request, { decision, url });
  },
  "undici:client:beforeConnect"({ connectParams: { protocol, hostname, port } }): void {
    const origin = urlOfTarget(protocol, hostname, port)?.origin;
    if ([...unsent.keys()].some((each) => new URL(each.origin).origin === origin)) {
      connectNextInMemory();
    }
  },
  "undici:client:sendHeaders"({ request, socket }): void {
    const [faked, memory] = [unsent.get(request), memorySockets.get(socket)];
    unsent.delete(request);
    if (faked && memory) return memory.serve(faked.decision, faked.url, "error");
    if (!faked && !memory) return;
    const problem = `A real and a faked request to ${request.origin} met in one pool of undici. ` +
      `Give the tests that fake this origin a client of their own, or call s.sequential().`;
    socket.destroy(new Error(problem));
  },
  "undici:request:error": ({ request }) => void unsent.delete(request),
};

export function undiciAdapters(): Installable[] {
  // Bun has a stand-in of its own for the package.
  if (runtime === "bun") return [];
  type Subscription = (name: string, listener: unknown) => void;
  const channels = builtin<Record<"subscribe" | "unsubscribe", Subscription>>(
    "node:diagnostics_channel",
  );
  return Object.entries(LISTENERS).map(([name, listener]) => ({
    install: () => channels.subscribe(name, listener),
    uninstall: () => channels.unsubscribe(name, listener),
  }));
}

function headersOf({ headers }: UndiciRequest): Map<string, string> {
  const list = typeof headers === "string" ? headers.split(/: |\r\n/) : headers;
  const pairs = new Map<string, string>();
  for (let at = 0; at + 1 < list.length; at += 2) {
    pairs.set(String(list[at]).toLowerCase(), String(list[at + 1]));
  }
  return pairs;
}
