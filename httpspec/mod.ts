/**
 * HTTP testing. `httpSpec` sends requests to your own handler or app, with each part of the request
 * as a variable that a scope can override. `fakeService` mocks an API that the code under test
 * calls, by intercepting `fetch` and `node:http`.
 *
 * @example
 * ```ts
 * import { httpSpec } from "@testcase/testcase/httpspec";
 * import { spec } from "@testcase/testcase/spec";
 *
 * spec("echo", (s) => {
 *   const api = httpSpec(s, () => (request) => new Response(request.method));
 *
 *   s.when("the method is POST", (s) => {
 *     api.method.letValue(s, "POST");
 *     s.then("it says so", async (t) => t.must.equal(await api.reply(t), "POST"));
 *   });
 * });
 * ```
 *
 * @module
 */

export type {
  Endpoint,
  HttpApp,
  HttpSpec,
  RequestOverrides,
  TypedResponse,
} from "./http_spec_types.ts";
export type { HttpSpecOptions } from "./client/client.ts";
export type { CookieJar } from "./client/cookie_jar.ts";
export type {
  FakeAnswer,
  FakeCall,
  FakeRoute,
  FakeService,
  FakeServiceOptions,
} from "./fake/service_types.ts";
export { fakeService } from "./fake/fake_service.ts";
export { sequence } from "./fake/sequence.ts";
export { httpSpec } from "./http_spec.ts";
export { buildRequest, type RequestParts } from "./request/build_request.ts";
export type { HeaderChanges } from "./request/headers.ts";
export type { PathParams } from "./request/route.ts";
export type { Query } from "./request/url.ts";
export { type ServerSentEvent, serverSentEvents } from "./response/server_sent_events.ts";
export { fromNode } from "./transport/from_node.ts";
export type { Handler, HandlerInfo } from "./transport/handler.ts";
export type { NodeApp } from "./transport/node_app.ts";
