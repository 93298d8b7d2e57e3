/**
 * HTTP/1.1 on a connection to a server that this library started.
 *
 * `fetch` would not do: it refuses `host`, adds headers that differ by runtime, obeys `HTTP_PROXY`,
 * and keeps connections in a pool that outlives the test.
 */

import { markAsObserved } from "../../internal/errors.ts";
import type { Connection } from "../net/connect.ts";
import { web } from "../net/web_classes.ts";
import type { Draft } from "../request/draft.ts";
import type { Payload } from "../request/payload.ts";
import { type Answer, mayHaveBody } from "../response/answer.ts";
import { type Chunks, concat, readChunks } from "../response/chunks.ts";
import { UpgradeRefused } from "./upgrade.ts";

const LINE_FEED = 10;

/**
 * Sends a draft that has its framing headers, and resolves once the head of the response is in.
 * The caller closes the connection, which also ends the upload and any pending read.
 */
export async function sendRequest(connection: Connection, draft: Draft): Promise<Answer> {
  let uploadFailure: { error: unknown } | undefined;
  // Not awaited: a server may answer before it has read the body, or while it does.
  writeRequest(connection, draft).catch((error) => {
    uploadFailure = { error };
    connection.close();
  });
  const input = new Input(connection, (cause) => {
    if (uploadFailure) return uploadFailure.error;
    const request = `${draft.method} ${draft.url.pathname}`;
    return markAsObserved(
      new Error(
        `The server closed the connection before it had answered ${request} in full.`,
        {
          cause,
        },
      ),
    );
  });
  const head = await readResponseHead(input);
  if (head.status === 101) throw new UpgradeRefused();
  if (!mayHaveBody(draft.method, head.status)) return { ...head, body: undefined };
  const pieces = readBody(input, head.headers, Infinity);
  const body: Chunks = {
    read: async () => (await pieces.next()).value,
    cancel: () => Promise.resolve(connection.close()),
  };
  return { ...head, body };
}

/** Rejects only if the body fails. If the connection does, reading the response tells why. */
async function writeRequest(connection: Connection, draft: Draft): Promise<void> {
  const { method, url, headers, payload } = draft;
  const write = (...parts: Uint8Array[]) =>
    connection.write(concat(parts)).then(() => true, () => false);
  let head = `${method} ${url.href.slice(url.origin.length)} HTTP/1.1\r\n`;
  for (const [name, value] of headers) head += `${name}: ${value}\r\n`;
  if (!await write(latin1(`${head}\r\n`))) return;

  const chunked = headers.has("transfer-encoding");
  if (payload) {
    const { data } = payload;
    const body = readChunks(
      streamOf(data),
      "request",
    );
    for (let chunk; (chunk = await body.read());) {
      const parts = chunked
        ? [latin1(`${chunk.length.toString(16)}\r\n`), chunk, latin1("\r\n")]
        : [chunk];
      if (!await write(...parts)) return await body.cancel(undefined);
    }
  }
  if (chunked) await write(latin1("0\r\n\r\n"));
}

/** The head of the next request. */
export async function readRequestHead(
  input: Input,
): Promise<{ method: string; target: string; headers: Headers }> {
  const [, method, target] = await readFirstLine(input, /^([A-Z-]+) (\S+) HTTP\/1\.[01]$/);
  return { method, target, headers: await readHeaders(input) };
}

/** The head of the next response that is not an interim one. */
export async function readResponseHead(input: Input): Promise<Omit<Answer, "body">> {
  while (true) {
    const [, code, statusText] = await readFirstLine(input, /^HTTP\/1\.[01] (\d{3}) ?(.*)$/);
    const head = { status: Number(code), statusText, headers: await readHeaders(input) };
    if (head.status >= 200 || head.status === 101) return head;
  }
}

async function readFirstLine(input: Input, form: RegExp): Promise<string[]> {
  const line = await input.line();
  const found = form.exec(line);
  if (!found) throw notHttp(line);
  return found;
}

async function readHeaders(input: Input): Promise<Headers> {
  const headers = new (web().Headers)();
  for (let line; (line = await input.line());) {
    const colon = line.indexOf(":");
    if (colon < 1) throw notHttp(line);
    headers.append(line.slice(0, colon), line.slice(colon + 1).replace(/^[ \t]+/, ""));
  }
  return headers;
}

/** The body up to its trailers. `unstated` is its size if the headers give none. */
export async function* readBody(
  input: Input,
  headers: Headers,
  unstated: number,
): AsyncGenerator<Uint8Array, undefined> {
  if (/chunked/i.test(headers.get("transfer-encoding") ?? "")) {
    while (true) {
      const line = await input.line();
      const size = parseInt(line, 16);
      if (Number.isNaN(size)) throw notHttp(line);
      if (size === 0) return;
      yield* input.bytes(size);
      await input.line();
    }
  }
  yield* input.bytes(Number(headers.get("content-length") ?? unstated));
}

/** What has come in on a connection and is not yet used. */
export class Input {
  #connection: Pick<Connection, "read">;
  #cutShort: (cause: unknown) => unknown;
  #unused: Uint8Array = new Uint8Array();

  constructor(connection: Pick<Connection, "read">, cutShort: (cause: unknown) => unknown) {
    this.#connection = connection;
    this.#cutShort = cutShort;
  }

  /** The next line, without its line break. */
  async line(): Promise<string> {
    let text = "";
    while (!text.endsWith("\n")) {
      if (!await this.#fill()) throw this.#cutShort(undefined);
      const end = this.#unused.indexOf(LINE_FEED) + 1 || Infinity;
      for (const byte of this.#take(end)) text += String.fromCharCode(byte);
    }
    return text.replace(/\r?\n$/, "");
  }

  /** The next `count` bytes as they arrive. `Infinity` reads until the connection closes. */
  async *bytes(count: number): AsyncGenerator<Uint8Array, undefined> {
    while (count > 0 && await this.#fill()) {
      const piece = this.#take(count).slice();
      count -= piece.length;
      yield piece;
    }
    if (count > 0 && count !== Infinity) throw this.#cutShort(undefined);
  }

  async #fill(): Promise<boolean> {
    if (this.#unused.length > 0) return true;
    const bytes = await this.#connection.read().catch((cause) => {
      throw this.#cutShort(cause);
    });
    if (bytes) this.#unused = bytes;
    return bytes !== undefined;
  }

  #take(atMost: number): Uint8Array {
    const taken = this.#unused.subarray(0, atMost);
    this.#unused = this.#unused.subarray(taken.length);
    return taken;
  }
}

export function latin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function notHttp(line: string): Error {
  return markAsObserved(
    new Error(`The server sent a line that is not HTTP: ${JSON.stringify(line.slice(0, 80))}`),
  );
}

function streamOf(data: Payload["data"]): ReadableStream<Uint8Array> {
  if (data instanceof ReadableStream) return data;
  if (data instanceof Blob) return data.stream();
  return new ReadableStream({
    start(controller): void {
      controller.enqueue(typeof data === "string" ? new TextEncoder().encode(data) : data);
      controller.close();
    },
  });
}
