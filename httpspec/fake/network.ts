/** The fake services of one attempt: which route takes a request, and what each has received. */

import { AssertionError } from "../../assert/mod.ts";
import { shorten } from "../../internal/printable.ts";
import { requireLoopback } from "../net/serve.ts";
import type { Extension } from "../../spec/extension.ts";
import type { TestCase } from "../../spec/mod.ts";
import { Transcript } from "../report/transcript.ts";
import type { HeaderMap } from "../request/headers.ts";
import { type Address, isLoopback } from "../request/url.ts";
import { OpenServers } from "../transport/open_server.ts";
import type { FakeCall, FakeServiceOptions } from "./service_types.ts";
import { partsOf } from "./pattern.ts";
import type { ServiceRoute } from "./route.ts";

/** A fake service as it was declared. */
export interface Service extends FakeServiceOptions {
  origin: string;
  /** By the shape of their patterns. */
  routes: Map<string, ServiceRoute>;
}

/** Answers one request. It calls `arrived` when it has read that, and the answer's time begins. */
export type Responder = (request: Request, arrived?: () => void) => Promise<Response>;

export class Network {
  readonly test: Extension;
  readonly transcript: Transcript;
  readonly #t: TestCase;
  /** Innermost first. */
  readonly #services: Service[] = [];
  readonly #received = new Map<ServiceRoute, FakeCall[]>();
  readonly #handlers = new Map<string, Responder>();
  /** By message, so that a client which tries again fails its test once. */
  readonly #refusals = new Map<string, Error>();
  #servers: OpenServers | undefined;

  constructor(t: TestCase, test: Extension) {
    this.#t = t;
    this.test = test;
    this.transcript = new Transcript(test.addCredential);
    test.section("Calls to fake services", () => this.transcript.render());
  }

  add(service: Service): void {
    this.#services.unshift(service);
  }

  has(service: Service): boolean {
    return this.#services.includes(service);
  }

  /** Whether a request to this URL is left to the real network. */
  letsPass(url: Address): boolean {
    if (this.#services.some(({ origin }) => origin === url.origin)) return false;
    return isLoopback(url) || this.#services.find(({ others }) => others)?.others === "allow";
  }

  received(route: ServiceRoute): FakeCall[] {
    if (!this.#received.has(route)) this.#received.set(route, []);
    return this.#received.get(route)!;
  }

  /**
   * Fails the test at once if nothing will answer, while the caller is still on the stack and the
   * test still running. The responder then rejects with that error.
   */
  route(method: string, url: URL, headers: HeaderMap, origin: string = url.origin): Responder {
    this.transcript.noteRequest(url.href, headers);
    try {
      const { route, params } = this.#find(method, url, origin);
      const answer = route.answer.get(this.#t);
      if (answer === undefined) {
        throw this.#refusal(
          method,
          url,
          `its route ${route.label} has no answer in this test. ` +
            `Give it one with answer.letValue(s, value) or answer.let(s, (t) => (call) => ...).`,
        );
      }
      return async (request, arrived) => {
        const call = await route.read(request, params, url);
        this.received(route).push(call);
        arrived?.();
        return await route.respond(answer, call);
      };
    } catch (error) {
      this.test.fail(error);
      return () => Promise.reject(error);
    }
  }

  /** The URL of a real server for the routes of an origin. */
  serve(origin: string): Promise<string> {
    requireLoopback("service.serve()");
    if (!this.#handlers.has(origin)) {
      this.#handlers.set(origin, (request) => {
        const { method, url, headers } = request;
        return this.route(method, new URL(url), new Map(headers), origin)(request);
      });
    }
    const { transcript, test: { fail } } = this;
    return (this.#servers ??= new OpenServers(this.#t))
      .urlOf(this.#handlers.get(origin), { info: {}, transcript, fail, playsNetwork: true });
  }

  #find(method: string, url: URL, origin: string) {
    const services = this.#services.filter((service) => service.origin === origin);
    if (services.length === 0) {
      const faked = [...new Set(this.#services.map((service) => service.origin))].join(", ");
      throw this.#refusal(
        method,
        url,
        `this test fakes only ${faked}. Add fakeService(s, ${JSON.stringify(origin)}), or let ` +
          `such requests go out with the option { others: "allow" }.`,
      );
    }
    const routes = services.flatMap((service) => [...service.routes.values()]);
    const parts = partsOf(url.pathname);
    let best: { route: ServiceRoute; params: FakeCall["params"] } | undefined;
    for (const route of routes) {
      const params = route.pattern.match(method, parts);
      if (params && !(best && best.route.pattern.rank >= route.pattern.rank)) {
        best = { route, params };
      }
    }
    if (best) return best;
    const [nearest] = routes.map((route) => ({ route, far: route.pattern.distance(method, parts) }))
      .sort((a, b) => a.far - b.far);
    const hint = nearest ? `The nearest is ${nearest.route.label}.` : "It has none at all.";
    throw this.#refusal(
      method,
      url,
      `the fake service has no such route. ${hint} ` +
        `Correct the request, or declare its route with service.route().`,
    );
  }

  #refusal(method: string, url: URL, reason: string): Error {
    const request = `${method} ${shorten(this.transcript.redact(url.href), 300)}`;
    const message = `Unexpected request ${request}: ${reason}`;
    if (!this.#refusals.has(message)) this.#refusals.set(message, new AssertionError(message));
    return this.#refusals.get(message)!;
  }
}
