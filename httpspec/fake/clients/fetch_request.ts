/** Reads the arguments of `fetch`. */

import { markAsObserved } from "../../../internal/errors.ts";
import { quote, shorten } from "../../../internal/printable.ts";
import { fetchedResponses, web } from "../../net/web_classes.ts";
import type { Draft } from "../../request/draft.ts";
import { locationHref, withoutFragmentAndUser } from "../../request/url.ts";
import { readChunks, readToEnd } from "../../response/chunks.ts";
import { bodyOf } from "../../response/lookalike.ts";

export type FetchInput = Parameters<typeof fetch>[0];

/** A call of `fetch`, checked as the runtime would check it. */
export interface FetchCall {
  method: string;
  url: URL;
  headers: Draft["headers"];
  redirect: string;
  /** Empty unless the runtime checks it. */
  integrity: string;
  signal: AbortSignal | undefined;
  body: string | ReadableStream<Uint8Array> | null;
  /** Whether `body` streams what is all there, such as a Blob, and so can be sent twice. */
  isWhole: boolean;
}

export function isRequest(input: unknown): input is Request {
  return typeof (input as Partial<Request> | undefined)?.url === "string";
}

/** An option of the call, from the second argument or else from the Request. */
export function optionOf<Key extends keyof RequestInit & keyof Request>(
  key: Key,
  input: FetchInput,
  init: RequestInit | undefined,
): RequestInit[Key] | Request[Key] | undefined {
  return init?.[key] !== undefined ? init[key] : isRequest(input) ? input[key] : undefined;
}

/** Runtimes differ in which methods they write in upper case. */
export function methodOf(input: FetchInput, init: RequestInit | undefined): string {
  const method = String(optionOf("method", input, init) ?? "GET");
  return /[a-z]/.test(method) ? new (web().Request)("http://localhost", { method }).method : method;
}

/** Where a call goes. It throws, as `fetch` would, if that is no URL. */
export function urlOf(input: FetchInput): URL {
  const href = isRequest(input) ? input.url : String(input);
  if (URL.canParse(href)) return new URL(href);
  const base = locationHref();
  if (base !== undefined && URL.canParse(href, base)) return new URL(href, base);
  throw new TypeError(
    `Invalid URL ${
      quote(shorten(href.split("?", 1)[0], 100))
    }. Give fetch a whole URL. A relative ` +
      `one needs a global location, from the "url" option of a DOM or from Deno's --location.`,
  );
}

/** The runtime's `Request` refuses what its `fetch` would, and encodes the body as that would. */
export function readCall(target: URL, input: FetchInput, init: RequestInit | undefined): FetchCall {
  // Bun's Request lets these two through, and its `fetch` does not.
  if (isRequest(input) && input.bodyUsed && init?.body === undefined) {
    throw markAsObserved(new TypeError("The body of the Request has already been used."));
  }
  // A DOM's Request may not take the runtime's signal, or the other way round.
  const options = init?.signal && !isRequest(init) ? { ...init, signal: undefined } : init;
  const request = new (requestClassFor(init?.body))(
    isRequest(input) ? input : target.href,
    options,
  );
  // Bun's Request copies the body, where its `fetch` uses it up.
  if (isRequest(input) && !input.bodyUsed && init?.body === undefined) {
    input.body?.cancel().catch(() => {});
  }
  const { method, redirect } = request;
  if (
    (method === "GET" || method === "HEAD") && (init?.body || request.body) && init?.body !== ""
  ) {
    throw markAsObserved(
      new TypeError("A request with the method GET or HEAD cannot have a body."),
    );
  }
  const headers = new Map(request.headers);
  // Deno and Bun take credentials in a URL for these, and Node has refused them by now.
  if ((target.username || target.password) && !headers.has("authorization")) {
    const pair = `${target.username}:${target.password}`
      .replace(/%([\da-f]{2})/gi, (_, byte) => String.fromCharCode(parseInt(byte, 16)));
    headers.set("authorization", `Basic ${btoa(pair)}`);
  }
  const url = withoutFragmentAndUser(target);
  // On Node, the signal of a Request stops following the caller's once the Request is collected.
  const signal = optionOf("signal", input, init) ?? undefined;
  const integrity = fetchedResponses.checksIntegrity ? request.integrity ?? "" : "";
  const head = { method, url, headers, redirect, integrity, signal };
  const given = init?.body;
  if (typeof given === "string") return { ...head, body: given, isWhole: false };
  if (given) {
    return { ...head, body: bodyOf(request), isWhole: !(Symbol.asyncIterator in Object(given)) };
  }
  const whole = request.body && unlessStreamed(request);
  return { ...head, body: bodyOf(whole || request), isWhole: Boolean(whole) };
}

/** Under jsdom, Vitest's subclass is the only one that can read that DOM's forms and files. */
function requestClassFor(body: unknown): typeof Request {
  const own = web().Request;
  const mayBeOfDom = typeof body === "object" && (body instanceof FormData || body instanceof Blob);
  return mayBeOfDom && Request.prototype instanceof own ? Request : own;
}

/** A Request does not tell what its body was made from. But with these options, a stream is refused. */
function unlessStreamed(request: Request): Request | undefined {
  try {
    return new (web().Request)(request, { method: "POST", mode: "no-cors", keepalive: true });
  } catch {
    return undefined;
  }
}

/** Reads any body that is not a stream, so that a redirect can send it again. */
export async function draftOf(call: FetchCall): Promise<Draft> {
  const { method, url, headers, signal, body, isWhole } = call;
  const data = isWhole && body && typeof body !== "string" ? await readAll(body, signal) : body;
  return { method, url, headers, payload: data === null ? undefined : { data, type: undefined } };
}

async function readAll(
  stream: ReadableStream<Uint8Array>,
  signal: AbortSignal | undefined,
): Promise<Uint8Array<ArrayBuffer>> {
  const body = readChunks(stream, "request");
  const stop = (): void => void body.cancel(signal!.reason).catch(() => {});
  signal?.addEventListener("abort", stop);
  try {
    return await readToEnd(body);
  } finally {
    signal?.removeEventListener("abort", stop);
  }
}
