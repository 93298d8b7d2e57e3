import { checkKeys } from "../values.ts";
import { createDraft, toRequest } from "./draft.ts";
import { changeHeaders, type HeaderChanges, type HeaderMap } from "./headers.ts";
import type { PathParams } from "./route.ts";
import { buildUrl, DEFAULT_ORIGIN, type Query } from "./url.ts";

/** What {@linkcode buildRequest} makes a request from. */
export interface RequestParts {
  /** `GET` by default. */
  method?: string;
  /** `http://localhost` by default. */
  origin?: string;
  /** `/` by default. Each `:name` in it is filled from `params`. */
  path?: string;
  /** The values of the path's parameters. */
  params?: PathParams;
  /** An array repeats its key, and `undefined` is left out. */
  query?: Query;
  /** A content type given here replaces the body's own. */
  headers?: HeaderChanges;
  /** A `BodyInit` goes as it is, and any other value as JSON. */
  body?: unknown;
  /** The signal that the request follows. */
  signal?: AbortSignal;
}

const PARTS = ["method", "origin", "path", "params", "query", "headers", "body", "signal"];

/**
 * Builds a `Request` as an endpoint does, without a spec.
 *
 * @example
 * ```ts
 * import { buildRequest, must } from "@testcase/testcase";
 *
 * const request = buildRequest({
 *   method: "PUT",
 *   path: "/files/:name",
 *   params: { name: "a/b" },
 *   query: { tag: ["x", "y"] },
 *   body: { size: 3 },
 * });
 * must.equal(request.url, "http://localhost/files/a%2Fb?tag=x&tag=y");
 * must.equal(await request.json(), { size: 3 });
 * ```
 */
export function buildRequest(parts: RequestParts = {}): Request {
  checkKeys("buildRequest()", parts, PARTS);
  const { method = "GET", origin = DEFAULT_ORIGIN, path = "/", params = {}, query = {} } = parts;
  const headers: HeaderMap = new Map();
  changeHeaders(headers, parts.headers ?? {});
  const url = buildUrl(origin, path, params, query);
  return toRequest(createDraft(method, url, headers, parts.body, "auto"), parts.signal);
}
