/** Hides secrets in text, also where only a piece of one shows. */

import { quote } from "../internal/printable.ts";
import { HIDDEN } from "./secrets.ts";

export { HIDDEN };

/** Hiding anything shorter would blot out unrelated text, and so give the secret away. */
const SHORTEST = 4;
/** A diff or a limit may cut a value anywhere, so any piece of this length counts as the secret. */
const PIECE = 8;

/** The text with each occurrence of a secret, or of a long piece of one, replaced. */
export function redact(text: string, secrets: Iterable<string>): string {
  let index: PieceIndex | undefined;
  let isHidden: Uint8Array | undefined;
  // All are found before any is replaced: two secrets, such as two JWTs, may start alike.
  const mark = (piece: string): void => {
    for (let at = -1; (at = text.indexOf(piece, at + 1)) >= 0;) {
      (isHidden ??= new Uint8Array(text.length)).fill(1, at, at + piece.length);
    }
  };
  for (const secret of secrets) {
    if (secret.length >= SHORTEST && secret.length < PIECE) mark(secret);
    for (let at = 0; at + PIECE <= secret.length; at++) {
      for (const found of (index ??= new PieceIndex(text)).take(secret, at)) {
        (isHidden ??= new Uint8Array(text.length)).fill(1, found, found + PIECE);
      }
    }
  }
  let kept = "";
  let done = 0;
  for (let from; isHidden && (from = isHidden.indexOf(1, done)) >= 0;) {
    kept += text.slice(done, from) + HIDDEN;
    done = isHidden.indexOf(0, from) >>> 0;
  }
  return kept + text.slice(done);
}

/** For what only may be a secret, such as any cookie. A URL shares its pieces with every other URL. */
export function redactCredentials(text: string, suspects: string[]): string {
  const isUrl = (suspect: string): boolean => /https?[:%]/i.test(suspect);
  const withoutUrls = suspects.filter(isUrl)
    .reduce((rest, url) => rest.replaceAll(url, HIDDEN), text);
  return redact(withoutUrls, suspects.filter((suspect) => !isUrl(suspect)));
}

/** Where each piece of a text stands. A run may have had very many secrets, and few are in it. */
class PieceIndex {
  readonly #places = new Map<string, number[]>();
  readonly #mayHave = new Uint8Array(65_536);

  constructor(text: string) {
    for (let at = 0; at + PIECE <= text.length; at++) {
      const piece = text.slice(at, at + PIECE);
      const places = this.#places.get(piece);
      if (places) places.push(at);
      else this.#places.set(piece, [at]);
      this.#mayHave[sketch(text, at)] = 1;
    }
  }

  /** The places of the piece of `secret` that starts at `at`, unless they were taken before. */
  take(secret: string, at: number): number[] {
    if (!this.#mayHave[sketch(secret, at)]) return [];
    return this.#places.get(secret.slice(at, at + PIECE))?.splice(0) ?? [];
  }
}

function sketch(text: string, at: number): number {
  return (text.charCodeAt(at) * 1_021 + text.charCodeAt(at + 3) * 31 + text.charCodeAt(at + 7)) &
    0xffff;
}

/** The ways in which a text may stand in a message, a diff, a URL or a form. */
export function encodingsOf(text: string): string[] {
  if (/^[\w.-]*$/.test(text)) return [text];
  const formEncoded = new URLSearchParams({ "": text }).toString().slice(1);
  // Decoded from the other, as encodeURIComponent throws for half a surrogate pair.
  const wellFormed = new URLSearchParams(`=${formEncoded}`).get("")!;
  const literals = [JSON.stringify(text), quote(text)].map((literal) => literal.slice(1, -1));
  const lines = text.split(/\r?\n/);
  return [...new Set([text, ...lines, ...literals, formEncoded, encodeURIComponent(wellFormed)])];
}
