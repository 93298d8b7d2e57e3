/** Tells a Response that was made from a short string, which needs no stream to be read. */

import { deno } from "./runtime.ts";

const LONGEST = 2 ** 20;

/** The key of Deno's record of a body, or null if there is none that we know. */
let bodyKey: symbol | null | undefined;

/**
 * Whether `text()` is sure to resolve at once. Touching `body` would make Deno build a stream, which
 * doubles the cost of a request, and no public API gives the body's source. This is only a hint:
 * on another runtime, or a Deno that keeps it elsewhere, the answer is false.
 */
export function hasShortText(response: Response): boolean {
  if (bodyKey === undefined) {
    const keys = deno ? Object.getOwnPropertySymbols(Response.prototype) : [];
    bodyKey = keys.find((key) => key.description === "body") ?? null;
  }
  if (bodyKey === null) return false;
  const body = Reflect.get(response, bodyKey) as { source?: unknown } | null | undefined;
  return typeof body?.source === "string" && body.source.length <= LONGEST;
}
