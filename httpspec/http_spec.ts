import { extension, libraryVariable } from "../spec/extension.ts";
import { web } from "./net/web_classes.ts";
import type { Spec, TestCase } from "../spec/mod.ts";
import type { HttpApp, HttpSpec } from "./http_spec_types.ts";
import type { HttpSpecOptions } from "./client/client.ts";
import type { CookieJar } from "./client/cookie_jar.ts";
import type { CommonVariables } from "./client/mod.ts";
import { client, createEndpoint } from "./endpoint.ts";
import { DEFAULT_ORIGIN } from "./request/url.ts";
import { nodeCall } from "./transport/from_node.ts";
import type { Handler, HandlerInfo } from "./transport/handler.ts";
import { checkChoice, checkKeys, kindOf } from "./values.ts";

/**
 * Tests an HTTP handler. `init` builds it for each test: a `(Request) => Response` function, an
 * object with `fetch`, or a promise of either. When a test fails, its report shows the requests and
 * the responses.
 *
 * @example
 * ```ts
 * import { httpSpec, spec } from "@testcase/testcase";
 *
 * function greet(request: Request): Response {
 *   return Response.json({ hello: new URL(request.url).pathname.slice(1) });
 * }
 *
 * spec("greeting", (s) => {
 *   const api = httpSpec(s, () => greet);
 *   const greeting = api.route("GET /:name").json<undefined, { hello: string }>();
 *   greeting.params.letValue(s, { name: "world" });
 *
 *   s.it("greets by name", async (t) => t.must.equal(await greeting.reply(t), { hello: "world" }));
 * });
 * ```
 */
export function httpSpec(
  s: Spec,
  init: (t: TestCase) => Handler | Promise<Handler>,
  options?: HttpSpecOptions,
): HttpSpec;
/**
 * Tests an Express, Koa or Fastify app or a `node:http` server, which on Deno needs
 * `--allow-net=127.0.0.1`, or an app for `Bun.serve` that takes WebSockets.
 */
export function httpSpec(
  s: Spec,
  init: (t: TestCase) => HttpApp | Promise<HttpApp>,
  options?: HttpSpecOptions,
): HttpSpec<HttpApp>;
export function httpSpec(
  s: Spec,
  init: (t: TestCase) => HttpApp | Promise<HttpApp>,
  options: HttpSpecOptions = {},
): HttpSpec | HttpSpec<HttpApp> {
  if (typeof s?.let !== "function" || typeof init !== "function" || "listen" in init) {
    throw new TypeError(
      `httpSpec() takes a scope and a function that returns the handler, as in ` +
        `httpSpec(s, (t) => app), but it got ${kindOf(s)} and ${kindOf(init)}.`,
    );
  }
  checkKeys("httpSpec()", options, ["transport", "redirect", "debug"]);
  const { transport = "memory", redirect = "manual", debug = false } = options;
  checkChoice("transport", transport, ["memory", "socket"]);
  checkChoice("redirect", redirect, ["manual", "follow"]);
  checkChoice("debug", debug, [true, false]);
  const { Headers } = web();
  client.load();
  nodeCall.load();

  const handler = s.let("handler", init);
  const shared: CommonVariables = {
    handler,
    headers: libraryVariable("headers", () => new Headers()),
    origin: libraryVariable("origin", () => DEFAULT_ORIGIN),
    info: libraryVariable<HandlerInfo>("info", () => ({
      remoteAddr: { transport: "tcp", hostname: "127.0.0.1", port: 49152 },
    })),
    cookies: libraryVariable<CookieJar>("cookies", () => new client.exports.Jar()),
    client: libraryVariable("client", (t) => new client.exports.Client(t, { transport, debug })),
    redirect,
  };
  const serve = async (t: TestCase): Promise<string> => {
    const app = await handler.get(t);
    return await shared.client.get(t).serve(app, shared.info.get(t));
  };
  return {
    ...createEndpoint(shared, "GET /"),
    handler,
    cookies: shared.cookies,
    route: (route) => createEndpoint(shared, route) as never,
    serve: (t) => extension(t).track("serve", serve(t)),
  } satisfies HttpSpec<HttpApp>;
}
