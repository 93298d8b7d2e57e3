/** Reads what behaves as a `Response` without being the runtime's own, such as GraphQL Yoga's. */

import { web } from "../net/web_classes.ts";
import { isArrayBuffer, isUint8Array } from "../values.ts";

/** Whether the value has the parts of a `Response` that a server needs. */
export function isResponse(value: unknown): value is Response {
  const response = value as Partial<Response> | null | undefined;
  return typeof response?.status === "number" && typeof response.arrayBuffer === "function" &&
    typeof response.headers?.forEach === "function";
}

/** Its headers in the runtime's own class, with each cookie still a header of its own. */
export function headersOf({ headers }: Response): Headers {
  const { Headers } = web();
  if (Object.getPrototypeOf(headers) === Headers.prototype) return headers;
  const { getSetCookie, raw } = headers as Partial<Headers> & { raw?(): Record<string, string[]> };
  const cookies = getSetCookie?.call(headers) ?? raw?.call(headers)["set-cookie"];
  const copy = new Headers();
  headers.forEach((value, name) => {
    if (!cookies || name.toLowerCase() !== "set-cookie") copy.append(name, value);
  });
  for (const cookie of cookies ?? []) copy.append("set-cookie", cookie);
  return copy;
}

/** Its body as a web stream. A polyfill may hold a Node stream or a Buffer there, or nothing. */
export function bodyOf(response: Response | Request): ReadableStream<Uint8Array> | null {
  const body = response.body as
    | Partial<ReadableStream<Uint8Array> & { destroy(): void }>
    | null
    | undefined;
  if (body === null || body instanceof ReadableStream) return body;
  const reader = body?.getReader?.();
  const iterator = reader ? undefined : body?.[Symbol.asyncIterator]?.();
  let cancelled = false;
  return new ReadableStream({
    async pull(controller) {
      const part = await (reader?.read() ?? iterator?.next());
      const value = part ? part.value : await response.arrayBuffer();
      if (cancelled) return;
      if (!part?.done) controller.enqueue(plainBytes(value));
      if (part?.done ?? true) controller.close();
    },
    async cancel(reason) {
      cancelled = true;
      if (reader) await reader.cancel(reason);
      else if (body?.destroy) body.destroy(); // Its iterator would wait for the pending chunk.
      else await iterator?.return?.();
    },
  }, { highWaterMark: 0 });
}

/** A Node stream may give text, which its own server would encode, and a Buffer is not plain. */
function plainBytes(chunk: unknown): Uint8Array {
  if (typeof chunk === "string") return new TextEncoder().encode(chunk);
  const isBytes = isUint8Array(chunk) || isArrayBuffer(chunk);
  return isBytes ? new Uint8Array(chunk as Uint8Array) : chunk as Uint8Array;
}
