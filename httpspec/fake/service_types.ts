/** The types that a fake service is written with. */

import type { Schema, SchemaInput } from "../../fixtures/mod.ts";
import type { TestCase, Var } from "../../spec/mod.ts";
import type { ParamsOf, Route } from "../request/route.ts";

/** The options of `fakeService`. */
export interface FakeServiceOptions {
  /**
   * What becomes of a request to an origin that is neither faked nor loopback. `fail`, the default,
   * fails the test and sends nothing. The innermost service that gives this option decides.
   */
  others?: "fail" | "allow";
}

/** Stands in for the server at one origin. */
export interface FakeService {
  /** Declares a route, such as `POST /charges/:id`. A literal segment wins over a parameter. */
  route<R extends Route>(route: R): FakeRoute<TextParams<ParamsOf<R>>>;
  /**
   * Starts a real server for the same routes on a free loopback port, and resolves to its URL. It
   * is for clients that do not use the global `fetch`, and closes with the test. On Deno it needs
   * `--allow-net=127.0.0.1`.
   */
  serve(t: TestCase): Promise<string>;
}

/** One route of a fake service. */
export interface FakeRoute<Params = Record<string, string>, Body = unknown, Reply = unknown> {
  /**
   * A value, which is sent as JSON with the status 200, or a function of the call that gives a
   * value or a `Response`. `Response.error()` is a network failure.
   */
  readonly answer: Var<FakeAnswer<Params, Body, Reply>>;
  /** The test's calls of this route so far, oldest first. */
  received(t: TestCase): FakeCall<Params, Body>[];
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
}

/** What a route answers with. */
export type FakeAnswer<Params = Record<string, string>, Body = unknown, Reply = unknown> =
  | Outcome<Reply>
  | ((call: FakeCall<Params, Body>) => Outcome<Reply>);

/**
 * `unknown` would swallow the function beside it, whose parameter would then have no type.
 *
 * @internal
 */
export type Outcome<Reply, Value = unknown extends Reply ? NonNullable<unknown> | null : Reply> =
  | Value
  | Response
  | Promise<Value | Response>;

/**
 * A server gets every parameter as text.
 *
 * @internal
 */
export type TextParams<Params> = {
  [Name in keyof Params]: [Params[Name]] extends [never] ? never : string;
};
