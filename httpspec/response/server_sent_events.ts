/** Parses an event stream as the HTML standard does. */

import { markAsObserved } from "../../internal/errors.ts";
import { mediaType } from "../request/headers.ts";
import { wrongKind } from "../values.ts";
import { readChunks } from "./chunks.ts";
import { bodyOf, isResponse } from "./lookalike.ts";

/** One event of an event stream. */
export interface ServerSentEvent {
  /** The type of the event, which is `message` unless the stream names one. */
  event: string;
  /** Its `data` lines, joined by line feeds. */
  data: string;
  /** The last id that the stream has given so far, or the empty string. */
  id: string;
}

/**
 * The events of a `text/event-stream` response, each as soon as it arrives. Leaving the loop
 * cancels the stream. It throws on a failed status and on a type such as JSON or HTML, which would
 * otherwise read as a stream of no events.
 *
 * @example
 * ```ts
 * import { must, serverSentEvents } from "@testcase/testcase";
 *
 * const response = new Response("event: tick\nid: 7\ndata: one\n\n", {
 *   headers: { "content-type": "text/event-stream" },
 * });
 * const { value } = await serverSentEvents(response).next();
 * must.equal(value, { event: "tick", data: "one", id: "7" });
 * ```
 */
export function serverSentEvents(response: Response): AsyncGenerator<ServerSentEvent, undefined> {
  if (!isResponse(response)) {
    throw wrongKind("The argument of serverSentEvents()", "an awaited Response", response);
  }
  const type = mediaType(response.headers.get("content-type"));
  if (!response.ok || !["text/event-stream", "text/plain", ""].includes(type)) {
    throw markAsObserved(
      new TypeError(
        `serverSentEvents() needs a 2xx response of the type text/event-stream, ` +
          `but this is a ${response.status} of ${type ? `the type ${type}` : "no type"}.`,
      ),
    );
  }
  if (response.bodyUsed || response.body?.locked) {
    throw new TypeError(
      "The body of this response was already read. Call serverSentEvents() once, and keep its result.",
    );
  }
  return readEvents(bodyOf(response));
}

async function* readEvents(
  body: ReadableStream<Uint8Array> | null,
): AsyncGenerator<ServerSentEvent, undefined> {
  if (!body) return;
  let event = "";
  let data: string[] = [];
  let id = "";
  for await (const line of readLines(body)) {
    if (line === "") {
      if (data.length > 0) yield { event: event || "message", data: data.join("\n"), id };
      event = "";
      data = [];
      continue;
    }
    const [, field, value = ""] = /^([^:]*)(?:: ?(.*))?$/s.exec(line)!;
    if (field === "event") event = value;
    else if (field === "data") data.push(value);
    else if (field === "id" && !value.includes("\0")) id = value;
  }
}

/** Whole lines only. A CR ends a line at once, so that no event waits for the byte after it. */
async function* readLines(body: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  const chunks = readChunks(body, "response");
  // Deno's decoder would also drop a later BOM, if only ASCII had come before it.
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let unfinished = "";
  let skipped = "\ufeff"; // The character to leave out, if it comes next.
  try {
    for (let chunk; (chunk = await chunks.read());) {
      const text = decoder.decode(chunk, { stream: true });
      if (text === "") continue;
      const lines = text.slice(text[0] === skipped ? 1 : 0).split(/\r\n?|\n/);
      skipped = text.endsWith("\r") ? "\n" : "";
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop()!;
      yield* lines;
    }
  } finally {
    decoder.decode(); // Deno counts a decoder in mid-stream as an open resource.
    await chunks.cancel(undefined);
  }
}
