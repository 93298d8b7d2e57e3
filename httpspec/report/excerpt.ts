/** The start of a body, kept for the report. */

import { visible } from "../../internal/printable.ts";
import { concat } from "../response/chunks.ts";

const LIMIT = 2048;

/** Keeps the first 2 KB of what it is given, and counts the rest. */
export class Excerpt {
  /** Whether the whole body has gone by. */
  complete = false;
  /** How many bytes have gone by. */
  size = 0;
  #kept: Uint8Array[] = [];
  /** A short text that is the whole body. It is encoded only if it is ever shown. */
  #text: string | undefined;

  /** Whether more bytes would only be counted. */
  get full(): boolean {
    return this.size > LIMIT;
  }

  add(chunk: Uint8Array): void {
    const room = LIMIT - this.size;
    // A copy, since a view would keep the whole chunk alive.
    if (room > 0 && chunk.length > 0) {
      this.#kept.push(new Uint8Array(chunk.length > room ? chunk.subarray(0, room) : chunk));
    }
    this.size += chunk.length;
  }

  /** Takes a whole body at once. */
  set(body: string | Uint8Array): void {
    if (typeof body !== "string") this.add(body);
    else if (body.length <= LIMIT) this.#text = body;
    else this.add(new TextEncoder().encode(body));
    this.complete = true;
  }

  /** Takes a whole body, of which it reads only the start. */
  async setBlob(body: Blob): Promise<void> {
    this.set(new Uint8Array(await body.slice(0, LIMIT).arrayBuffer()));
    this.size = body.size;
  }

  /** The lines to show. `redact` sees the text before anything in it is escaped. */
  lines(redact: (text: string) => string): string[] {
    if (this.#text !== undefined) this.add(new TextEncoder().encode(this.#text));
    this.#text = undefined;
    const size = `${this.complete ? "" : "at least "}${this.size} bytes`;
    const cut = this.full || !this.complete;
    const text = decode(concat(this.#kept), cut);
    if (text === undefined) return [`(${size} of binary data)`];
    const lines = text === "" ? [] : redact(text).replace(/\r?\n$/, "").split(/\r?\n/);
    const note = this.full
      ? [`(cut at 2 KB, of ${size})`]
      : cut
      ? ["(the body had not ended)"]
      : [];
    return [...lines.map(visible), ...note];
  }
}

/** Undefined unless the bytes are UTF-8. The character that a cut went through is left out. */
function decode(bytes: Uint8Array, cut: boolean): string | undefined {
  let text = new TextDecoder().decode(bytes);
  if (cut) text = text.replace(/\ufffd$/, "");
  return /[\0\ufffd]/.test(text) ? undefined : text;
}
