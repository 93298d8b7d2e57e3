/** Makes text safe and unambiguous to print. */

import { lazyRegExp } from "./lazy_regexp.ts";

const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Controls, lone surrogates, whatever has no width, and every space but the ordinary one. */
const INVISIBLE = lazyRegExp(
  String.raw`(?! )[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}\u2800]`,
  "gu",
);

/** Writes each invisible character as its escape. */
export function visible(text: string): string {
  return text.replace(INVISIBLE(), (character) => {
    const hex = character.codePointAt(0)!.toString(16);
    return NAMED[character] ?? (hex.length > 4 ? `\\u{${hex}}` : `\\u${hex.padStart(4, "0")}`);
  });
}

/** Text as a string literal, with its invisible characters escaped. */
export function quote(text: string): string {
  return `"${visible(text.replace(/["\\]/g, "\\$&"))}"`;
}

/** Cuts text to at most `limit` characters, marking the cut and never splitting a surrogate pair. */
export function shorten(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return limit < 1 ? "" : `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** A count with its noun, as in `1 item` and `2 items`. */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A property key as it is written in an object literal. */
export function printKey(key: PropertyKey): string {
  const text = shorten(String(key), 100);
  if (typeof key === "symbol") return `[${visible(text)}]`;
  return /^([A-Za-z_$][\w$]*|0|[1-9]\d*)$/.test(text) ? text : quote(text);
}

/** How a property is reached from its object, as in `.name` and `[0]`. */
export function printAccess(key: PropertyKey): string {
  const text = printKey(key);
  if (typeof key === "symbol") return text;
  return /^["\d]/.test(text) ? `[${text}]` : `.${text}`;
}

/** Bytes as two hex digits each. */
export function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
}
