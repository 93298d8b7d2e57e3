/** What a spec can test: a function from `Request` to `Response`, or an object with `fetch`. */

import type { Answer } from "../response/answer.ts";
import { isRecord } from "../values.ts";

/** A function as for `Deno.serve`, or an object with `fetch`, such as a Hono app. */
// Each runtime and framework has its own type for the second argument, and all must fit.
export type Handler =
  // deno-lint-ignore no-explicit-any
  | ((request: Request, info: any) => Response | Promise<Response>)
  // deno-lint-ignore no-explicit-any
  | { fetch: (request: Request, info: any) => Response | Promise<Response> };

/** A handler as a function. */
export type Fetch = Exclude<Handler, { fetch: unknown }>;

/** A handler's second argument: what `Deno.serve` passes, or the bindings that an app expects. */
export interface HandlerInfo {
  /** The client's address. */
  remoteAddr?: { transport: "tcp"; hostname: string; port: number };
  /** Whatever else the app expects. */
  // Only `any` lets a value whose type is an interface fit.
  // deno-lint-ignore no-explicit-any
  [binding: string]: any;
}

/** Calls the handler and checks what it returned. */
export type HandleRequest = (request: Request) => Promise<Answer>;

/** Whether a server may add to it what belongs to one request. Bindings stay as they are. */
export function isConnectionInfo(info: HandlerInfo): boolean {
  return isRecord(info) && Boolean(info.remoteAddr);
}
