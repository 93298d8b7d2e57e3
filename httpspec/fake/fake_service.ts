/** The way in: declares a service and its routes, and gives each test the `fetch` that finds them. */

import { fetchHandler, fetchInterceptor } from "../../core/io/fetch.ts";
import type { Schema } from "../../fixtures/mod.ts";
import { captureSite } from "../../internal/call_site.ts";
import { TestLocal } from "../../core/context.ts";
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
import type { FakeRoute, FakeService, FakeServiceOptions } from "./service_types.ts";
import { FakeFetch } from "./fetch.ts";
import { Network, type Service } from "./network.ts";
import { type RouteFormat, ServiceRoute } from "./route.ts";

/** Services of one origin in one scope share their routes, so that none hides another's. */
const declared = new WeakMap<Spec, Service[]>();

const networks = new TestLocal<Network>();

/**
 * Stands in for the server at `origin`, for the global `fetch` of every test in `s` and below. Each
 * test has its own answers and calls, and no socket is opened. A request that has no route or no
 * answer fails its test, even if the code catches the error, and so does one to another origin.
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
    others: ['"fail" or "allow"', (value) => value === "fail" || value === "allow"],
  });
  if (problem) throw misuse(call, problem);
  beforeHooks(call, s, (t) => networkOf(t).add(service));
  origin = checkOrigin(origin, "A path belongs in each route.");
  web();
  const siblings = declared.get(s) ?? [];
  const routes = siblings.find((each) => each.origin === origin)?.routes ?? new Map();
  const service: Service = { origin, others: options.others, routes };
  declared.set(s, [...siblings, service]);

  function route(text: string): FakeRoute {
    const call = { name: "service.route", site: captureSite(route) };
    return face(service, declareRoute(call, service, new ServiceRoute(text, call.site)));
  }
  return {
    route: route as FakeService["route"],
    serve(t) {
      const network = networkWith(service, t, "service.serve()");
      return extension(t).track("serve", (async () => await network.serve(origin))());
    },
  };
}

function declareRoute(call: ApiCall, service: Service, route: ServiceRoute): ServiceRoute {
  if (networks.get()?.has(service)) {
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

function face(service: Service, route: ServiceRoute): FakeRoute {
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

function networkOf(t: TestCase): Network {
  const test = extension(t, "fakeService()");
  const known = networks.get(test.context);
  if (known) return known;
  const own = new FakeFetch(networks.set(test.context, new Network(t, test)));
  t.defer(() => own.close());
  fetchHandler.set(test.context, (send, input, init) => {
    own.sendForReal = send;
    return own.fetch(input, init);
  });
  fetchInterceptor.useIn(test.context);
  return own.network;
}

function networkWith(service: Service, t: TestCase, call: string): Network {
  const test = extension(t, call);
  const network = networks.get(test.context);
  if (network?.has(service)) return network;
  throw new Error(
    test.hasEnded
      ? `${call} was called after its test had ended. Await the work that does so.`
      : `${call} was called in a test outside the scope of fakeService(s, "${service.origin}"). ` +
        `Move that call to a scope that holds this test.`,
  );
}
