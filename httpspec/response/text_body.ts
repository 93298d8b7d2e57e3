/** Finds the short string that a Response was made from, which needs no stream to be read. */

import { deno } from "../../internal/runtime.ts";
import { web } from "../net/web_classes.ts";

const LONGEST = 2 ** 20;

/** The key of Deno's record of a body, or null if there is none that we know. */
let bodyKey: symbol | null | undefined;

/**
 * The body of a response, if it is a short text. Touching `body` would make Deno build a stream,
 * which doubles the cost of a request, and no public API gives the body's source. This is only a
 * shortcut: on another runtime, or a Deno that keeps it elsewhere, the answer is undefined.
 */
export function shortTextOf(response: Response): string | undefined {
  const { prototype } = web().Response;
  if (bodyKey === undefined) {
    const keys = deno ? Object.getOwnPropertySymbols(prototype) : [];
    bodyKey = keys.find((key) => key.description === "body") ?? null;
  }
  if (bodyKey === null || Object.getPrototypeOf(response) !== prototype) return undefined;
  const source = (Reflect.get(response, bodyKey) as { source?: unknown } | null)?.source;
  return typeof source === "string" && source.length <= LONGEST ? source : undefined;
}
