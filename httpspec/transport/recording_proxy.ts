/**
 * Stands in front of a server, and passes every byte on as it is. So the report shows what was on
 * the wire, and closing cuts every connection: no runtime's server can close a WebSocket that it
 * has handed to an app.
 */

import { connect, type Connection, listen, type Server } from "../net/connect.ts";
import { Excerpt } from "../report/excerpt.ts";
import type { Transcript, TranscriptEntry } from "../report/transcript.ts";
import { mayHaveBody } from "../response/answer.ts";
import { decode } from "../response/decode.ts";
import { Input, readBody, readRequestHead, readResponseHead } from "./http1.ts";

/** Of a compressed body this much is kept, to be decoded for the report once it has ended. */
const LARGEST_DECODED = 2 ** 20;

/** A proxy that is listening. */
export interface RecordingProxy extends Server {
  /** Closes the connection that the server sees as coming from this port. */
  cut(port: number): void;
}

/** Listens on a free loopback port, and records the exchanges with the server on `port`. */
export async function recordingProxy(
  port: number,
  transcript: Transcript,
): Promise<RecordingProxy> {
  const toServer = new Map<number, Connection>();
  const proxy = await listen(async (client, closing) => {
    const server = await connect(port);
    const unanswered: TranscriptEntry[] = [];
    toServer.set(server.localPort, server);
    const directions = [
      pass(client, server, (input) => recordRequests(input, transcript, unanswered)),
      pass(server, client, (input) => recordResponses(input, transcript, unanswered)),
    ];
    await Promise.race([...directions, closing]);
    toServer.delete(server.localPort);
    client.close();
    server.close();
    await Promise.all(directions);
    for (const entry of unanswered) transcript.end(entry);
  });
  return { ...proxy, cut: (from) => toServer.get(from)?.close() };
}

/** Copies until `from` closes. Bytes go on when `record` asks for more, so it sees them first. */
async function pass(
  from: Connection,
  to: Connection,
  record: (input: Input) => Promise<void>,
): Promise<void> {
  let held: Uint8Array | undefined;
  const read = async (): Promise<Uint8Array | undefined> => {
    // If `to` has closed, the other direction ends the connection, once it has passed on the rest.
    if (held) await to.write(held).catch(() => {});
    return held = await from.read().catch(() => undefined);
  };
  // What is cut short or is not HTTP, such as the frames of a WebSocket, is only passed on.
  await record(new Input({ read }, (cause) => cause)).catch(() => {});
  while (held) await read();
}

async function recordRequests(input: Input, transcript: Transcript, unanswered: TranscriptEntry[]) {
  while (true) {
    const { method, target, headers } = await readRequestHead(input);
    const url = target.startsWith("/") ? `http://${headers.get("host")}${target}` : target;
    const entry = transcript.begin(method, url, new Map(headers), false);
    unanswered.push(entry);
    for await (const chunk of readBody(input, headers, 0)) entry.sent.add(chunk);
    entry.sent.complete = true;
    await skipTrailers(input, headers);
  }
}

async function recordResponses(
  input: Input,
  transcript: Transcript,
  unanswered: TranscriptEntry[],
) {
  while (true) {
    const head = await readResponseHead(input);
    const [entry] = unanswered;
    if (!entry) return; // The server has refused what was no request.
    const { status, headers } = entry.response = head;
    headers.getSetCookie().forEach((cookie) => transcript.noteCookie(cookie));
    const hasBody = status !== 101 && mayHaveBody(entry.method, status);
    if (hasBody) await recordBody(entry, headers, readBody(input, headers, Infinity));
    else entry.received.complete = true;
    transcript.end(unanswered.shift()!);
    if (status === 101) return;
    if (hasBody || (status === 205 && entry.method !== "HEAD")) {
      if (!hasBody) await readBody(input, headers, 0).next(); // It may be framed, though empty.
      await skipTrailers(input, headers);
    }
  }
}

async function recordBody(
  entry: TranscriptEntry,
  headers: Headers,
  body: AsyncIterable<Uint8Array>,
) {
  const coding = headers.get("content-encoding");
  const kept: Uint8Array[] = [];
  for await (const chunk of body) {
    entry.received.add(chunk);
    if (coding && entry.received.size <= LARGEST_DECODED) kept.push(chunk);
  }
  entry.received.complete = true;
  if (!coding || entry.received.size > LARGEST_DECODED) return;
  const plain = decode({ read: () => Promise.resolve(kept.shift()), async cancel() {} }, coding);
  const excerpt = new Excerpt();
  try {
    for (let chunk; !excerpt.full && (chunk = await plain.read());) excerpt.add(chunk);
    excerpt.complete = !excerpt.full;
    entry.received = excerpt;
    await plain.cancel(undefined);
  } catch {
    // The client reports a body that does not decode. Here it stays as it came.
  }
}

async function skipTrailers(input: Input, headers: Headers): Promise<void> {
  if (headers.has("transfer-encoding")) { while (await input.line()); }
}
