/** Undoes the `content-encoding` of a body, as `fetch` does. The headers stay as they came. */

import { markAsObserved } from "../../internal/errors.ts";
import { schedulerOf } from "../../core/scheduler.ts";
import type { Work } from "../../core/in_flight.ts";
import { decompressor } from "./decompress.ts";
import { type Chunks, readChunks } from "./chunks.ts";

/** A body that is as plain as this runtime can make it. */
export interface Decoded extends Chunks {
  /** Set once the first chunk is read, if the bytes are still in this coding. */
  undecoded?: string;
}

/** Reads `body` through the decoders that the header names. It was compressed from left to right. */
export function decode(body: Chunks, contentEncoding: string): Decoded {
  const codings = contentEncoding.toLowerCase().split(",").map((coding) => coding.trim())
    .filter((coding) => coding !== "" && coding !== "identity");
  return codings.reduceRight(undo, body);
}

/** The error for reading as text what is not. */
export function cannotDecode(coding: string, request: string): TypeError {
  return markAsObserved(
    new TypeError(
      `The response to ${request} has the content-encoding ${JSON.stringify(coding)}, which this ` +
        `runtime cannot decode. Ask for another with accept-encoding, or use send() and read the ` +
        `bytes with arrayBuffer().`,
    ),
  );
}

function undo(source: Decoded, coding: string): Decoded {
  let output: Chunks | undefined;
  let sourceFailure: { error: unknown } | undefined;
  let work: Work | undefined;
  const state = { hasReader: false, needsInput: false };

  /** A decoder runs on another thread. It is work in flight while it has both input and a reader. */
  function update(change: Partial<typeof state>): void {
    const { hasReader, needsInput } = Object.assign(state, change);
    work?.end();
    work = hasReader && !needsInput ? schedulerOf()?.start("internal", "a decoder") : undefined;
  }

  /** No decoder takes an empty body, and which one fits may show only in the first byte. */
  async function start(): Promise<Uint8Array | undefined> {
    let next = await source.read();
    if (!next) return undefined;
    const decoder = source.undecoded ? undefined : decompressor(formatOf(coding, next[0]));
    if (!decoder) {
      decoded.undecoded = source.undecoded ?? coding;
      output = source;
      return next;
    }
    const { readable, writable } = decoder;
    const reader = output = readChunks(readable, "response");
    const writer = writable.getWriter();
    const feed = async (): Promise<void> => {
      while (next) {
        await writer.write(next as Uint8Array<ArrayBuffer>);
        update({ needsInput: true });
        next = await source.read().catch((error) => {
          sourceFailure = { error };
          return reader.cancel(error).then(() => undefined);
        });
        update({ needsInput: false });
      }
      await writer.close();
    };
    feed().catch(() => {}); // A decoder that fails tells its reader too.
    return read();
  }

  async function read(): Promise<Uint8Array | undefined> {
    if (!output) return await start();
    if (output === source) return await source.read();
    update({ hasReader: true });
    const chunk = await output.read().finally(() => update({ hasReader: false })).catch((cause) => {
      const problem = `is not valid ${coding}, which its content-encoding says that it is.`;
      throw sourceFailure?.error ??
        markAsObserved(new TypeError(`The body of the response ${problem}`, { cause }));
    });
    if (!chunk && sourceFailure) throw sourceFailure.error;
    return chunk;
  }

  const decoded: Decoded = {
    read,
    cancel(reason) {
      if (output !== source) output?.cancel(reason).catch(() => {}); // `read` reports its failure.
      return source.cancel(reason);
    },
  };
  return decoded;
}

function formatOf(coding: string, firstByte: number): string {
  // Servers send deflate both with and without the header of zlib, and clients take both.
  if (coding === "deflate") return (firstByte & 0x0f) === 8 ? "deflate" : "deflate-raw";
  return coding === "br" ? "brotli" : coding === "x-gzip" ? "gzip" : coding;
}
