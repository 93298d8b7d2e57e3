/** The types that a spec of an HTTP handler is written with. */

import type { Schema, SchemaInput } from "../fixtures/mod.ts";
import type { TestCase, Var } from "../spec/mod.ts";
import type { CookieJar } from "./client/cookie_jar.ts";
import type { HeaderChanges } from "./request/headers.ts";
import type { ParamsOf, PathParams, Route } from "./request/route.ts";
import type { Query } from "./request/url.ts";
import type { Handler, HandlerInfo } from "./transport/handler.ts";
import type { NodeApp } from "./transport/node_app.ts";

/** Whatever `httpSpec` takes: a handler, an app for `node:http`, or one for `Bun.serve`. */
export type HttpApp = Handler | NodeApp | {
  fetch(request: Request, server: never): Response | undefined | Promise<Response | undefined>;
  websocket: object;
};

/** A real `Response` whose `json()` is typed. */
export interface TypedResponse<Reply> extends Response {
  /** Parses the body. Its type comes from the endpoint, and is not checked at run time. */
  json(): Promise<Reply>;
}

/** Changes for one request. `query` and `headers` add to their variables; the rest replace them. */
export interface RequestOverrides<Params = PathParams, Body = unknown> {
  /** Replaces the method. */
  method?: string;
  /** Replaces the path. */
  path?: string;
  /** Replaces all the parameters. */
  params?: Params;
  /** Sets these keys, or with `undefined` removes them. */
  query?: Query;
  /** Sets these headers, or with `undefined` removes them. */
  headers?: HeaderChanges;
  /** Replaces the body. `undefined` sends none. */
  body?: Body | undefined;
  /** Replaces the signal. */
  signal?: AbortSignal;
  /** Replaces the option of `httpSpec`. */
  redirect?: "manual" | "follow";
}

/** A request as variables, which a scope overrides one at a time, and the calls that make it. */
export interface Endpoint<Params = PathParams, Body = unknown, Reply = unknown> {
  /** The route's method by default. */
  readonly method: Var<string>;
  /** The route's path by default. */
  readonly path: Var<string>;
  /** A value for each `:name` in the path. */
  readonly params: Var<Params>;
  /** Empty by default. An array repeats its key, and `undefined` is left out. */
  readonly query: Var<Query>;
  /** None by default. */
  readonly body: Var<Body>;
  /** Aborts the request, as a client does that hangs up. None by default. */
  readonly signal: Var<AbortSignal | undefined>;
  /**
   * Shared by all routes, and empty by default. Each test has its own, so a scope changes one
   * header with `s.before((t) => api.headers.get(t).set(name, value))`.
   */
  readonly headers: Var<Headers>;
  /** Shared by all routes, and `http://localhost` by default. Nothing ever connects to it. */
  readonly origin: Var<string>;
  /** The handler's second argument. Shared by all routes, with a loopback `remoteAddr` by default. */
  readonly info: Var<HandlerInfo>;

  /** The same endpoint, typed, with a body that is always sent as JSON. */
  json<Body = unknown, Reply = unknown>(): Endpoint<Params, Body, Reply>;
  /**
   * The same endpoint, typed by schemas. It has a `body` of its own, by default a random value from
   * its schema, and `reply` checks the reply. Give `undefined` for a route without a body.
   */
  json<const Body extends Schema | undefined, const Reply extends Schema | undefined = undefined>(
    body: Body,
    reply?: Reply,
  ): Endpoint<Params, Body extends undefined ? undefined : SchemaInput<Body>, SchemaInput<Reply>>;
  /** The same endpoint, typed, with a body that is sent as a form: multipart if it has a file. */
  form<Body = unknown, Reply = unknown>(): Endpoint<Params, Body, Reply>;
  /** The same endpoint, with a reply that is always a string. The body is sent as before. */
  text<NewBody = Body>(): Endpoint<Params, NewBody, string>;

  /** Builds the request, with the jar's cookies, and does not send it. */
  request(t: TestCase, overrides?: RequestOverrides<Params, Body>): Request;
  /** Sends the request. Resolves once the status and headers are in, and the body streams. */
  send(t: TestCase, overrides?: RequestOverrides<Params, Body>): Promise<TypedResponse<Reply>>;
  /**
   * Sends the request, requires a 2xx status and resolves to the body, of at most 64 MB: parsed if
   * the endpoint or the content type is JSON, else as text, and undefined if it is empty.
   * After `text()` it is the text, whatever it holds.
   */
  reply(t: TestCase, overrides?: RequestOverrides<Params, Body>): Promise<Reply>;
}

/** The endpoint `GET /` of a handler, which makes its further endpoints. */
export interface HttpSpec<App = Handler> extends Endpoint {
  /** Built once for each test, when that first sends a request. */
  readonly handler: Var<App | Promise<App>>;
  /** The test's own cookies, shared by all routes. */
  readonly cookies: Var<CookieJar>;
  /** A further endpoint, such as `PUT /users/:id`, with its own method, path, query and body. */
  route<R extends Route>(route: R): Endpoint<ParamsOf<R>>;
  /**
   * Starts a real server for the test's handler on a free loopback port, and resolves to its URL,
   * such as `http://127.0.0.1:49152`. It is for WebSockets, SDKs and browsers, and closes with the
   * test. Its exchanges show in the report. On Deno it needs `--allow-net=127.0.0.1`.
   */
  serve(t: TestCase): Promise<string>;
}
