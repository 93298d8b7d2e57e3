/** The fake services of one attempt: which route takes a request, and what each has received. */

import { AssertionError } from "../../assert/mod.ts";
import { bindToTest, type ScopeLink } from "../../core/context.ts";
import { simulatorOf } from "../../core/simulator.ts";
import { shorten } from "../../internal/printable.ts";
import { withDeepStack } from "../../internal/stack_start.ts";
import type { Extension } from "../../spec/extension.ts";
import type { TestCase } from "../../spec/mod.ts";
import { requireLoopback } from "../net/serve.ts";
import { Transcript } from "../report/transcript.ts";
import type { HeaderMap } from "../request/headers.ts";
import { isLoopback } from "../request/url.ts";
import { OpenServers } from "../transport/open_server.ts";
import { Answering, type AnswerRequest, type Responder } from "./answering.ts";
import { partsOf } from "./pattern.ts";
import type { ServiceRoute } from "./route.ts";
import type { FakeCall, FakeServiceOptions, ReceivedCall } from "./service_types.ts";

/** A fake service as it was declared. */
export interface Service extends FakeServiceOptions {
  origin: string;
  scope: ScopeLink;
  /** By the shape of their patterns. */
  routes: Map<string, ServiceRoute>;
}

/** A request before its body is read. */
export interface OutgoingRequest {
  method: string;
  url: URL;
  headers: HeaderMap;
  /** The body, if it is known this early. */
  text?: string;
  /** The guard of other origins is stricter for the global `fetch` than for other clients. */
  isGlobalFetch?: boolean;
  /** Set for a client that no route can answer, such as "a WebSocket". */
  unanswerable?: string;
}

interface RouteMatch {
  route: ServiceRoute;
  params: FakeCall["params"];
}

export class TestNetwork {
  readonly test: Extension;
  readonly answering: Answering;
  readonly #transcript: Transcript;
  /** A search makes each call many times over, so under `faults` and `races` the test is sealed. */
  readonly #usualOthers: "fail" | string[];
  readonly #t: TestCase;
  /** Innermost first. */
  readonly #services: Service[] = [];
  readonly #received = new Map<ServiceRoute, ReceivedCall[]>();
  readonly #handlers = new Map<string, (request: Request) => Promise<Response>>();
  /** By message, so that a client which tries again fails its test once. */
  readonly #refusals = new Map<string, Error>();
  #servers: OpenServers | undefined;

  constructor(t: TestCase, test: Extension) {
    this.#t = t;
    this.test = test;
    this.#usualOthers = simulatorOf(test.context) ? [] : "fail";
    this.#transcript = new Transcript(test);
    this.answering = new Answering(test, this.#transcript);
  }

  add(service: Service): void {
    this.#services.unshift(service);
    const names = simulatorOf(this.test.context)?.names.add(service.origin);
    if (names) { for (const { pattern } of service.routes.values()) names.add(pattern.text); }
  }

  has(service: Service): boolean {
    return this.#services.includes(service);
  }

  fakes(origin: string): boolean {
    return this.#services.some((service) => service.origin === origin);
  }

  hasRouteFor(request: OutgoingRequest): boolean {
    return !request.unanswerable && this.#bestRoutes(request).length > 0;
  }

  received(route: ServiceRoute): ReceivedCall[] {
    if (!this.#received.has(route)) this.#received.set(route, []);
    return this.#received.get(route)!;
  }

  /** What becomes of a request to an origin that is not faked. With `warn` it passes too. */
  policyFor(
    { url, isGlobalFetch }: Pick<OutgoingRequest, "url" | "isGlobalFetch">,
  ): "allow" | "warn" | "refuse" {
    const others = this.#services.find(({ others }) => others)?.others ?? this.#usualOthers;
    if (isLoopback(url) || others === "allow") return "allow";
    if (others !== "fail") return others.includes(url.origin) ? "allow" : "refuse";
    return isGlobalFetch ? "refuse" : "warn";
  }

  /** The function that answers a request. If nothing will, it fails the test at once and throws. */
  accept(request: OutgoingRequest, from?: string): AnswerRequest {
    return this.answering.begin(this.#responderFor(request, request.url.origin), from);
  }

  /** Fails the test for a request to an origin that it neither fakes nor allows. */
  refuseOrigin(request: OutgoingRequest): unknown {
    const faked = [...new Set(this.#services.map(({ origin }) => origin))].join(", ");
    const origin = JSON.stringify(request.url.origin);
    return this.#refuse(
      request,
      `this test fakes only ${faked}. Add fakeService(s, ${origin}), or let such requests go out ` +
        `with the option { others: [${origin}] } or { others: "allow" }.`,
    );
  }

  noticeUnguarded({ url: { origin } }: OutgoingRequest): void {
    this.test.notice(
      `${origin} is not faked, and a request went out to it. To allow only that, give fakeService ` +
        `the option { others: [${JSON.stringify(origin)}] }. With { others: [] } nothing goes out.`,
    );
  }

  /** The method and the URL, without credentials. */
  describe({ method, url, headers }: OutgoingRequest): string {
    this.#transcript.noteRequest(url.href, headers);
    return `${method} ${shorten(this.#transcript.redact(url.href), 300)}`;
  }

  /** The URL of a real server for the routes of an origin. */
  serve(origin: string): Promise<string> {
    requireLoopback("service.serve()");
    if (!this.#handlers.has(origin)) {
      this.#handlers.set(origin, async (request) => {
        const { method, url, headers } = request;
        const head = { method, url: new URL(url), headers: new Map(headers) };
        return await this.#responderFor(head, origin, false).respond(request);
      });
    }
    const test = {
      info: {},
      transcript: this.#transcript,
      fail: this.test.fail,
      playsNetwork: true,
    };
    return (this.#servers ??= new OpenServers(this.#t)).urlOf(this.#handlers.get(origin), test);
  }

  #responderFor(head: OutgoingRequest, origin: string, isRecorded = true): Responder {
    const { route, params } = this.#findRoute(head, origin, isRecorded);
    let answer: unknown;
    try {
      answer = route.answer.get(this.#t);
    } catch (error) {
      this.test.fail(error);
      throw error;
    }
    if (answer === undefined) {
      const reason = `its route ${route.label} has no answer in this test. ` +
        `Give it one with answer.letValue(s, value) or answer.let(s, (t) => (call) => ...).`;
      throw this.#refuse(head, reason, isRecorded);
    }
    const respond: Responder["respond"] = async (request, events) => {
      const call = await route.read(request, params, head.url);
      this.received(route).push(call);
      events?.onArrival();
      return await route.respond(answer, call, events?.onRemark);
    };
    // The request may come from shared work, but the answer is this test's code.
    return { route, origin, respond: bindToTest(respond, this.test.context) };
  }

  #findRoute(request: OutgoingRequest, origin: string, isRecorded: boolean): RouteMatch {
    const refuse = (reason: string): unknown => this.#refuse(request, reason, isRecorded);
    if (request.unanswerable) {
      throw refuse(
        `a fake service cannot answer ${request.unanswerable}. Give that client the URL of a ` +
          `real server on loopback, such as that of service.serve(t) or api.serve(t).`,
      );
    }
    const [best, rival] = this.#bestRoutes(request, origin);
    if (rival && best.route.pattern.hasOtherQuery(rival.route.pattern)) {
      throw refuse(
        `it matches both ${best.route.label} and ${rival.route.label}. Declare a route with the ` +
          `query values of both.`,
      );
    }
    if (best) return best;
    const parts = partsOf(request.url.pathname);
    const [nearest] = this.#routesOf(origin)
      .map((route) => ({ route, far: route.pattern.distance(request.method, parts) }))
      .sort((a, b) => a.far - b.far);
    const hint = nearest ? `The nearest is ${nearest.route.label}.` : "It has none at all.";
    throw refuse(
      `the fake service has no such route. ${hint} ` +
        `Correct the request, or declare its route with service.route().`,
    );
  }

  /** The matching routes of the highest rank, the innermost first. */
  #bestRoutes({ method, url }: OutgoingRequest, origin: string = url.origin): RouteMatch[] {
    const parts = partsOf(url.pathname);
    let best: RouteMatch[] = [];
    for (const route of this.#routesOf(origin)) {
      const params = route.pattern.match(method, parts, url);
      if (!params) continue;
      const [rank, bestRank] = [route.pattern.rank, best[0]?.route.pattern.rank ?? ""];
      if (rank > bestRank) best = [];
      if (rank >= bestRank) best.push({ route, params });
    }
    return best;
  }

  #routesOf(origin: string): ServiceRoute[] {
    return this.#services.flatMap((each) =>
      each.origin === origin ? [...each.routes.values()] : []
    );
  }

  /** Fails the test, even if the code catches the error that this returns. */
  #refuse(request: OutgoingRequest, reason: string, isRecorded = true): unknown {
    const message = `Unexpected request ${this.describe(request)}: ${reason}`;
    if (!this.#refusals.has(message)) {
      this.#refusals.set(
        message,
        withDeepStack(() => new AssertionError(message)),
      );
    }
    const error = this.#refusals.get(message)!;
    if (isRecorded) {
      const { method, url, headers } = request;
      const entry = this.#transcript.begin(method, url.href, headers, false);
      entry.sent.set(request.text ?? "");
      entry.failure = { error: new Error("it was not expected") };
    }
    this.test.fail(error);
    return error;
  }
}
