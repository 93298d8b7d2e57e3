/** The adapter for the global `fetch`. It follows redirects itself, so that each is decided on. */

import { currentContext } from "../../../core/context.ts";
import { endWhenSettled } from "../../../core/scheduler.ts";
import { ConnectionError } from "../../../core/simulator.ts";
import type { Draft } from "../../request/draft.ts";
import type { HeaderMap } from "../../request/headers.ts";
import { withoutFragmentAndUser } from "../../request/url.ts";
import { isRedirect, redirected } from "../../response/redirect.ts";
import { decide, type Decision, networks } from "../decide.ts";
import { InjectedError } from "../faults.ts";
import { requestError } from "./fetch_errors.ts";
import {
  draftOf,
  type FetchCall,
  type FetchInput,
  isRequest,
  methodOf,
  optionOf,
  readCall,
  urlOf,
} from "./fetch_request.ts";
import { checkIntegrity, NetworkFailure, toFetched } from "./fetch_response.ts";
import { alreadyPassed } from "./undici.ts";

interface FetchClient {
  send: typeof fetch;
  isGlobalFetch: boolean;
  /** Whether the redirects of a real server are decided on too. */
  guardsRedirects: boolean;
}

/** `send` makes a real request. Other clients that are built on `fetch` are guarded less strictly. */
export function handleFetch(
  send: typeof fetch,
  input: FetchInput,
  init: RequestInit | undefined,
  isGlobalFetch: boolean = true,
): Promise<Response> {
  const context = currentContext();
  const hasServices = context !== undefined && networks.byContext.has(context);
  if (context?.isRunning && !hasServices) return send(input, init);
  let url: URL;
  try {
    url = urlOf(input);
  } catch (error) {
    return hasServices && context.isRunning ? Promise.reject(error) : send(input, init);
  }
  // What other schemes name is in this process or on its disk.
  if (!/^https?:$/.test(url.protocol)) return send(input, init);
  const pass: typeof fetch = (input, init) => alreadyPassed(urlOf(input), () => send(input, init));
  const guardsRedirects = hasServices || networks.running.size > 0;
  return fetchFrom({ send: pass, isGlobalFetch, guardsRedirects }, url, input, init);
}

async function fetchFrom(
  client: FetchClient,
  url: URL,
  input: FetchInput,
  init: RequestInit | undefined,
): Promise<Response> {
  const { send, isGlobalFetch, guardsRedirects } = client;
  optionOf("signal", input, init)?.throwIfAborted();
  // Reading the call uses up the body of a Request, which must not happen to one that passes.
  let call: FetchCall | undefined;
  const read = (): FetchCall => call ??= readCall(url, input, init);
  const decision = decide({
    method: methodOf(input, init),
    url: withoutFragmentAndUser(url),
    text: typeof init?.body === "string" ? init.body : undefined,
    isGlobalFetch,
    get headers(): HeaderMap {
      return read().headers;
    },
  });
  if (decision.action !== "pass") return await follow(client, read(), decision);
  const follows = (optionOf("redirect", input, init) ?? "follow") === "follow";
  if (!guardsRedirects || !follows || optionOf("integrity", input, init)) {
    return await send(input, init);
  }

  // A real server may redirect to a fake service, or to an origin that is guarded.
  const spare = isRequest(input) && input.body && !input.bodyUsed ? input.clone() : input;
  const options = isRequest(init) ? optionsOf(init) : init;
  const response = await send(input, { ...options, redirect: "manual" });
  if (!isRedirect(response)) return response;
  const isStream = Symbol.asyncIterator in Object(options?.body);
  const again = isStream ? { ...options, body: new ReadableStream() } : options;
  return await follow(client, readCall(url, spare, again), decision, response);
}

/** Makes the request and those that it is redirected to. `first` is a real answer to the first. */
async function follow(
  { send, isGlobalFetch }: FetchClient,
  call: FetchCall,
  decision: Decision,
  first?: Response,
): Promise<Response> {
  const { redirect, signal } = call;
  const network = decision.action === "answer" ? decision.network : undefined;
  // A stream may itself be waiting for the clock, but a Blob or a form is only being read.
  const reading = call.isWhole ? network?.test.scheduler.start("internal", "a request") : undefined;
  let draft = await endWhenSettled(reading, draftOf(call));

  for (let followed = 0;; followed++) {
    signal?.throwIfAborted();
    const response = followed === 0 && first || await carryOut(decision, draft, followed > 0);
    if (redirect === "manual" || !isRedirect(response)) {
      return call.integrity ? await checkIntegrity(response, call.integrity) : response;
    }
    if (decision.action === "pass") await response.body?.cancel();
    if (redirect === "error") throw new NetworkFailure('A redirect came to redirect: "error".');
    draft = NetworkFailure.from(() => redirected(draft, response, followed, "anywhere")!);
    decision = decide({ ...draft, url: new URL(draft.url.href), isGlobalFetch });
  }

  async function carryOut(
    decision: Decision,
    draft: Draft,
    isRedirected: boolean,
  ): Promise<Response> {
    const { method, url, headers, payload } = draft;
    switch (decision.action) {
      case "hang":
        return await new Promise(() => {});
      case "refuse":
        throw decision.error;
      case "pass": {
        const init = { method, headers: [...headers], body: payload?.data, signal };
        const response = await send(url.href, { ...init, redirect: "manual" });
        return Object.defineProperty(response, "redirected", { value: true });
      }
      case "answer":
        try {
          const answer = await decision.send(draft, { signal, isRedirected });
          return toFetched(answer, { url: url.href, redirected: isRedirected });
        } catch (error) {
          if (error instanceof InjectedError) throw requestError(error, url.href);
          throw error instanceof ConnectionError ? new NetworkFailure(error) : error;
        }
    }
  }
}

/** A `Request` may stand for the options, and has them as getters. */
function optionsOf({ method, headers, body, signal }: Request): RequestInit {
  return { method, headers, body, signal, duplex: "half" } as RequestInit;
}
