/** Makes the URL of a request from its origin, path, parameters and query. */

import { isRecord, type Scalar, wrongKind } from "../values.ts";
import { escapeValue, fillPath } from "./route.ts";

/** A query string as a record. An array repeats its key, and `undefined` is left out. */
export type Query = Record<string, Scalar | undefined | readonly (Scalar | undefined)[]>;

/** The parts of a URL that a request needs. */
export type Address = Readonly<
  Pick<URL, "href" | "origin" | "protocol" | "host" | "hostname" | "pathname" | "search">
>;

/** Where a handler believes that it is served, unless a spec says otherwise. */
export const DEFAULT_ORIGIN = "http://localhost";

/** A URL parser would drop these, or read them as something else. */
// deno-lint-ignore no-control-regex
const FRAGILE = /[\x00-\x20#\\]/g;

/** A path and query that a URL parser leaves as they are, given that no segment is a dot. */
const PLAIN = /^[\w/.~%-]*(?:\?[\w/.~%=&-]+)?$/;

/** The path may end in a query string of its own, which `query` is added to. */
export function buildUrl(origin: string, path: string, params: unknown, query: unknown): Address {
  if (typeof path !== "string") throw wrongKind("The path", "a string", path);
  if (!path.startsWith("/")) {
    throw new TypeError(
      `The path must start with "/", but it is ${JSON.stringify(path)}. ` +
        `A scheme and host belong in origin.`,
    );
  }
  const mark = path.indexOf("?");
  const pathname = fillPath(mark < 0 ? path : path.slice(0, mark), params);
  let target = mark < 0 ? pathname : pathname + path.slice(mark);
  const pairs = queryString(query);
  if (pairs) target += (mark < 0 ? "?" : mark === path.length - 1 ? "" : "&") + pairs;
  // `new Request` parses the URL anyway, and parsing it here too costs a twentieth of a request.
  if (origin === DEFAULT_ORIGIN && PLAIN.test(target)) {
    const host = "localhost";
    const search = target.slice(pathname.length);
    return {
      href: origin + target,
      origin,
      protocol: "http:",
      host,
      hostname: host,
      pathname,
      search,
    };
  }
  return new URL(checkOrigin(origin) + target.replace(FRAGILE, encodeURIComponent));
}

/** The origin in its normal form, without a closing slash. */
export function checkOrigin(origin: string, adviceOnPath: string = ""): string {
  if (origin === DEFAULT_ORIGIN) return origin;
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw new TypeError(
    `An origin is http or https, a host and perhaps a port, as in "https://shop.example", ` +
      `but this one is ${JSON.stringify(origin)}.${
        adviceOnPath && url && url.pathname !== "/" ? ` ${adviceOnPath}` : ""
      }`,
  );
}

/** The URL as a server would see it. */
export function withoutFragmentAndUser(url: URL): URL {
  if (!/[#@]/.test(url.href)) return url;
  return Object.assign(new URL(url.href), { hash: "", username: "", password: "" });
}

/** Whether the host is this machine. */
export function isLoopback({ hostname }: Address): boolean {
  return /(^|\.)localhost\.?$|^(127(\.\d+){3}|0\.0\.0\.0|\[::1?\]|\[::ffff:7f[\da-f]{2}:[\da-f]+\])$/
    .test(hostname);
}

/** The query, once it is known to be a record. */
export function checkQuery(query: unknown): Record<string, unknown> {
  if (isRecord(query)) return query;
  throw wrongKind("The query", "a plain object", query);
}

function queryString(query: unknown): string {
  const pairs: string[] = [];
  for (const [name, given] of Object.entries(checkQuery(query))) {
    for (const value of Array.isArray(given) ? given : [given]) {
      if (value === undefined) continue;
      const key = escapeValue("query key", name, name);
      pairs.push(`${key}=${escapeValue("query value", name, value)}`);
    }
  }
  return pairs.join("&");
}

export function locationHref(): string | undefined {
  try {
    return (globalThis as { location?: { href: string } }).location?.href;
  } catch {
    return undefined; // Deno throws without --location.
  }
}
