/** Reads the arguments of `fetch`. */

import { web } from "../net/web_classes.ts";
import type { Draft } from "../request/draft.ts";
import { concat, readChunks } from "../response/chunks.ts";

export type FetchInput = Parameters<typeof fetch>[0];

/** A request on its way out. */
export interface Outgoing {
  /** Has the method, the headers and the rules, but the body may be gone from it. */
  request: Request;
  url: URL;
  headers: Draft["headers"];
  signal: AbortSignal | undefined;
  /** The caller's own, where the body was given as text or a stream. */
  data: string | ReadableStream<Uint8Array> | undefined;
}

export function isRequest(input: unknown): input is Request {
  return typeof (input as Partial<Request> | undefined)?.url === "string";
}

/** Where a call goes. It throws, as `fetch` would, if that is no URL. */
export function urlOf(input: FetchInput): URL {
  const href = isRequest(input) ? input.url : String(input);
  return new URL(URL.canParse(href) ? href : new (web().Request)(href).url);
}

/** The runtime's `Request` refuses what its `fetch` would, and encodes the body as that would. */
export function readCall(input: FetchInput, init: RequestInit | undefined): Outgoing {
  const request = new (web().Request)(input, init);
  const url = new URL(request.url);
  const headers = new Map(request.headers);
  // Deno and Bun take credentials in a URL for these, and Node has refused them by now.
  if ((url.username || url.password) && !headers.has("authorization")) {
    const pair = `${url.username}:${url.password}`
      .replace(/%([\da-f]{2})/gi, (_, byte) => String.fromCharCode(parseInt(byte, 16)));
    headers.set("authorization", `Basic ${btoa(pair)}`);
  }
  url.hash = url.username = url.password = "";
  // On Node, the signal of a Request stops following the caller's once the Request is collected.
  const signal = init?.signal === undefined && isRequest(input) ? input.signal : init?.signal;
  const body = init?.body;
  const isStream = typeof body === "object" && Symbol.asyncIterator in Object(body);
  const data = typeof body === "string" ? body : isStream ? request.body! : undefined;
  return { request, url, headers, signal: signal ?? undefined, data };
}

/** Reads any body that is not a stream, so that a redirect can send it again. */
export async function draftOf({ request, url, headers, signal, data }: Outgoing): Promise<Draft> {
  const whole = data ?? (request.body && await readAll(request.body, signal));
  const payload = whole === null ? undefined : { data: whole, type: undefined };
  return { method: request.method, url, headers, payload };
}

async function readAll(
  stream: ReadableStream<Uint8Array>,
  signal: AbortSignal | undefined,
): Promise<Uint8Array<ArrayBuffer>> {
  const body = readChunks(stream, "request");
  const stop = (): void => void body.cancel(signal!.reason).catch(() => {});
  const chunks: Uint8Array[] = [];
  signal?.addEventListener("abort", stop);
  try {
    for (let chunk; (chunk = await body.read());) chunks.push(chunk);
  } finally {
    signal?.removeEventListener("abort", stop);
  }
  return new Uint8Array(concat(chunks));
}
