/** Undoes the compressions of HTTP, with the web's API where it has them and else with Node's. */

import { builtin } from "../../internal/runtime.ts";

/** Compressed bytes go in, and plain ones come out. */
export type Decompressor = ReadableWritablePair<Uint8Array, Uint8Array<ArrayBuffer>>;

interface ZlibStream {
  on(event: "data", listener: (bytes: Uint8Array) => void): void;
  on(event: "end" | "error", listener: (error?: unknown) => void): void;
  write(bytes: Uint8Array, done: () => void): void;
  end(): void;
  destroy(): void;
}

/** `format` is a name that `DecompressionStream` has, or will have. Undefined if none can do it. */
export function decompressor(format: string): Decompressor | undefined {
  try {
    return new DecompressionStream(format as CompressionFormat) as Decompressor;
  } catch {
    return format === "brotli" || format === "zstd" ? ofNode(format) : undefined;
  }
}

function ofNode(format: "brotli" | "zstd"): Decompressor | undefined {
  const name = format === "brotli" ? "createBrotliDecompress" : "createZstdDecompress";
  try {
    return fromZlib(builtin<Record<string, () => ZlibStream>>("node:zlib")[name]());
  } catch {
    return undefined; // Node 20 lacks zstd, and Deno 2.5 has a function for it that throws.
  }
}

/** More bytes than this hold some content, unless they are padded. */
const LARGEST_EMPTY = 13;

function fromZlib(zlib: ZlibStream): Decompressor {
  let ended: Promise<void>;
  let cancelled = false;
  let bytesIn = 0;
  let isEmpty = true;
  const readable = new ReadableStream<Uint8Array>({
    start(controller) {
      ended = new Promise((resolve) => {
        const fail = (error: unknown) => resolve(controller.error(error));
        zlib.on("error", fail);
        zlib.on("data", (bytes) => {
          isEmpty &&= bytes.length === 0;
          if (!cancelled) controller.enqueue(new Uint8Array(bytes));
        });
        zlib.on("end", () => {
          // Deno 2.5 reports no error, and makes nothing of what it cannot decode.
          if (isEmpty && bytesIn > LARGEST_EMPTY) return fail(new Error("Nothing was decoded."));
          if (!cancelled) controller.close();
          resolve();
        });
      });
    },
    cancel() {
      cancelled = true;
      zlib.destroy();
    },
  });
  const writable = new WritableStream<Uint8Array>({
    write(bytes) {
      bytesIn += bytes.length;
      return Promise.race([ended, new Promise<void>((done) => zlib.write(bytes, () => done()))]);
    },
    close: () => zlib.end(),
    abort: () => zlib.destroy(),
  });
  return { readable, writable };
}
