/** `fakeService`: declares a service and its routes, and gives each test its network. */

import type { Schema } from "../../fixtures/mod.ts";
import { captureSite } from "../../internal/call_site.ts";
import { currentContext, onEnd } from "../../core/context.ts";
import { web } from "../net/web_classes.ts";
import {
  type ApiCall,
  beforeHooks,
  extension,
  findOptionProblem,
  misuse,
} from "../../spec/extension.ts";
import type { Spec, TestCase } from "../../spec/mod.ts";
import { checkOrigin } from "../request/url.ts";
import { requireSchemas } from "../schemas.ts";
import { fakeNetwork, interceptClients } from "./clients/mod.ts";
import { networks } from "./decide.ts";
import type { FakeRoute, FakeService, FakeServiceOptions } from "./service_types.ts";
import type { Service, TestNetwork } from "./network.ts";
import { type RouteFormat, ServiceRoute } from "./route.ts";

/**
 * Mocks the HTTP server at `origin`, which may have a base path, for every test in `s` and below.
 * It intercepts `fetch`, `node:http` and the clients built on them, and opens no socket. Each test
 * has its own answers and calls. A request that has no route or no answer fails its test, even if
 * the code catches the error, and so does a `fetch` of another origin.
 *
 * @example
 * ```ts
 * import { fakeService, spec } from "@testcase/testcase";
 *
 * spec("a client", (s) => {
 *   const user = fakeService(s, "https://api.example.com").route("GET /users/:id");
 *   user.answer.letValue(s, { name: "Ada" });
 *
 *   s.it("reads a user", async (t) => {
 *     const response = await fetch("https://api.example.com/users/7");
 *     t.must.equal(await response.json(), { name: "Ada" });
 *     t.must.equal(user.received(t)[0].params, { id: "7" });
 *   });
 * });
 * ```
 */
export function fakeService(
  s: Spec,
  origin: string,
  options: FakeServiceOptions = {},
): FakeService {
  const call = { name: "fakeService", site: captureSite(fakeService) };
  const problem = findOptionProblem(options, {
    others: [
      '"fail" or "allow", or an array of origins',
      (value) => value === "fail" || value === "allow" || Array.isArray(value),
    ],
  });
  if (problem) throw misuse(call, problem);
  const scope = beforeHooks(call, s, (t) => networkOf(t).add(service));
  const basePath = basePathOf(origin);
  origin = checkOrigin(basePath ? new URL(origin).origin : origin);
  const others = typeof options.others === "object"
    ? options.others.map((each) => checkOrigin(each, `"others" allows whole origins.`))
    : options.others;
  // Services of one origin in one scope share their routes, so that none hides another's.
  const sibling = networks.declared.find((each) => each.scope === scope && each.origin === origin);
  const service: Service = { origin, scope, others, routes: sibling?.routes ?? new Map() };
  networks.declared.push(service);
  web();
  interceptClients();

  function route(text: string): FakeRoute {
    const call = { name: "service.route", site: captureSite(route) };
    const declared = declareRoute(call, service, new ServiceRoute(text, basePath, call.site));
    return publicRoute(service, declared);
  }
  return {
    route: route as FakeService["route"],
    serve(t) {
      const network = networkWith(service, t, "service.serve()");
      return extension(t).track("serve", (async () => await network.serve(origin) + basePath)());
    },
  };
}

/** The path of a URL that has nothing after it, without a closing slash. */
function basePathOf(href: string): string {
  const url = URL.canParse(href) ? new URL(href) : undefined;
  return url && url.href === url.origin + url.pathname ? url.pathname.replace(/\/+$/, "") : "";
}

function declareRoute(call: ApiCall, service: Service, route: ServiceRoute): ServiceRoute {
  if (networks.byContext.get(currentContext()!)?.has(service)) {
    throw misuse(
      call,
      `was called in a test, but all tests share a service's routes. Declare the route in the ` +
        `scope, and give it this test's answer with answer.set(t, value).`,
    );
  }
  const earlier = service.routes.get(route.pattern.shape);
  if (earlier) {
    throw misuse(
      call,
      `declares ${route.pattern.text} twice: ${service.origin} already has ${earlier.label}. ` +
        `Keep that route in a constant, and override its answer with answer.let(s, ...).`,
    );
  }
  service.routes.set(route.pattern.shape, route);
  return route;
}

function publicRoute(service: Service, route: ServiceRoute): FakeRoute {
  const take = (format: RouteFormat): never => {
    const { encoding, body, reply } = route.format;
    if (encoding === "auto") route.format = format;
    else if (encoding !== format.encoding || body !== format.body || reply !== format.reply) {
      throw new TypeError(
        `The fake route ${route.label} was already given another format by ${encoding}(), and ` +
          `all tests share it. Call json() or form() once, where the route is declared.`,
      );
    }
    return self as never;
  };
  const self: FakeRoute = {
    answer: route.answer as FakeRoute["answer"],
    received: (t) => [...networkWith(service, t, "route.received()").received(route)],
    json(body?: Schema, reply?: Schema) {
      requireSchemas(body, reply);
      return take({ encoding: "json", body, reply });
    },
    form: () => take({ encoding: "form" }),
  };
  return self;
}

function networkOf(t: TestCase): TestNetwork {
  const test = extension(t, "fakeService()");
  const known = networks.byContext.get(test.context);
  if (known) return known;
  const network = networks.latest = new fakeNetwork.exports.TestNetwork(t, test);
  networks.byContext.set(test.context, network);
  networks.running.add(network);
  t.defer(() => network.answering.close());
  onEnd(test.context, () => networks.running.delete(network));
  interceptClients();
  return network;
}

function networkWith(service: Service, t: TestCase, call: string): TestNetwork {
  const test = extension(t, call);
  const network = test.hasEnded ? undefined : networks.byContext.get(test.context);
  if (network?.has(service)) return network;
  throw new Error(
    test.hasEnded
      ? `${call} was called after its test had ended. Await the work that does so.`
      : `${call} was called in a test outside the scope of fakeService(s, "${service.origin}"). ` +
        `Move that call to a scope that holds this test.`,
  );
}
