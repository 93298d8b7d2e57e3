/** What a spec can test: a function from `Request` to `Response`, or an object with `fetch`. */

import type { Answer } from "../response/answer.ts";
import { isRecord, kindOf } from "../values.ts";

/** Each runtime and framework has its own type for the second argument, and all must fit. */
// deno-lint-ignore no-explicit-any
export type Fetch = (request: Request, info: any) => Response | Promise<Response>;

/** A function as for `Deno.serve`, or an object with `fetch`, such as a Hono app. */
export type Handler = Fetch | { fetch: Fetch };

/** A handler's second argument: what `Deno.serve` passes, or the bindings that an app expects. */
export interface HandlerInfo {
  /** The client's address. */
  remoteAddr?: { transport: "tcp"; hostname: string; port: number };
  // Only `any` lets a value whose type is an interface fit.
  // deno-lint-ignore no-explicit-any
  [binding: string]: any;
}

/** Calls the handler and checks what it returned. */
export type Handle = (request: Request) => Promise<Answer>;

/** Handlers that put each request on a socket themselves, and so need no server in front. */
export const selfServing: WeakSet<Fetch> = new WeakSet();

/** The function to call, or an error that says what is needed instead. */
export function fetchOf(handler: unknown): Fetch {
  const app = handler as { fetch?: Fetch; listen?: unknown } | undefined;
  if (typeof app?.fetch === "function") return app.fetch.bind(app);
  if (typeof app?.listen === "function") {
    throw new TypeError(
      "The handler looks like an app for node:http, such as Express. Wrap it: fromNode(app).",
    );
  }
  if (typeof handler === "function") return handler as Fetch;
  throw new TypeError(
    `The handler must be a (request) => Response function or an object with fetch, but it is ` +
      `${kindOf(handler)}. Return it from a function: httpSpec(s, (t) => handler).`,
  );
}

/** Adds the `completed` of `Deno.serve`, which belongs to one request. Bindings stay as they are. */
export function withCompleted(info: HandlerInfo, completed: Promise<void>): HandlerInfo {
  return isRecord(info) && info.remoteAddr ? { completed, ...info } : info;
}
