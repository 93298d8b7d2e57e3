/** Adapters for the HTTP servers that a test starts: they tell when a request is with its handler. */

import { builtin, bun, deno } from "../../internal/runtime.ts";
import { isObject } from "../../internal/values/kinds.ts";
import { type AnyFunction, type Around, type Interceptor, interceptors } from "../intercept.ts";
import { inherits } from "../patch.ts";
import { currentScheduler, endWhenSettled } from "../scheduler.ts";
import { noteLocalServer, type Port, trafficOn } from "./requests.ts";

export function serverAdapters(): Interceptor[] {
  const [net, ...others] = ["node:net", "node:http", "node:https"]
    .map((name) => builtin<{ Server: { prototype: object } }>(name).Server.prototype);
  // On some runtimes an HTTP server is no `net.Server`.
  const apart = others.filter((each) => ![net, ...others].some((base) => inherits(each, base)));
  return [
    ...[net, ...new Set(apart)].flatMap((prototype) => interceptors(prototype, ["emit"], emit)),
    ...interceptors(deno, ["serve"], serve),
    ...interceptors(bun, ["serve"], serve),
  ];
}

const emit: Around = (real, server, args) => {
  const [event, , response] = args;
  if ((event === "listening" || event === "request") && currentScheduler()) {
    const address = server.address();
    const port = address?.port ?? address ?? 0;
    if (event === "listening") noteLocalServer(port);
    else if (trafficOn(port)!.isLocal) reportWrites(response, trafficOn(port)!.receive());
  }
  return real.apply(server, args);
};

function reportWrites(response: Record<string, AnyFunction>, noteAnswer: AnyFunction): void {
  for (const key of ["write", "end", "flushHeaders", "destroy"]) {
    // Express gives a response another prototype, and middleware may have its own method here.
    const own = Object.hasOwn(response, key) ? response[key] : undefined;
    const value = function (this: unknown, ...args: { length?: number }[]): unknown {
      noteAnswer(args[0]?.length);
      return (own ?? Object.getPrototypeOf(response)[key]).apply(this, args);
    };
    Object.defineProperty(response, key, { value, writable: true, configurable: true });
  }
}

/** `Deno.serve` and `Bun.serve`, which take their handlers as arguments or in their options. */
const serve: Around = (real, self, args) => {
  const port = (): Port => server.port ?? server.addr?.port ?? server.addr?.path ?? 0;
  const reporting = (given: unknown): unknown =>
    // A proxy, since Deno gives a handler only as many arguments as it declares.
    typeof given !== "function" ? given : new Proxy(given, {
      apply(handler, self, args): unknown {
        if (!currentScheduler()) return handler.apply(self, args);
        const end = trafficOn(port())!.receive();
        return endWhenSettled({ end }, (async () => await handler.apply(self, args))());
      },
    });
  /** A route of Bun's is a handler, a record of handlers by method, or a fixed response. */
  const reportingAll = (given: unknown): unknown =>
    isObject(given) && Object.getPrototypeOf(given) === Object.prototype
      ? Object.fromEntries(Object.entries(given).map(([key, part]) => [key, reportingAll(part)]))
      : reporting(given);
  const options = (given: object): object =>
    new Proxy(given, {
      get: (_, key) =>
        ["handler", "fetch", "routes"].includes(key as string)
          ? reportingAll(Reflect.get(given, key))
          : Reflect.get(given, key),
    });
  const server = real.apply(
    self,
    args.map((arg) => typeof arg === "object" && arg ? options(arg) : reporting(arg)),
  );
  if (currentScheduler()) noteLocalServer(port());
  return server;
};
