/** One route of a fake service: how it reads a request, and how it answers. */

import { AssertionError } from "../../assert/mod.ts";
import type { Schema } from "../../fixtures/mod.ts";
import { type CallSite, withSite } from "../../internal/call_site.ts";
import { libraryVariable } from "../../spec/extension.ts";
import { web } from "../net/web_classes.ts";
import type { Var } from "../../spec/mod.ts";
import { mediaType } from "../request/headers.ts";
import { encodeBody, type Encoding, sizeOf } from "../request/payload.ts";
import { readToEnd } from "../response/chunks.ts";
import { decode } from "../response/decode.ts";
import { isResponse } from "../response/lookalike.ts";
import { schemaProblem } from "../schemas.ts";
import { isArrayBuffer, isRecord } from "../values.ts";
import type { FakeCall, ReceivedCall } from "./service_types.ts";
import { RoutePattern } from "./pattern.ts";

/** What `json()` or `form()` has said about a route. */
export interface RouteFormat {
  encoding: Encoding;
  body?: Schema;
  reply?: Schema;
}

const FORMS = ["application/x-www-form-urlencoded", "multipart/form-data"];

export class ServiceRoute {
  readonly pattern: RoutePattern;
  /** Undefined where the test has no answer. */
  readonly answer: Var<unknown>;
  format: RouteFormat = { encoding: "auto" };
  readonly #site: CallSite;

  constructor(route: string, basePath: string, site: CallSite) {
    this.pattern = new RoutePattern(route, basePath);
    this.#site = site;
    this.answer = libraryVariable(`answer of ${route}`, (t): unknown => {
      const { reply } = this.format;
      return reply === undefined ? undefined : t.random.from(reply);
    }, (value) => isResponse(value) || isRawBody(value));
  }

  /** The route and the place of its declaration. */
  get label(): string {
    return withSite(this.pattern.text, this.#site);
  }

  /** Waits for the whole body. Rejects if that is not what the route takes. */
  async read(request: Request, params: FakeCall["params"], url: URL): Promise<ReceivedCall> {
    const headers = new (web().Headers)(request.headers);
    const bytes = new Uint8Array(await request.arrayBuffer());
    const at = Date.now();
    const coding = headers.get("content-encoding");
    const plain = coding && bytes.length > 0 ? await decoded(bytes, coding) : bytes;
    const body = await this.#parse(plain, headers.get("content-type") ?? "");
    const schema = this.format.body;
    const problem = schema !== undefined && await schemaProblem(schema, body);
    if (problem) throw this.#refusal(problem);
    const query = recordOf(url.searchParams);
    const call = { method: request.method, url: url.href, params, query, headers, body };
    routeOfCall.set(call, this);
    // They are not enumerable, so that a whole call can be compared without them.
    return Object.defineProperties(call, {
      at: { value: at },
      bytes: { value: bytes },
      text: { get: () => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes) },
    }) as ReceivedCall;
  }

  /** The response that the value of `answer` gives for one call. */
  async respond(
    answer: unknown,
    call: FakeCall,
    remark?: (text: string) => void,
  ): Promise<Response> {
    const outcome = await outcomeOf(answer, call);
    if (isResponse(outcome)) return outcome;
    const payload = encodeBody(outcome, isRawBody(outcome) ? "auto" : "json", undefined);
    if (!payload) {
      throw new TypeError(
        `The answer of ${this.label} gave undefined. Return a value or a Response, ` +
          `such as new Response(null, { status: 204 }).`,
      );
    }
    const status = statusIn(outcome);
    if (status) {
      remark?.(
        `That answer is a value, so it was sent as JSON with the status 200. To set the status, ` +
          `answer with Response.json(body, { status: ${status} }).`,
      );
    }
    const headers: Record<string, string> = {};
    const size = sizeOf(payload);
    if (payload.type) headers["content-type"] = payload.type;
    if (size !== undefined) headers["content-length"] = String(size);
    return new (web().Response)(payload.data, { headers });
  }

  async #parse(bytes: Uint8Array<ArrayBuffer>, type: string): Promise<unknown> {
    const { encoding } = this.format;
    const media = mediaType(type);
    if (encoding === "form" || (encoding === "auto" && FORMS.includes(media))) {
      if (bytes.length === 0) return FORMS.includes(media) ? {} : undefined;
      try {
        const headers = { "content-type": type };
        return recordOf(await new (web().Response)(bytes, { headers }).formData());
      } catch {
        if (encoding === "form") throw this.#refusal(`is no form (${media || "no content-type"}).`);
      }
    }
    if (bytes.length === 0) return undefined;
    const text = new TextDecoder().decode(bytes);
    if (encoding === "json" || /[/+]json$/.test(media)) {
      try {
        return JSON.parse(text);
      } catch {
        if (encoding === "json") throw this.#refusal("does not parse as JSON.");
      }
    }
    return /^text\/|[/+](?:xml|json|x-ndjson|graphql)$/.test(media) ? text : bytes;
  }

  #refusal(problem: string): Error {
    return new AssertionError(`The fake route ${this.label} got a body that ${problem}`);
  }
}

export const routeOfCall: WeakMap<object, ServiceRoute> = new WeakMap();

/** For each stream that is an answer, the response of which each call gets a copy. */
const streamed = new WeakMap<object, Response>();

/** What an answer gives for one call. One that all calls share is copied. */
export async function outcomeOf(answer: unknown, call: unknown): Promise<unknown> {
  let given = await answer;
  if (typeof given === "function") return await given(call);
  if (given instanceof ReadableStream) {
    if (!streamed.has(given)) streamed.set(given, new (web().Response)(given));
    given = streamed.get(given);
  }
  return isResponse(given) && given.type !== "error" ? given.clone() : given;
}

function isRawBody(value: unknown): boolean {
  return ArrayBuffer.isView(value) || isArrayBuffer(value) || value instanceof Blob ||
    value instanceof ReadableStream;
}

/** The status in a value that looks as if it were meant to describe a response. */
function statusIn(value: unknown): number | undefined {
  if (!isRecord(value)) return undefined;
  const status = Number(value.status ?? value.statusCode);
  const isMeant = status >= 300 || (status >= 200 && ("body" in value || "headers" in value));
  return isMeant && Number.isInteger(status) && status <= 599 ? status : undefined;
}

function decoded(bytes: Uint8Array, coding: string): Promise<Uint8Array<ArrayBuffer>> {
  const parts = [bytes];
  const body = decode({ read: () => Promise.resolve(parts.pop()), async cancel() {} }, coding);
  return readToEnd(body);
}

/** The mirror of a record in httpspec, in which an array repeats its key. */
function recordOf<Value>(
  pairs: { forEach(visit: (value: Value, name: string) => void): void },
): Record<string, Value | Value[]> {
  const lists = new Map<string, Value[]>();
  pairs.forEach((value, name) => lists.get(name)?.push(value) ?? lists.set(name, [value]));
  return Object.fromEntries([...lists].map(([name, all]) => [name, all.length > 1 ? all : all[0]]));
}
