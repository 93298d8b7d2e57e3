/** The one patch of the global `fetch`. It serves the scheduler and the fake services. */

import { runtime } from "../../internal/runtime.ts";
import { runOutsideTests, TestLocal } from "../context.ts";
import { InterceptorGroup, interceptors } from "../intercept.ts";
import { currentScheduler, endWhenSettled } from "../scheduler.ts";
import { trafficOn } from "./requests.ts";

/** Takes a call of `fetch`. It may pass that, or another request, to the real network by `send`. */
export type FetchHandler = (
  send: typeof fetch,
  ...args: Parameters<typeof fetch>
) => Promise<Response>;

/** Set for an attempt that has fake services. */
export const fetchHandler: TestLocal<FetchHandler> = new TestLocal();

export const fetchInterceptor: InterceptorGroup = new InterceptorGroup(() =>
  interceptors(globalThis, ["fetch"], (real, _, [input, init]) => {
    const send: typeof fetch = (input, init) => sendTracked(real, input, init);
    const handler = fetchHandler.get();
    return handler ? handler(send, input, init) : send(input, init);
  })
);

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
  return endWhenSettled(
    traffic.isLocal ? traffic.send(`a request to ${url.host}`) : undefined,
    response,
  );
}
