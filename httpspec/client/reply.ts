/** Reads the body of a successful response into a value. */

import { AssertionError } from "../../assert/mod.ts";
import { concat } from "../response/chunks.ts";
import type { Exchange } from "./exchange.ts";
import { mediaType } from "../request/headers.ts";
import { statusLine, type Transcript } from "../report/transcript.ts";

/** An endless body would otherwise fill the memory before the test timed out. */
const LARGEST_REPLY = 64 * 2 ** 20;

let decoder: TextDecoder | undefined;

/** JSON if the endpoint or the content type says so, else text. An empty body is undefined. */
export async function readReply(
  exchange: Exchange,
  expectsJson: boolean,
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

  const text = await (exchange.shortText() ?? readText(exchange, transcript));
  if (text === "") return undefined;
  if (!expectsJson && !/[/+]json$/.test(mediaType(headers.get("content-type")))) return text;
  try {
    return JSON.parse(text);
  } catch {
    throw refuse("JSON", "a body that does not parse as JSON");
  }
}

async function readText(exchange: Exchange, transcript: Transcript): Promise<string> {
  const chunks: Uint8Array[] = [];
  for (let size = 0, chunk; (chunk = await exchange.read());) {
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
