/** Endpoints: the variables that describe a request. */

import { LazyModule } from "../core/lazy_module.ts";
import type { Schema } from "../fixtures/mod.ts";
import { extension, libraryVariable } from "../spec/extension.ts";
import type {
  CommonVariables,
  EndpointCalls,
  EndpointFormat,
  RouteVariables,
} from "./client/mod.ts";
import type { TestCase, Var } from "../spec/mod.ts";
import type { Endpoint } from "./http_spec_types.ts";
import { parseRoute } from "./request/route.ts";
import { requireSchemas } from "./schemas.ts";

export const client: LazyModule<typeof import("./client/mod.ts")> = new LazyModule(() =>
  import("./client/mod.ts")
);

/** Gives the variable of a route's body under a schema. */
type BodyUnder = (schema: Schema) => Var<unknown>;

/** A new endpoint, with variables of its own. */
export function createEndpoint(shared: CommonVariables, route: string): Endpoint {
  const { method, path } = parseRoute(route);
  const part = <T>(name: string, init: (t: TestCase) => T): Var<T> =>
    libraryVariable(`${name} of ${route}`, init);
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
  const { encoding } = format;
  let made: EndpointCalls | undefined;
  const calls = (t: TestCase): EndpointCalls => {
    // Another installed copy does not wait for the import. This throws the error that says so.
    if (!client.loaded) extension(t);
    return made ??= client.exports.callsOf(shared, format, own);
  };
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
    // The defaults give these a length of 1, so that `s.it` takes each of them as a body.
    request: (t, overrides = undefined) => calls(t).request(t, overrides),
    send: (t, overrides = undefined) => calls(t).send(t, overrides),
    reply: (t, overrides = undefined) => calls(t).reply(t, overrides),
  };
}
