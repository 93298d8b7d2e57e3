/** Encodes the body of a request: as it is, as JSON or as a form. */

import { isArrayBuffer, isRecord, isUint8Array, kindOf, scalarText, wrongKind } from "../values.ts";
import { mediaType } from "./headers.ts";

/** How an endpoint encodes its body. `auto` sends a `BodyInit` as it is, and the rest as JSON. */
export type Encoding = "auto" | "json" | "form";

/** An encoded body. All but a stream have a known size and can be sent again after a redirect. */
export interface Payload {
  data: string | Uint8Array<ArrayBuffer> | Blob | ReadableStream<Uint8Array>;
  /** The `content-type` to send. */
  type: string | undefined;
  /** What a report shows in place of the data. */
  summary?: string;
}

type Field = [name: string, value: string | Blob];

const encoder = new TextEncoder();

/** Encodes a body. `type` is the content type that the user chose, if any. */
export function encodeBody(
  body: unknown,
  encoding: Encoding,
  type: string | undefined,
): Payload | undefined {
  if (body === undefined || (body === null && encoding !== "json")) return undefined;
  if (encoding === "form") return encodeForm(body, type);
  return (encoding === "auto" && encodeAsItIs(body, type)) ||
    { data: toJson(body), type: type ?? "application/json" };
}

/** The size in bytes, which a stream does not have. */
export function sizeOf({ data }: Payload): number | undefined {
  if (typeof data === "string") {
    return /[\x80-\uffff]/.test(data) ? encoder.encode(data).length : data.length;
  }
  return data instanceof Blob ? data.size : isUint8Array(data) ? data.length : undefined;
}

function encodeAsItIs(body: unknown, type: string | undefined): Payload | undefined {
  if (typeof body === "string") return { data: body, type: type ?? "text/plain;charset=UTF-8" };
  if (isRecord(body)) return undefined;
  if (body instanceof Blob) return { data: body, type: type ?? (body.type || undefined) };
  if (body instanceof FormData || body instanceof URLSearchParams) return encodeForm(body, type);
  if (isArrayBuffer(body)) return { data: new Uint8Array(body.slice(0)), type };
  if (ArrayBuffer.isView(body)) {
    return { data: new Uint8Array(body.buffer, body.byteOffset, body.byteLength).slice(), type };
  }
  if (body instanceof ReadableStream) return { data: body, type };
  if (Symbol.asyncIterator in Object(body)) {
    throw new TypeError(`Cannot send ${kindOf(body)} as a body. Wrap it in ReadableStream.from().`);
  }
  return undefined;
}

function toJson(body: unknown): string {
  let text: string | undefined;
  try {
    text = JSON.stringify(body);
  } catch (cause) {
    throw new TypeError(`Cannot send the body as JSON: ${(cause as Error).message}`, { cause });
  }
  if (text === undefined) throw wrongKind("The body", "JSON data", body);
  // A Map, a Blob or a promise turns into {} without a word. The slower look is for that case.
  if (text.includes("{}")) JSON.stringify(body, refuseOpaque);
  return text;
}

function refuseOpaque(key: string, value: unknown): unknown {
  const opaque = typeof value === "object" && value !== null && !Array.isArray(value) &&
    Object.prototype.toString.call(value) !== "[object Object]" && JSON.stringify(value) === "{}";
  if (opaque) throw wrongKind(key ? `"${key}" in the body` : "The body", "JSON data", value);
  return value;
}

function encodeForm(body: unknown, type: string | undefined): Payload {
  const fields = fieldsOf(body);
  const multipart = body instanceof FormData || mediaType(type) === "multipart/form-data" ||
    fields.some(([, value]) => typeof value !== "string");
  if (multipart) return encodeMultipart(fields, type);
  return {
    data: new URLSearchParams(fields as [string, string][]).toString(),
    type: type ?? "application/x-www-form-urlencoded;charset=UTF-8",
  };
}

function fieldsOf(body: unknown): Field[] {
  const fields: Field[] = [];
  if (body instanceof FormData || body instanceof URLSearchParams) {
    body.forEach((value: string | Blob, name: string) => fields.push([name, value]));
    return fields;
  }
  if (!isRecord(body)) {
    throw wrongKind("The body of a form", "a plain object, FormData or URLSearchParams", body);
  }
  for (const [name, given] of Object.entries(body)) {
    for (const value of Array.isArray(given) ? given : [given]) {
      if (value === undefined) continue;
      fields.push([name, value instanceof Blob ? value : scalarText("form field", name, value)]);
    }
  }
  return fields;
}

/** As HTML encodes it. The runtimes' own encoders give a stream, which has no size. */
function encodeMultipart(fields: Field[], type: string | undefined): Payload {
  const boundary = `testcase-${crypto.randomUUID()}`;
  const crlf = (text: string) => text.replace(/\r\n?|\n/g, "\r\n");
  const quote = (text: string) => `"${text.replace(/[\r\n"]/g, encodeURIComponent)}"`;
  const parts: (string | Blob)[] = [];
  const summary: string[] = [];
  for (const [name, value] of fields) {
    parts.push(`--${boundary}\r\nContent-Disposition: form-data; name=${quote(crlf(name))}`);
    if (typeof value === "string") {
      parts.push("\r\n\r\n", crlf(value), "\r\n");
      summary.push(`${name}: ${value}`);
    } else {
      const file = quote((value as Partial<File>).name ?? "blob");
      const fileType = value.type || "application/octet-stream";
      parts.push(`; filename=${file}\r\nContent-Type: ${fileType}\r\n\r\n`, value, "\r\n");
      summary.push(`${name}: file ${file} (${fileType}, ${value.size} bytes)`);
    }
  }
  const chosen = mediaType(type) || "multipart/form-data";
  return {
    data: new Blob([...parts, `--${boundary}--\r\n`]),
    type: chosen.startsWith("multipart/") ? `${chosen}; boundary=${boundary}` : type,
    summary: summary.join("\n"),
  };
}
