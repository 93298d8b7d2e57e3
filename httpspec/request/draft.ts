/** A request as plain data, which can be recorded, redirected and sent by either transport. */

import { web } from "../net/web_classes.ts";
import { type HeaderMap, TOKEN } from "./headers.ts";
import { encodeBody, type Encoding, type Payload, sizeOf } from "./payload.ts";
import { type Address, checkOrigin } from "./url.ts";

/** A checked request. */
export interface Draft {
  method: string;
  url: Address;
  headers: HeaderMap;
  payload: Payload | undefined;
}

const USUAL_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];

/** Checks the parts of a request against each other, and encodes its body. */
export function createDraft(
  method: string,
  url: Address,
  headers: HeaderMap,
  body: unknown,
  encoding: Encoding,
): Draft {
  if (!USUAL_METHODS.includes(method)) method = checkMethod(method);
  // A server takes the host of the URL from this header.
  const host = headers.get("host");
  if (host !== undefined) {
    url = new URL(checkOrigin(`${url.protocol}//${host}`) + url.pathname + url.search);
  }
  const payload = encodeBody(body, encoding, headers.get("content-type"));
  if (payload && (method === "GET" || method === "HEAD")) {
    throw new TypeError(
      `${method} ${url.pathname} cannot have a body. Put the values in query, ` +
        `or use a method such as POST.`,
    );
  }
  if (payload?.type !== undefined) headers.set("content-type", payload.type);
  return { method, url, headers, payload };
}

function checkMethod(method: string): string {
  if (typeof method === "string" && TOKEN.test(method) && !/^(CONNECT|TRAC[EK])$/i.test(method)) {
    return method.toUpperCase();
  }
  throw new TypeError(
    `A Request cannot have the method ${JSON.stringify(method)}. Use one such as GET or POST.`,
  );
}

/** Adds the headers that HTTP itself needs, so that a handler sees them on both transports. */
export function addFraming({ method, url, headers, payload }: Draft): void {
  headers.set("host", url.host);
  const size = payload ? sizeOf(payload) : 0;
  const stated = headers.get("content-length");
  if (stated !== undefined) {
    if (/^\d+$/.test(stated) && (size === undefined || size === Number(stated))) return;
    throw new TypeError(
      `The header "content-length" is ${JSON.stringify(stated)}, which is not the size of the ` +
        `body${size === undefined ? "" : ` (${size} bytes)`}. Leave it out, and it is set for you.`,
    );
  }
  if (size === undefined || headers.has("transfer-encoding")) {
    headers.set("transfer-encoding", "chunked");
  } else if (payload || method === "POST" || method === "PUT" || method === "PATCH") {
    headers.set("content-length", String(size));
  }
}

/** The `Request` that a draft describes. */
export function toRequest(draft: Draft, signal: AbortSignal | undefined): Request {
  const { method, url, headers, payload } = draft;
  // Deno takes a record several times faster than pairs, but a record loses one name.
  const record: Record<string, string> = {};
  headers.forEach((value, name) => record[name] = value);
  const all = headers.has("__proto__") ? [...headers] : record;
  const init = { method, headers: all, body: payload?.data, signal, duplex: "half" };
  return new (web().Request)(url.href, init);
}
