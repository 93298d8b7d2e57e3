/** The types that a fake service is written with. */

import type { ComparedAs } from "../../assert/expected.ts";
import type { Schema, SchemaInput } from "../../fixtures/mod.ts";
import type { TestCase, Var } from "../../spec/mod.ts";
import type { ParamsOf, Route } from "../request/route.ts";

/** The options of `fakeService`. */
export interface FakeServiceOptions {
  /**
   * What happens to a request to an origin that is neither faked nor loopback. With `fail`, the
   * default, one by the global `fetch` fails the test, and one by another client passes with a
   * notice. A list allows only those origins, to every client. `[]` refuses all, and is the default
   * under `faults` and `races`. The innermost service that gives this option decides.
   */
  others?: "fail" | "allow" | readonly string[];
}

/** A mock of the HTTP server at one origin. */
export interface FakeService {
  /**
   * Declares a route, such as `POST /charges/:id`, `GET /files/*path` or `GET /search?type=user`.
   * Literals take priority over parameters, and parameters over wildcards.
   */
  route<R extends Route>(route: R): FakeRoute<TextParams<FakeParamsOf<R>>>;
  /**
   * Starts a real server for the same routes on a free loopback port, and resolves to its URL. It
   * is for a child process or another client that cannot be intercepted, and closes with the test.
   * Its calls are neither faulted nor reordered. On Deno it needs `--allow-net=127.0.0.1`.
   */
  serve(t: TestCase): Promise<string>;
}

/** One route of a fake service. */
export interface FakeRoute<Params = Record<string, string>, Body = unknown, Reply = unknown> {
  /**
   * A value, which is sent as JSON with the status 200; a `Response`, to set a status or headers;
   * or a function of the call that gives either. Bytes, a `Blob` and a stream are sent as they are.
   * `Response.error()` is a network failure.
   */
  readonly answer: Var<FakeAnswer<Params, Body, Reply>>;
  /** The test's calls of this route so far, oldest first. */
  received(t: TestCase): ReceivedCall<Params, Body>[];
  /** The same route, typed. A body that is not JSON fails the test. */
  json<Body = unknown, Reply = unknown>(): FakeRoute<Params, Body, Reply>;
  /**
   * The same route, typed by schemas. A body that misses its schema fails the test, and `answer`
   * is by default a random value from the reply's. Give `undefined` for a route without a body.
   */
  json<const Body extends Schema | undefined, const Reply extends Schema | undefined = undefined>(
    body: Body,
    reply?: Reply,
  ): FakeRoute<Params, Body extends undefined ? undefined : SchemaInput<Body>, SchemaInput<Reply>>;
  /** The same route, typed. A body that is not a form fails the test. */
  form<Body = unknown, Reply = unknown>(): FakeRoute<Params, Body, Reply>;
}

/** A request that a route has received. */
export interface FakeCall<Params = Record<string, string>, Body = unknown> {
  /** Such as `POST`. */
  method: string;
  /** The whole URL, with its query. */
  url: string;
  /** The decoded text of each `:name` in the route. */
  params: Params;
  /** A key that is repeated has an array. */
  query: Record<string, string | string[] | undefined>;
  /** Those of the request, with `host` and the body's framing. */
  headers: Headers;
  /** Parsed JSON, the fields of a form, text or bytes. Undefined if it is empty. */
  body: Body;
  /** When it arrived, as `Date.now()` in the test. Like `text` and `bytes`, it is not enumerable. */
  readonly at?: number;
  /** The raw body as UTF-8 text. */
  readonly text?: string;
  /** The raw body, as it was sent. A webhook's signature is over these. */
  readonly bytes?: Uint8Array<ArrayBuffer>;
}

/**
 * A call that the library has made, which always has the optional members. A value to compare it
 * with needs none of them.
 *
 * @internal
 */
export type ReceivedCall<Params = Record<string, string>, Body = unknown> =
  & FakeCall<Params, Body>
  & { readonly at: number; readonly text: string; readonly bytes: Uint8Array<ArrayBuffer> }
  & ComparedAs<FakeCall<Params, Body>>;

/** What a route answers with. */
export type FakeAnswer<Params = Record<string, string>, Body = unknown, Reply = unknown> =
  | Outcome<Reply>
  | AnswerFunction<Params, Body, Reply>;

/**
 * An answer that is computed from the call.
 *
 * @internal
 */
export type AnswerFunction<Params, Body, Reply> = (
  call: ReceivedCall<Params, Body>,
) => Outcome<Reply>;

/**
 * `unknown` would swallow the function beside it, whose parameter would then have no type.
 *
 * @internal
 */
export type Outcome<Reply, Value = unknown extends Reply ? NonNullable<unknown> | null : Reply> =
  | Value
  | RawAnswer
  | Promise<Value | RawAnswer>;

/**
 * An answer that is sent as it is, and not as JSON.
 *
 * @internal
 */
export type RawAnswer = Response | Uint8Array | ArrayBuffer | Blob | ReadableStream<Uint8Array>;

/**
 * The parameters of a route, with the name of its wildcard.
 *
 * @internal
 */
export type FakeParamsOf<R extends string> =
  (R extends `${infer Path}?${string}` ? Path : R) extends `${infer Before}/*${infer Name}`
    ? Name extends "" | `${string}${"/" | "."}${string}` ? ParamsOf<R>
    : ParamsOf<`${Before}/:${Name}`>
    : ParamsOf<R>;

/**
 * A server gets every parameter as text.
 *
 * @internal
 */
export type TextParams<Params> = {
  [Name in keyof Params]: [Params[Name]] extends [never] ? never : string;
};
