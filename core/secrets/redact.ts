/** Hides secrets in text, also where only a piece of one shows. */

import { quote } from "../../internal/printable.ts";
import { HIDDEN } from "./secrets.ts";
import { unescaped } from "./unescape.ts";

export { HIDDEN };

/** Hiding anything shorter would also hide unrelated text, and so give the secret away. */
const SHORTEST = 4;
/** A diff or a limit may cut a value anywhere, so any piece of this length counts as the secret. */
const PIECE = 8;

/** The text with each occurrence of a secret, or of a long piece of one, replaced. */
export function redact(text: string, secrets: Iterable<string>): string {
  return redactAll(text, secrets, () => false);
}

/**
 * Like `redact`, for texts that only may be secret, such as any cookie. One that holds a URL is hidden
 * only where it stands whole, since its pieces are also in every other URL.
 */
export function redactCredentials(text: string, suspects: string[]): string {
  return redactAll(text, suspects, (suspect) => /https?[:%]/i.test(suspect));
}

/**
 * Each encoder escapes another set of characters. So the secrets are looked for in the text as it
 * is, and again with the escapes undone in both.
 */
function redactAll(
  text: string,
  secrets: Iterable<string>,
  countsOnlyWhole: (secret: string) => boolean,
): string {
  let isHidden: Uint8Array | undefined;
  // All are found before any is replaced: two secrets, such as two JWTs, may start alike.
  const mark = (from: number, to: number): void =>
    void (isHidden ??= new Uint8Array(text.length)).fill(1, from, to);
  const search = searcher(text, mark);
  let searchPlain: SecretFinder | undefined;
  for (const secret of secrets) {
    if (secret.length < SHORTEST) continue;
    const isWhole = countsOnlyWhole(secret);
    search(secret, isWhole);
    if (!searchPlain) {
      const plain = unescaped(text);
      searchPlain = plain
        ? searcher(plain.text, (from, to) => mark(plain.origins[from], plain.origins[to]))
        : search;
    }
    const plainSecret = unescaped(secret)?.text ?? secret;
    if (searchPlain !== search || plainSecret !== secret) searchPlain(plainSecret, isWhole);
  }
  let kept = "";
  let done = 0;
  for (let from; isHidden && (from = isHidden.indexOf(1, done)) >= 0;) {
    kept += text.slice(done, from) + HIDDEN;
    done = isHidden.indexOf(0, from) >>> 0;
  }
  return kept + text.slice(done);
}

type SecretFinder = (secret: string, isWhole: boolean) => void;

/** Makes the function that calls `found` for each place of a secret, or of a piece, in the text. */
function searcher(text: string, found: (from: number, to: number) => void): SecretFinder {
  let index: PieceIndex | undefined;
  return (secret, isWhole) => {
    if (secret.length < SHORTEST) return;
    if (isWhole || secret.length < PIECE) {
      for (let at = -1; (at = text.indexOf(secret, at + 1)) >= 0;) found(at, at + secret.length);
      return;
    }
    for (let at = 0; at + PIECE <= secret.length; at++) {
      for (const from of (index ??= new PieceIndex(text)).take(secret, at)) {
        found(from, from + PIECE);
      }
    }
  };
}

/** The positions of each piece of a text. It makes the search fast where there are many secrets. */
class PieceIndex {
  readonly #places = new Map<string, number[]>();
  /** By `hashOfPiece`: 0 if no piece of the text has that hash. */
  readonly #mayHave = new Uint8Array(65_536);

  constructor(text: string) {
    for (let at = 0; at + PIECE <= text.length; at++) {
      const piece = text.slice(at, at + PIECE);
      const places = this.#places.get(piece);
      if (places) places.push(at);
      else this.#places.set(piece, [at]);
      this.#mayHave[hashOfPiece(text, at)] = 1;
    }
  }

  /** The places of the piece of `secret` that starts at `at`, unless they were taken before. */
  take(secret: string, at: number): number[] {
    if (!this.#mayHave[hashOfPiece(secret, at)]) return [];
    return this.#places.get(secret.slice(at, at + PIECE))?.splice(0) ?? [];
  }
}

function hashOfPiece(text: string, at: number): number {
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
