/** Endpoints: the variables that describe a request, and the calls that make it. */

import type { Schema } from "../fixtures/mod.ts";
import { isThenable } from "../internal/values/kinds.ts";
import { web } from "./net/web_classes.ts";
import { type TestCase, type Var, variable } from "../spec/mod.ts";
import type { Endpoint, RequestOverrides, TypedResponse } from "./http_spec_types.ts";
import { addCookies, type Client, extensionOf } from "./client/client.ts";
import { type CookieJar, Jar } from "./client/cookie_jar.ts";
import type { Exchange } from "./client/exchange.ts";
import { checkReply, readReply, type ReplyFormat } from "./client/reply.ts";
import { createDraft, type Draft, toRequest } from "./request/draft.ts";
import { changeHeaders, type HeaderMap } from "./request/headers.ts";
import type { Encoding } from "./request/payload.ts";
import { parseRoute, type PathParams } from "./request/route.ts";
import { buildUrl, checkQuery, type Query } from "./request/url.ts";
import { mayHaveBody, toResponse, withFetchFields } from "./response/answer.ts";
import { requireSchemas } from "./schemas.ts";
import { fetchOf } from "./transport/app.ts";
import type { HandlerInfo } from "./transport/handler.ts";
import { checkChoice, checkKeys, wrongKind } from "./values.ts";

/** What the endpoints of one `httpSpec` have in common. */
export interface CommonVariables {
  handler: Var<unknown>;
  headers: Var<Headers>;
  origin: Var<string>;
  info: Var<HandlerInfo>;
  cookies: Var<CookieJar>;
  client: Var<Client>;
  redirect: "manual" | "follow";
}

/** What each route has for itself. */
interface RouteVariables {
  method: Var<string>;
  path: Var<string>;
  params: Var<PathParams>;
  query: Var<Query>;
  body: Var<unknown>;
  signal: Var<AbortSignal | undefined>;
}

/** What a view makes of bodies. */
interface EndpointFormat {
  encoding: Encoding;
  reading: ReplyFormat;
  replySchema?: Schema;
}

/** Gives the variable of a route's body under a schema. */
type BodyUnder = (schema: Schema) => Var<unknown>;

type AnyOverrides = RequestOverrides<PathParams, unknown>;

const OVERRIDES = ["method", "path", "params", "query", "headers", "body", "signal", "redirect"];
const NONE: AnyOverrides = {};

/** A new endpoint, with variables of its own. */
export function createEndpoint(shared: CommonVariables, route: string): Endpoint {
  const { method, path } = parseRoute(route);
  const part = <T>(name: string, init: (t: TestCase) => T): Var<T> =>
    variable(`${name} of ${route}`, init);
  const own = {
    method: part("method", () => method),
    path: part("path", () => path),
    params: part("params", () => ({})),
    query: part("query", () => ({})),
    body: part<unknown>("body", () => undefined),
    signal: part<AbortSignal | undefined>("signal", () => undefined),
  };
  const bodies = new Map<Schema, Var<unknown>>();
  const bodyUnder: BodyUnder = (schema) => {
    if (!bodies.has(schema)) bodies.set(schema, part("body", (t) => t.random.from(schema)));
    return bodies.get(schema)!;
  };
  return view(shared, { encoding: "auto", reading: "auto" }, own, bodyUnder);
}

/** `json()`, `form()` and `text()` give further views of the same variables. */
function view(
  shared: CommonVariables,
  format: EndpointFormat,
  own: RouteVariables,
  bodyUnder: BodyUnder,
): Endpoint {
  const { encoding, reading, replySchema } = format;

  function draftOf(t: TestCase, call: string, overrides: AnyOverrides): Draft {
    if (overrides !== NONE) checkKeys(call, overrides, OVERRIDES);
    const headers: HeaderMap = new Map();
    changeHeaders(headers, shared.headers.get(t));
    if (overrides.headers) changeHeaders(headers, overrides.headers);
    shared.client.get(t).transcript.noteCredentials(headers);
    const query = own.query.get(t);
    const url = buildUrl(
      shared.origin.get(t),
      overrides.path ?? own.path.get(t),
      overrides.params ?? own.params.get(t),
      overrides.query ? { ...checkQuery(query), ...checkQuery(overrides.query) } : query,
    );
    const body = "body" in overrides ? overrides.body : own.body.get(t);
    return createDraft(overrides.method ?? own.method.get(t), url, headers, body, encoding);
  }

  function signalOf(t: TestCase, overrides: AnyOverrides): AbortSignal | undefined {
    const signal = "signal" in overrides ? overrides.signal : own.signal.get(t);
    if (signal === undefined || signal instanceof AbortSignal) return signal;
    throw wrongKind("The signal", "an AbortSignal", signal);
  }

  function jarOf(t: TestCase): Jar {
    const jar = shared.cookies.get(t);
    if (jar instanceof Jar) return jar;
    throw wrongKind("The variable cookies", "the jar that cookies.super(t) gives", jar);
  }

  function start(t: TestCase, call: string, overrides: AnyOverrides): Promise<Exchange> {
    const draft = draftOf(t, call, overrides);
    const { redirect = shared.redirect } = overrides;
    if (overrides !== NONE) checkChoice("redirect", redirect, ["manual", "follow"]);
    const signal = signalOf(t, overrides);
    const info = shared.info.get(t);
    const jar = jarOf(t);
    const client = shared.client.get(t);
    const callSignal = extensionOf(t).signal;
    const readsAll = call === "reply()";
    const sendTo = (handler: unknown): Promise<Exchange> => {
      const target = { fetch: fetchOf(handler), info, signal, callSignal, readsAll };
      return client.send(draft, target, jar, redirect === "follow");
    };
    const handler = shared.handler.get(t);
    return isThenable(handler) ? Promise.resolve(handler).then(sendTo) : sendTo(handler);
  }

  async function send(t: TestCase, overrides: AnyOverrides): Promise<TypedResponse<unknown>> {
    const exchange = await start(t, "send()", overrides);
    exchange.readAhead();
    const { method, response } = exchange.entry;
    const body = mayHaveBody(method, response!.status) ? exchange : undefined;
    const guard = (each: Response): void => guardText(each, exchange);
    return withFetchFields(toResponse({ ...response!, body }), exchange.entry, guard);
  }

  async function reply(t: TestCase, overrides: AnyOverrides): Promise<unknown> {
    extensionOf(t).checked();
    const exchange = await start(t, "reply()", overrides);
    const { transcript } = shared.client.get(t);
    const value = readReply(exchange, reading, transcript);
    if (replySchema !== undefined) {
      return await checkReply(await value, replySchema, exchange.entry, transcript);
    }
    return value instanceof Promise ? await value : value; // Awaited, for the caller's stack frame.
  }

  return {
    ...own,
    headers: shared.headers,
    origin: shared.origin,
    info: shared.info,
    json(bodySchema?: Schema, replySchema?: Schema) {
      requireSchemas(bodySchema, replySchema);
      const body = bodySchema === undefined ? own.body : bodyUnder(bodySchema);
      const json: EndpointFormat = { encoding: "json", reading: "json", replySchema };
      return view(shared, json, { ...own, body }, bodyUnder) as never;
    },
    form: () => view(shared, { encoding: "form", reading: "auto" }, own, bodyUnder) as never,
    text: () => view(shared, { encoding, reading: "text" }, own, bodyUnder) as never,
    request(t, overrides = NONE) {
      const draft = draftOf(t, "request()", overrides);
      addCookies(draft, jarOf(t));
      shared.client.get(t).transcript.noteCredentials(draft.headers);
      return toRequest(draft, signalOf(t, overrides));
    },
    send: (t, overrides = NONE) => extensionOf(t).track("send", send(t, overrides)),
    reply: (t, overrides = NONE) => extensionOf(t).track("reply", reply(t, overrides)),
  };
}

/** Bytes that stay compressed can be had as bytes, but would make a text that holds nothing. */
function guardText(response: Response, exchange: Exchange): void {
  if (!response.headers.has("content-encoding")) return;
  for (const name of ["text", "json", "formData"] as const) {
    const read = web().Response.prototype[name] as () => Promise<unknown>;
    const value = () => read.call(response).finally(() => exchange.requireDecoded());
    Object.defineProperty(response, name, { value });
  }
}
