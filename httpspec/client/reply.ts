/** Reads the body of a successful response into a value. */

import { AssertionError } from "../../assert/mod.ts";
import { statusLine, type Transcript } from "../report/transcript.ts";
import { mediaType } from "../request/headers.ts";
import { concat } from "../response/chunks.ts";
import type { Exchange } from "./exchange.ts";

/** An endless body would otherwise fill the memory before the test timed out. */
const LARGEST_REPLY = 64 * 2 ** 20;

let decoder: TextDecoder | undefined;

/** How an endpoint reads a reply. `auto` goes by the content type. */
export type Reading = "auto" | "json" | "text";

/** An empty body is undefined, unless it is read as text. */
export async function readReply(
  exchange: Exchange,
  reading: Reading,
  transcript: Transcript,
): Promise<unknown> {
  const { method, url, response, received } = exchange.entry;
  const { status, headers } = response!;
  const refuse = (expected: string, got: string): AssertionError => {
    const body = transcript.renderBody(received).map((line) => `\n  ${line}`).join("");
    const request = `${method} ${transcript.hide(url)}`;
    return new AssertionError(`Expected ${expected} from ${request}, but got ${got}.${body}`);
  };
  if (status > 299) {
    await exchange.glimpse();
    throw refuse("a 2xx status", statusLine(response!));
  }

  const text = exchange.shortText()?.replace(/^\ufeff/, "") ?? await readText(exchange, transcript);
  if (reading === "text") return text;
  if (text === "") return undefined;
  if (reading === "auto" && !/[/+]json$/.test(mediaType(headers.get("content-type")))) return text;
  try {
    return JSON.parse(text);
  } catch {
    throw refuse("JSON", "a body that does not parse as JSON");
  }
}

async function readText(exchange: Exchange, transcript: Transcript): Promise<string> {
  const chunks: Uint8Array[] = [];
  for (let size = 0, chunk; (chunk = await exchange.read());) {
    exchange.requireDecoded();
    chunks.push(chunk);
    if ((size += chunk.length) <= LARGEST_REPLY) continue;
    const { method, url } = exchange.entry;
    const error = new RangeError(
      `reply() reads at most 64 MB, and ${method} ${transcript.hide(url)} sent more. ` +
        `Use send(), and read the body as a stream.`,
    );
    exchange.abort(error);
    throw error;
  }
  return (decoder ??= new TextDecoder()).decode(concat(chunks));
}
