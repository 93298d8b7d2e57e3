/** One route of a fake service: how it reads a request, and how it answers. */

import { AssertionError } from "../../assert/mod.ts";
import type { Schema } from "../../fixtures/mod.ts";
import { type CallSite, withSite } from "../../internal/call_site.ts";
import { web } from "../net/web_classes.ts";
import { type Var, variable } from "../../spec/mod.ts";
import { mediaType } from "../request/headers.ts";
import { encodeBody, type Encoding, sizeOf } from "../request/payload.ts";
import { concat, readChunks } from "../response/chunks.ts";
import { decode } from "../response/decode.ts";
import { isResponse } from "../response/lookalike.ts";
import { schemaProblem } from "../schemas.ts";
import type { FakeCall } from "./service_types.ts";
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

  constructor(route: string, site: CallSite) {
    this.pattern = new RoutePattern(route);
    this.#site = site;
    this.answer = variable(`answer of ${route}`, (t): unknown => {
      const { reply } = this.format;
      return reply === undefined ? undefined : t.random.from(reply);
    });
  }

  /** The route and the place of its declaration. */
  get label(): string {
    return withSite(this.pattern.text, this.#site);
  }

  /** Waits for the whole body. Rejects if that is not what the route takes. */
  async read(request: Request, params: FakeCall["params"], url: URL): Promise<FakeCall> {
    const { method, headers } = request;
    const query = recordOf(url.searchParams);
    const call = { method, url: url.href, params, query, headers: new (web().Headers)(headers) };
    const body = await this.#parse(await bytesOf(request), call.headers.get("content-type") ?? "");
    const schema = this.format.body;
    const problem = schema !== undefined && await schemaProblem(schema, body);
    if (problem) throw this.#refusal(problem);
    return { ...call, body };
  }

  /** What the value of `answer` gives for one call. */
  async respond(answer: unknown, call: FakeCall): Promise<Response> {
    const given = await answer;
    if (isResponse(given)) return given.type === "error" ? given : given.clone();
    const outcome = typeof given === "function" ? await given(call) : given;
    if (isResponse(outcome)) return outcome;
    const payload = encodeBody(outcome, "json", undefined);
    if (!payload) {
      throw new TypeError(
        `The answer of ${this.label} gave undefined. Return a value or a Response, ` +
          `such as new Response(null, { status: 204 }).`,
      );
    }
    const headers = { "content-type": payload.type!, "content-length": `${sizeOf(payload)}` };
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

async function bytesOf(request: Request): Promise<Uint8Array<ArrayBuffer>> {
  const coding = request.headers.get("content-encoding");
  if (!coding || !request.body) return new Uint8Array(await request.arrayBuffer());
  const body = decode(readChunks(request.body, "request"), coding);
  const chunks: Uint8Array[] = [];
  for (let chunk; (chunk = await body.read());) chunks.push(chunk);
  return new Uint8Array(concat(chunks));
}

/** The mirror of a record in httpspec, in which an array repeats its key. */
function recordOf<Value>(
  pairs: { forEach(visit: (value: Value, name: string) => void): void },
): Record<string, Value | Value[]> {
  const lists = new Map<string, Value[]>();
  pairs.forEach((value, name) => lists.get(name)?.push(value) ?? lists.set(name, [value]));
  return Object.fromEntries([...lists].map(([name, all]) => [name, all.length > 1 ? all : all[0]]));
}
