/**
 * The errors of the runtime's own `fetch` for a connection that fails. Libraries such as ky and
 * p-retry decide by their wording whether to try again, and that differs between runtimes.
 */

import { markAsObserved } from "../../../internal/errors.ts";
import { isDenoBefore2, runtime } from "../../../internal/runtime.ts";
import type { InjectedError } from "../faults.ts";

const ON_BUN = {
  ECONNREFUSED: "Unable to connect. Is the computer able to access the url?",
  ECONNRESET: "The socket connection was closed unexpectedly.",
};

const ON_DENO = {
  ECONNREFUSED: "client error (Connect): tcp connect error: Connection refused",
  ECONNRESET: "client error (SendRequest): connection error: Connection reset by peer",
};

/** For a connection that failed before the response. */
export function requestError(cause: InjectedError, url: string): TypeError {
  const { code } = cause;
  if (runtime === "bun") {
    return observed(`${code}: ${ON_BUN[code]}`, undefined, { code, path: url });
  }
  if (runtime !== "deno") return observed("fetch failed", cause);
  const message = `error sending request for url (${url}): ${ON_DENO[code]}`;
  return isDenoBefore2(9) ? observed(message) : observed("fetch failed", new Error(message));
}

/** For a connection that was closed in the middle of the response's body. */
export function bodyError(cause: InjectedError, url: string): TypeError {
  if (runtime === "bun") return requestError(cause, url);
  if (runtime === "deno") return observed("error reading a body from connection");
  const closed = { name: "SocketError", code: "UND_ERR_SOCKET" };
  return observed("terminated", Object.assign(new Error("other side closed"), closed));
}

function observed(message: string, cause?: Error, fields?: object): TypeError {
  return markAsObserved(Object.assign(new TypeError(message, cause && { cause }), fields));
}
