/** Keeps the values of secret variables out of reports, wherever they turn up. */

import type { Attempt } from "../run/attempt.ts";
import type { Slot } from "../run/values.ts";

export const HIDDEN = "[hidden]";

/** Hiding anything shorter would blot out unrelated text, and so give the secret away. */
const SHORTEST = 4;
/** A value may have been cut short in print, so this much of its start counts as the secret. */
const TELLING_START = 8;
const MOST_PARTS = 1_000;
const MOST_RECENT = 100;

/** The text with each occurrence of a secret, or of a long start of one, replaced. */
export function hide(text: string, secrets: Iterable<string>): string {
  // All are found before any is replaced: two secrets, such as two JWTs, may start alike.
  const found: [from: number, to: number][] = [];
  for (const secret of secrets) {
    if (secret.length < SHORTEST) continue;
    const start = secret.slice(0, TELLING_START);
    for (let at, to = 0; (at = text.indexOf(start, to)) >= 0;) {
      to = at + start.length;
      while (to - at < secret.length && text[to] === secret[to - at]) to++;
      found.push([at, to]);
    }
  }
  let kept = "";
  let done = 0;
  for (const [from, to] of found.sort(([a], [b]) => a - b)) {
    if (from >= done) kept += text.slice(done, from) + HIDDEN;
    done = Math.max(done, to);
  }
  return kept + text.slice(done);
}

/** The secret values that were built last, for errors that belong to no attempt. */
const recent: Slot[] = [];

export function noteSecret(slot: Slot): void {
  if (recent.push(slot) > MOST_RECENT) recent.shift();
}

export function recentSecrets(): string[] {
  return textsIn(recent);
}

/** The secrets that an attempt could have seen. */
export function secretsOf(attempt: Attempt): string[] {
  const slots = [...attempt.values.all];
  for (let run = attempt.scopeRun; run; run = run.parent) slots.push(...run.values.all);
  return textsIn(slots.filter(({ handle }) => handle.secret));
}

/** The ways in which a text may stand in a message, a URL or a form. */
export function spellings(text: string): string[] {
  const formEncoded = new URLSearchParams({ "": text }).toString().slice(1);
  // Decoded from the other, as encodeURIComponent throws for half a surrogate pair.
  const wellFormed = new URLSearchParams(`=${formEncoded}`).get("")!;
  return [text, JSON.stringify(text).slice(1, -1), formEncoded, encodeURIComponent(wellFormed)];
}

/** The strings and numbers inside the values. */
function textsIn(slots: Slot[]): string[] {
  const parts = new Set(slots.map(({ value }) => value));
  const texts: string[] = [];
  for (const part of parts) {
    if (typeof part === "number" || typeof part === "bigint") texts.push(String(part));
    // A diff shows a text line by line.
    if (typeof part === "string") {
      texts.push(...spellings(part), ...part.split(/\r?\n/, MOST_PARTS));
    }
    if (typeof part !== "object" || part === null || parts.size > MOST_PARTS) continue;
    for (const inner of partsOf(part)) parts.add(inner);
  }
  return texts;
}

function partsOf(value: object): unknown[] {
  try {
    if (ArrayBuffer.isView(value)) return [];
    if (value instanceof Map || value instanceof Set || value instanceof Headers) {
      return [...value.values()];
    }
    if (value instanceof URL) return [value.href, value.password];
    return Object.keys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
  } catch {
    return []; // A revoked proxy has nothing to print either.
  }
}
