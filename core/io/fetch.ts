/** The one patch of the global `fetch`. It serves the scheduler and the fake services. */

import { bun, runtime } from "../../internal/runtime.ts";
import { runOutsideTests } from "../context.ts";
import { InterceptorGroup, interceptors } from "../intercept.ts";
import { currentScheduler, endWhenSettled, type Scheduler } from "../scheduler.ts";
import type { Work } from "../in_flight.ts";
import { trafficOn } from "./requests.ts";
import { trackBodyReads } from "./streams.ts";

/** Takes a call of `fetch`. It may pass that, or another request, to the real network by `send`. */
type FetchHandler = (
  send: typeof fetch,
  input: Parameters<typeof fetch>[0],
  init: RequestInit | undefined,
) => Promise<Response>;

/** How long a body from the test's own server may take, unless the test shows that it has gone on. */
const POLLS_FOR_OWN_BODY = 20;

let handler: FetchHandler = (send, input, init) => send(input, init);

export const fetchInterceptor: InterceptorGroup = new InterceptorGroup(() =>
  interceptors(
    globalThis,
    ["fetch"],
    (real, _, [input, init]) => handler((...call) => sendTracked(real, ...call), input, init),
  ), { changesModules: false });

/** From now on, every call of the global `fetch` goes to `handle`. */
export function interceptFetch(handle: FetchHandler): void {
  handler = handle;
  fetchInterceptor.keep();
}

function sendTracked(real: typeof fetch, ...[input, init]: Parameters<typeof fetch>) {
  const scheduler = currentScheduler();
  if (!scheduler) return real(input, init);
  const href = String((input as Partial<Request> | undefined)?.url ?? input);
  const url = /^https?:/i.test(href) && URL.canParse(href) ? new URL(href) : undefined;
  // Node's own `fetch` is JavaScript that reads the global timers, which must be the real ones.
  const response = runtime === "node" && scheduler.time
    ? runOutsideTests(() => real(input, init))
    : real(input, init);
  if (!url) return response;
  const traffic = trafficOn(Number(url.port || (url.protocol === "https:" ? 443 : 80)))!;
  const label = `a request to ${url.host}`;
  const startRead = (): Work | undefined => {
    if (!traffic.isLocal) return scheduler.start("external", `the body of ${label}`);
    // The test's own handler may send the rest after a virtual timer.
    scheduler.expectRestOfAnswer(POLLS_FOR_OWN_BODY);
  };
  const settling = Promise.resolve(response);
  if (bun) {
    trackAbort(init?.signal ?? (input as Partial<Request>).signal, settling, scheduler, label);
  }
  return endWhenSettled(traffic.send(label), settling)
    .then((fetched) => Object(fetched) === fetched ? trackBodyReads(fetched, startRead) : fetched);
}

/** Bun rejects an aborted request from another thread. A request that waits for its handler is then in flight again. */
function trackAbort(
  signal: AbortSignal | null | undefined,
  response: Promise<unknown>,
  scheduler: Scheduler,
  label: string,
): void {
  let work: Work | undefined;
  const start = (): void => void (work = scheduler.start("local", label));
  const end = (): void => (signal?.removeEventListener?.("abort", start), work?.end());
  signal?.addEventListener?.("abort", start);
  response.then(end, end);
}
