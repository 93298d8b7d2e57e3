/** What each kind of fault does to a request to a fake service. */

import { ConnectionError, FAULT_KINDS, type FaultKind, SLOW_MS } from "../../core/simulator.ts";
import type { Scheduler } from "../../core/scheduler.ts";
import { web } from "../net/web_classes.ts";
import { mayHaveBody } from "../response/answer.ts";
import { bodyOf, headersOf } from "../response/lookalike.ts";

export const SERVICE_FAULTS: readonly FaultKind[] = FAULT_KINDS.filter((kind) => kind !== "point");

/** Unlike `Response.error()`, this reaches `fetch` in the words of the runtime at hand. */
export class InjectedError extends ConnectionError {}

const PROXY_PAGE = "<html>\r\n<head><title>503 Service Temporarily Unavailable</title></head>\r\n" +
  "<body>\r\n<center><h1>503 Service Temporarily Unavailable</h1></center>\r\n</body>\r\n</html>\r\n";

/** What the client gets in place of the response. `respond` hands the call to the service. */
export async function withFault(
  kind: FaultKind,
  { method, url }: Request,
  scheduler: Scheduler,
  respond: () => Promise<Response>,
): Promise<Response> {
  if (kind === "refused") {
    throw new InjectedError("ECONNREFUSED", `connect ECONNREFUSED ${new URL(url).host}`);
  }
  if (kind === "unavailable") return page(503, "text/html", PROXY_PAGE);
  if (kind === "throttled") {
    return page(429, "text/plain", "Too Many Requests", { "retry-after": "1" });
  }

  const response = await respond();
  if (kind === "slow") {
    await scheduler.time!.delay(SLOW_MS, "the slow reply arrives");
    return response;
  }
  if (kind === "cut" && mayHaveBody(method, response.status)) return cutOff(response);
  bodyOf(response)?.cancel().catch(() => {});
  if (kind === "error") return page(500, "text/plain", "Internal Server Error");
  throw reset();
}

function reset(): Error {
  return new InjectedError("ECONNRESET", "read ECONNRESET");
}

function page(status: number, type: string, text: string, more?: Record<string, string>): Response {
  const headers = { "content-type": type, "content-length": String(text.length), ...more };
  return new (web().Response)(text, { status, headers });
}

/** Half of the first part of the body, which for most answers is all of it, and then a reset. */
function cutOff(response: Response): Response {
  const reader = bodyOf(response)?.getReader();
  let hasSent = false;
  const body = new ReadableStream({
    async pull(controller): Promise<void> {
      const first = hasSent ? undefined : (await reader?.read())?.value;
      hasSent = true;
      if (first && first.length > 1) {
        return controller.enqueue(first.subarray(0, first.length >> 1));
      }
      reader?.cancel().catch(() => {});
      controller.error(reset());
    },
    cancel: (reason) => reader?.cancel(reason),
  }, { highWaterMark: 0 });
  const { status, statusText } = response;
  const headers = new (web().Headers)(headersOf(response));
  // A client would take an empty body for whole.
  if (headers.get("content-length") === "0") headers.delete("content-length");
  return new (web().Response)(body, { status, statusText, headers });
}
