/** Reads the body of a successful response into a value. */

import { markAsObserved } from "../../internal/errors.ts";
import { AssertionError } from "../../assert/mod.ts";
import type { Schema } from "../../fixtures/mod.ts";
import { statusLine, type Transcript, type TranscriptEntry } from "../report/transcript.ts";
import { mediaType } from "../request/headers.ts";
import { concat } from "../response/chunks.ts";
import { schemaProblem } from "../schemas.ts";
import type { Exchange } from "./exchange.ts";

/** An endless body would otherwise fill the memory before the test timed out. */
const LARGEST_REPLY = 64 * 2 ** 20;

let decoder: TextDecoder | undefined;

/** How an endpoint reads a reply. `auto` goes by the content type. */
export type ReplyFormat = "auto" | "json" | "text";

/** An empty body is undefined, unless it is read as text. A short text needs no promise. */
export function readReply(
  exchange: Exchange,
  reading: ReplyFormat,
  transcript: Transcript,
): unknown {
  const { entry } = exchange;
  if (entry.response!.status > 299) return refuseStatus(exchange, transcript);
  const text = exchange.shortText();
  if (text !== undefined) {
    return parse(text[0] === "\ufeff" ? text.slice(1) : text, entry, reading, transcript);
  }
  return readText(exchange, transcript).then((text) => parse(text, entry, reading, transcript));
}

/** Resolves to the value of a reply, if the schema accepts it. */
export async function checkReply(
  value: unknown,
  schema: Schema,
  { method, url }: TranscriptEntry,
  transcript: Transcript,
): Promise<unknown> {
  const problem = await schemaProblem(schema, value);
  if (!problem) return value;
  throw new AssertionError(
    transcript.redact(`${method} ${url} replied with a body that ${problem}`),
  );
}

function parse(
  text: string,
  entry: TranscriptEntry,
  reading: ReplyFormat,
  transcript: Transcript,
): unknown {
  if (reading === "text") return text;
  if (text === "") return undefined;
  const { headers } = entry.response!;
  if (reading === "auto" && !/[/+]json$/.test(mediaType(headers.get("content-type")))) return text;
  try {
    return JSON.parse(text);
  } catch {
    throw refusal(entry, transcript, "JSON", "a body that does not parse as JSON");
  }
}

async function refuseStatus(exchange: Exchange, transcript: Transcript): Promise<never> {
  await exchange.awaitBodyStart();
  throw refusal(exchange.entry, transcript, "a 2xx status", statusLine(exchange.entry.response!));
}

function refusal(
  entry: TranscriptEntry,
  transcript: Transcript,
  expected: string,
  got: string,
): Error {
  const body = transcript.renderBody(entry.received).map((line) => `\n  ${line}`).join("");
  const request = `${entry.method} ${transcript.redact(entry.url)}`;
  return new AssertionError(`Expected ${expected} from ${request}, but got ${got}.${body}`);
}

async function readText(exchange: Exchange, transcript: Transcript): Promise<string> {
  const chunks: Uint8Array[] = [];
  for (let size = 0, chunk; (chunk = await exchange.read());) {
    exchange.requireDecoded();
    chunks.push(chunk);
    if ((size += chunk.length) <= LARGEST_REPLY) continue;
    const { method, url } = exchange.entry;
    const error = markAsObserved(
      new RangeError(
        `reply() reads at most 64 MB, and ${method} ${transcript.redact(url)} sent more. ` +
          `Use send(), and read the body as a stream.`,
      ),
    );
    exchange.abort(error);
    throw error;
  }
  return (decoder ??= new TextDecoder()).decode(concat(chunks));
}
