/**
 * The one function that decides about every request, whichever client makes it. Each file in
 * `clients/` is an adapter in front of it, and carries out one of its four outcomes.
 *
 * Its rule: no request reaches an origin that is faked.
 */

import { AssertionError } from "../../assert/mod.ts";
import {
  currentContext,
  processWide,
  type ScopeLink,
  type TestContext,
} from "../../core/context.ts";
import { isLoopback } from "../request/url.ts";
import type { AnswerRequest } from "./answering.ts";
import type { OutgoingRequest, Service, TestNetwork } from "./network.ts";

export type Decision =
  /** It goes to the real network, untouched. */
  | { action: "pass" }
  /** A route answers it. `send` may also break the connection, as a server or a fault does. */
  | { action: "answer"; network: TestNetwork; send: AnswerRequest }
  /** The client gets this error, and nothing is sent. */
  | { action: "refuse"; error: unknown }
  /** It never settles, so that a client which would try again does not. */
  | { action: "hang" };

const PASS: Decision = { action: "pass" };
const HANG: Decision = { action: "hang" };

/** The state of the fake services that is one for the whole process. */
export const networks: {
  /** An entry outlives its attempt, as the work that the attempt started may. */
  byContext: WeakMap<TestContext, TestNetwork>;
  running: Set<TestNetwork>;
  /** That of the test that started last, through which a notice can still be printed. */
  latest?: TestNetwork;
  declared: Service[];
} = { byContext: new WeakMap(), running: new Set(), declared: [] };

/** Call it while the code that makes the request is on the stack, so that a refusal shows that. */
export function decide(request: OutgoingRequest): Decision {
  const context = currentContext();
  const own = context && networks.byContext.get(context);
  if (context?.isRunning) return own ? decideInTest(own, request) : PASS;
  return decideOutsideTests(request, context, own);
}

/** Whether the origin is faked for the running code. Unlike `decide`, it fails no test. */
export function isFaked(url: URL): boolean {
  const context = currentContext();
  if (context && networks.byContext.get(context)?.fakes(url.origin)) return true;
  if (context?.isRunning) return false;
  return [...networks.running].some((network) => network.fakes(url.origin)) ||
    (!context?.isTest && isFakedInOpenScope(url, context?.scope));
}

function decideInTest(network: TestNetwork, request: OutgoingRequest): Decision {
  if (network.fakes(request.url.origin)) return answer(network, request);
  const policy = network.policyFor(request);
  if (policy === "refuse") return { action: "refuse", error: network.refuseOrigin(request) };
  if (policy === "warn") network.noticeUnguarded(request);
  return PASS;
}

function answer(network: TestNetwork, request: OutgoingRequest, from?: string): Decision {
  try {
    return { action: "answer", network, send: network.accept(request, from) };
  } catch (error) {
    return { action: "refuse", error };
  }
}

/** For shared work, and for that of a test which has ended. A module's queue is often the latter. */
function decideOutsideTests(
  request: OutgoingRequest,
  context: TestContext | undefined,
  ended: TestNetwork | undefined,
): Decision {
  const isShared = !context?.isTest;
  const from = isShared ? "shared work" : "work that an earlier test started";
  const running = [...networks.running];
  const able = running.filter((network) => network.hasRouteFor(request));
  if (able.length === 1) return answer(able[0], request, from);
  if (able.length > 1) {
    const error = new AssertionError(
      `${able[0].describe(request)} came from ${from}, and ${able.length} tests that run in ` +
        `parallel have a route for it, so it was refused. Call s.sequential() in their scope, or ` +
        `have each test build its own server or client with s.let.`,
    );
    // What an earlier test has left running may have nothing to do with these.
    if (isShared) able.forEach(({ test }) => test.fail(error));
    else able[0].test.notice(error.message);
    return { action: "refuse", error };
  }

  const indirect = { url: request.url };
  if (isFaked(request.url) || ended?.policyFor(indirect) === "refuse") return hang(request, from);
  const policies = running.map((network) => network.policyFor(indirect));
  if (running.length > 0 && !policies.includes("allow")) {
    if (!policies.includes("warn")) {
      return { action: "refuse", error: running.map((each) => each.refuseOrigin(request))[0] };
    }
    running[0].noticeUnguarded(request);
  }
  return PASS;
}

function hang(request: OutgoingRequest, from: string): Decision {
  const { latest } = networks;
  const problem = `came from ${from}, and no running test has a route for it`;
  if (!latest) {
    const error = new AssertionError(
      `A request to the faked origin ${request.url.origin} ${problem}. Only tests have answers: ` +
        `move the request from beforeAll to s.before, or to the init of a variable.`,
    );
    return { action: "refuse", error };
  }
  latest.test.notice(
    `${latest.describe(request)} ${problem}. It was not sent, and never settles. Stop or await ` +
      `that work before its test ends.`,
  );
  return HANG;
}

/** Between tests: whether a scope that is open, `own` if that is known, has such a fake service. */
function isFakedInOpenScope(url: URL, own: ScopeLink | undefined): boolean {
  if (processWide.runningTests > networks.running.size || isLoopback(url)) return false;
  const isWithin = (inner: ScopeLink | undefined, outer: ScopeLink): boolean =>
    inner !== undefined && (inner === outer || isWithin(inner.parent, outer));
  return networks.declared.some(({ origin, scope }) =>
    origin === url.origin &&
    [...own ? [own] : processWide.openScopes]
      .some((open) => isWithin(open, scope) || isWithin(scope, open))
  );
}
