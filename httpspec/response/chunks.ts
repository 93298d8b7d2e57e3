/** Bodies in transit. Layers of web streams would cost more than all the rest of a request. */

import { sleep } from "../../internal/timers.ts";
import { isUint8Array, kindOf } from "../values.ts";

/** A body that is read one chunk at a time. */
export interface Chunks {
  /** The next bytes, of which there is at least one, or undefined at the end. */
  read(): Promise<Uint8Array | undefined>;
  /** Gives up the rest, and settles a pending `read`. */
  cancel(reason: unknown): Promise<void>;
  /** All of it in place of `read`, where it is known to be a short text. */
  text?: string;
}

/** A body that no server or client could send. */
export class BadBody extends TypeError {}

/** A stream that always has a chunk ready would keep timers, and so timeouts, from firing. */
const READS_BETWEEN_PAUSES = 512;

/**
 * Reads a stream, and fails where a server would: on a chunk that is not bytes, and on a size that
 * is not the stated `content-length`.
 */
export function readChunks(
  stream: ReadableStream<unknown>,
  side: "request" | "response",
  statedLength?: string | null,
): Chunks {
  const reader = stream.getReader();
  const expected = statedLength ? Number(statedLength) : undefined;
  let size = 0;
  let reads = 0;
  const refuse = (problem: string): never => {
    const error = new BadBody(`The body of the ${side} ${problem}`);
    reader.cancel(error).catch(() => {}); // The error that caused the cancel is the one to show.
    throw error;
  };
  const refuseSize = (actual: string): never =>
    refuse(`has ${actual} bytes, but its content-length is ${statedLength}. Correct the header.`);
  return {
    async read() {
      while (true) {
        if (++reads % READS_BETWEEN_PAUSES === 0) await sleep(0);
        const { done, value } = await reader.read();
        if (done) return size === (expected ?? size) ? undefined : refuseSize(`${size}`);
        if (!isUint8Array(value)) {
          return refuse(
            `has a chunk that is ${kindOf(value)}, not a Uint8Array. Encode text with TextEncoder.`,
          );
        }
        size += value.length;
        if (size > (expected ?? size)) refuseSize(`at least ${size}`);
        if (value.length > 0) return value;
      }
    },
    cancel: (reason) => reader.cancel(reason),
  };
}

/** A stream that reads a chunk only when it is asked for one. */
export function toStream(chunks: Chunks): ReadableStream<Uint8Array<ArrayBuffer>> {
  let cancelled = false;
  return new ReadableStream({
    async pull(controller) {
      const chunk = await chunks.read();
      if (cancelled) return;
      if (chunk) controller.enqueue(chunk as Uint8Array<ArrayBuffer>);
      else controller.close();
    },
    cancel(reason) {
      cancelled = true;
      return chunks.cancel(reason);
    },
  }, { highWaterMark: 0 });
}

/** The rest of a body, as bytes of its own. */
export async function readToEnd(body: Chunks): Promise<Uint8Array<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  for (let chunk; (chunk = await body.read());) chunks.push(chunk);
  return new Uint8Array(concat(chunks));
}

/** The chunks as one run of bytes. */
export function concat(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}
