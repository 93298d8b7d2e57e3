/** A response in transit, and the rules that a real server applies to it. */

import { markAsObserved } from "../../internal/errors.ts";
import { shortTextOf } from "./text_body.ts";
import { web } from "../net/web_classes.ts";
import { checkHeaderValue } from "../request/headers.ts";
import { kindOf } from "../values.ts";
import { type Chunks, readChunks, toStream } from "./chunks.ts";
import { bodyOf, headersOf, isResponse } from "./lookalike.ts";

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
  const refuse = (problem: string) =>
    markAsObserved(new TypeError(`The handler of ${method} ${path} ${problem}`));
  if (!isResponse(returned)) {
    throw refuse(
      `returned ${kindOf(returned)}, not a Response. Return one on every path, ` +
        `or wrap a (req, res) listener in fromNode().`,
    );
  }
  const headers = headersOf(returned);
  const { status, statusText = "" } = returned;
  if (!(status >= 200 && status <= 599)) {
    throw refuse(
      status === 0
        ? "returned Response.error(), which no server can send. Use a status such as 500."
        : `returned the status ${status}, but a response ends with one from 200 to 599. ` +
          `For an upgrade such as a WebSocket, connect a client to api.serve(t).`,
    );
  }
  const text = shortTextOf(returned);
  if (returned.bodyUsed || (text === undefined && returned.body?.locked)) {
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
  let stream;
  if (!mayHaveBody(method, status)) {
    bodyOf(returned)?.cancel().catch(() => {}); // A server drops this body unread, failed or not.
  } else if (text !== undefined && length === undefined) body = textChunks(returned, text);
  else if ((stream = bodyOf(returned))) body = readChunks(stream, "response", length);
  else if (Number(length ?? 0) !== 0) {
    throw refuse(`returned no body, but a content-length of ${length}. Leave the header out.`);
  }
  return { status, statusText, headers, body };
}

function textChunks(response: Response, text: string): Chunks {
  response.text(); // Uses it up, as a server does.
  let ended = text === "";
  return {
    read() {
      const bytes = ended ? undefined : new TextEncoder().encode(text);
      ended = true;
      return Promise.resolve(bytes);
    },
    cancel: () => Promise.resolve(void (ended = true)),
    text,
  };
}

/** The `Response` that an answer describes. */
export function toResponse({ status, statusText, headers, body }: Answer): Response {
  return new (web().Response)(body ? toStream(body) : null, { status, statusText, headers });
}

/** Gives a response the `url` and `redirected` that only `fetch` can set, and its clones too. */
export function withFetchFields(
  response: Response,
  place: { url: string; redirected: boolean },
  amend: (response: Response) => void,
): Response {
  const { clone } = web().Response.prototype;
  amend(Object.defineProperties(response, {
    url: { value: place.url },
    redirected: { value: place.redirected },
    clone: { value: () => withFetchFields(clone.call(response), place, amend) },
  }));
  return response;
}

/**
 * How long a handler gets to let go of a request that was aborted, in ms. Its code may never
 * settle, such as the cancel of a cloned body, and a real client would not wait for it.
 */
export const TIME_TO_LET_GO = 250;
