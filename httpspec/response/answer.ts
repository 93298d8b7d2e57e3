/** A response in transit, and the rules that a real server applies to it. */

import { hasShortText } from "../../internal/text_body.ts";
import { type Chunks, readChunks, toStream } from "./chunks.ts";
import { checkHeaderValue } from "../request/headers.ts";
import { kindOf } from "../values.ts";

/** A response whose body, if it has one, is still to be read. */
export interface Answer {
  status: number;
  statusText: string;
  headers: Headers;
  body: Chunks | undefined;
}

/** Whether HTTP lets such a response have a body. */
export function mayHaveBody(method: string, status: number): boolean {
  return method !== "HEAD" && status !== 204 && status !== 205 && status !== 304;
}

/** Takes over what a handler returned, or says why no server could send it. */
export function toAnswer(returned: unknown, method: string, path: string): Answer {
  const refuse = (fault: string) => new TypeError(`The handler of ${method} ${path} ${fault}`);
  if (!(returned instanceof Response)) {
    throw refuse(
      `returned ${kindOf(returned)}, not a Response. Return one on every path, ` +
        `or wrap a (req, res) listener in fromNode().`,
    );
  }
  const { status, statusText, headers } = returned;
  if (status < 200) {
    throw refuse(
      status === 0
        ? "returned Response.error(), which no server can send. Use a status such as 500."
        : `returned the status ${status}, but upgrades such as WebSocket are not supported.`,
    );
  }
  const isText = hasShortText(returned);
  if (returned.bodyUsed || (!isText && returned.body?.locked)) {
    throw refuse(
      "returned a Response whose body was already read. " +
        "Make a new one for each request, or clone() it before reading.",
    );
  }
  let length: string | undefined;
  headers.forEach((value, name) => {
    checkHeaderValue(name, value);
    if (name === "content-length") length = value;
  });
  let body: Chunks | undefined;
  if (!mayHaveBody(method, status)) {
    returned.body?.cancel().catch(() => {}); // A server drops this body unread, failed or not.
  } else if (isText && length === undefined) body = textChunks(returned);
  else if (returned.body) body = readChunks(returned.body, "response", length);
  else if (Number(length ?? 0) !== 0) {
    throw refuse(`returned no body, but a content-length of ${length}. Leave the header out.`);
  }
  return { status, statusText, headers, body };
}

function textChunks(response: Response): Chunks {
  let ended = false;
  return {
    async read() {
      if (ended) return undefined;
      ended = true;
      const bytes = new Uint8Array(await response.arrayBuffer());
      return bytes.length > 0 ? bytes : undefined;
    },
    cancel: () => Promise.resolve(void (ended = true)),
    text: () => response.text(),
  };
}

/** Undoes a compression that the runtime knows, as `fetch` does. The headers stay as they came. */
export function decompress({ headers }: Answer, body: Chunks): Chunks {
  const coding = headers.get("content-encoding")?.toLowerCase();
  if (coding === undefined) return body;
  let decoder: DecompressionStream;
  try {
    decoder = new DecompressionStream((coding === "br" ? "brotli" : coding) as CompressionFormat);
  } catch {
    return body;
  }
  const decoded = readChunks(toStream(body).pipeThrough(decoder), "response");
  return {
    read: decoded.read,
    // A pipe passes a cancel on in its own time, which may be after the test has ended.
    cancel: async (reason) => void await Promise.all([decoded.cancel(reason), body.cancel(reason)]),
  };
}

/** The `Response` that an answer describes. */
export function toResponse({ status, statusText, headers, body }: Answer): Response {
  return new Response(body ? toStream(body) : null, { status, statusText, headers });
}

/**
 * How long a handler gets to let go of a request that was aborted, in ms. Its code may never
 * settle, such as the cancel of a cloned body, and a real client would not wait for it.
 */
export const TIME_TO_LET_GO = 250;
