/**
 * `client/` sends an endpoint's requests. It is imported by the first `httpSpec`. This file reads the
 * variables, `client.ts` has the requests of one test, and `exchange.ts` is one request and its answer.
 */

import type { Schema } from "../../fixtures/mod.ts";
import { isThenable } from "../../internal/values/kinds.ts";
import { web } from "../net/web_classes.ts";
import type { TestCase, Var } from "../../spec/mod.ts";
import type { Endpoint, RequestOverrides, TypedResponse } from "../http_spec_types.ts";
import { addCookies, type Client, extensionOf } from "./client.ts";
import { type CookieJar, Jar } from "./cookie_jar.ts";
import type { Exchange } from "./exchange.ts";
import { checkReply, readReply, type ReplyFormat } from "./reply.ts";
import { createDraft, type Draft, toRequest } from "../request/draft.ts";
import { changeHeaders, type HeaderMap } from "../request/headers.ts";
import type { Encoding } from "../request/payload.ts";
import type { PathParams } from "../request/route.ts";
import { buildUrl, checkQuery, type Query } from "../request/url.ts";
import { mayHaveBody, toResponse, withFetchFields } from "../response/answer.ts";
import { fetchOf } from "../transport/app.ts";
import type { HandlerInfo } from "../transport/handler.ts";
import { checkChoice, checkKeys, wrongKind } from "../values.ts";

export { Client } from "./client.ts";
export { Jar } from "./cookie_jar.ts";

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
export interface RouteVariables {
  method: Var<string>;
  path: Var<string>;
  params: Var<PathParams>;
  query: Var<Query>;
  body: Var<unknown>;
  signal: Var<AbortSignal | undefined>;
}

/** What a view makes of bodies. */
export interface EndpointFormat {
  encoding: Encoding;
  reading: ReplyFormat;
  replySchema?: Schema;
}

type AnyOverrides = RequestOverrides<PathParams, unknown>;

const OVERRIDES = ["method", "path", "params", "query", "headers", "body", "signal", "redirect"];
const NONE: AnyOverrides = {};

/** The methods of an endpoint that take a test. */
export type EndpointCalls = Pick<Endpoint, "request" | "send" | "reply">;

export function callsOf(
  shared: CommonVariables,
  { encoding, reading, replySchema }: EndpointFormat,
  own: RouteVariables,
): EndpointCalls {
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
