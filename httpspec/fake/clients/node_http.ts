/**
 * The adapter for `node:http` and `node:https`. Each request is given to an agent, which would find
 * it a socket. A faked one gets a socket in memory instead, so no pool is shared between tests.
 */

import {
  type AnyFunction,
  type Around,
  type Installable,
  type InterceptorGroup,
  interceptors,
} from "../../../core/intercept.ts";
import { builtin, isDenoBefore2 } from "../../../internal/runtime.ts";
import { withoutFragmentAndUser } from "../../request/url.ts";
import { decide, type Decision } from "../decide.ts";
import { MemorySocket, memorySockets } from "./memory_socket.ts";
import { claim, urlOfTarget } from "./sockets.ts";

interface ClientRequest {
  method: string;
  path: string;
  protocol: string;
  host: string;
  timeout?: number;
  socketPath?: string;
  getHeaders(): Record<string, unknown>;
  onSocket(socket: unknown): void;
  destroy(error: unknown): void;
}

/** One agent may hand a request on to another. */
const passed = new WeakSet<object>();

export function nodeHttpAdapters(group: InterceptorGroup): Installable[] {
  const { Agent, ClientRequest } = builtin<Record<string, AnyFunction>>("node:http");
  // A request sets its agent just before it calls that. An agent for a proxy has its own method.
  function set(this: object, agent: { addRequest?: unknown } | undefined): void {
    const property = { value: agent, writable: true, enumerable: true, configurable: true };
    Object.defineProperty(this, "agent", property);
    if (agent && agent.addRequest !== Agent.prototype.addRequest) {
      group.addFor(agent, ["addRequest"], addRequest);
    }
  }
  return [
    ...interceptors(Agent.prototype, ["addRequest"], addRequest),
    ...interceptors(ClientRequest.prototype, ["onSocket"], onSocket),
    {
      install: () =>
        Reflect.defineProperty(ClientRequest.prototype, "agent", { set, configurable: true }),
      uninstall: () => Reflect.deleteProperty(ClientRequest.prototype, "agent"),
    },
  ];
}

const addRequest: Around = (real, agent, args) => {
  const [request, { port, hostname, host, socketPath } = {} as Record<string, string>] = args;
  const url = passed.has(request) || socketPath
    ? undefined
    : urlOf(request, urlOfTarget(request.protocol, hostname ?? host ?? request.host, port));
  const decision = url && decideOn(request, url);
  if (!url || decision!.action === "pass") return passed.add(request), real.apply(agent, args);
  if (decision!.action === "refuse") return request.onSocket(undefined, decision!.error);
  if (isDenoBefore2(8)) return;
  const memory = new MemorySocket(url.protocol === "https:");
  // The five seconds of the default agents are meant for idle sockets.
  const isDefault = ["node:http", "node:https"]
    .some((name) => builtin<{ globalAgent: unknown }>(name).globalAgent === agent);
  const timeout = request.timeout ?? (isDefault ? undefined : agent.options?.timeout);
  if (timeout) memory.socket.setTimeout(timeout);
  request.onSocket(memory.socket);
  serve(request, memory, decision!, url);
};

/** A request with the option `createConnection` has no agent, and has opened its own socket. */
const onSocket: Around = (real, request, args) => {
  const origin = args[0] && claim(args[0]);
  const url = origin && urlOf(request, origin);
  if (url) serve(request, memorySockets.get(args[0])!, decideOn(request, url), url);
  return real.apply(request, args);
};

function serve(request: ClientRequest, memory: MemorySocket, decision: Decision, url: URL): void {
  // The request listens to its socket only from the next tick on.
  if (decision.action === "refuse") queueMicrotask(() => request.destroy(decision.error));
  else memory.serve(decision, url, "end");
}

/** A request to a proxy has the whole URL as its path. */
function urlOf({ path }: ClientRequest, origin: URL | undefined): URL | undefined {
  const href = /^https?:\/\//i.test(path) ? path : origin && origin.origin + path;
  return href && URL.canParse(href) ? withoutFragmentAndUser(new URL(href)) : origin;
}

function decideOn(request: ClientRequest, url: URL): Decision {
  const headers = new Map(
    Object.entries(request.getHeaders()).map(([name, value]) => [name, String(value)]),
  );
  const unanswerable = isDenoBefore2(8)
    ? "node:http before Deno 2.8"
    : headers.has("upgrade")
    ? "a WebSocket or another upgrade"
    : undefined;
  return decide({ method: request.method, url, headers, unanswerable });
}
