/** Keeps the values of secret variables out of reports, wherever they turn up. */

import type { Attempt } from "../run/attempt.ts";

export const HIDDEN = "[hidden]";

/** Hiding anything shorter would blot out unrelated text, and so give the secret away. */
const SHORTEST = 4;
/** A value may have been cut short in print, so this much of its start counts as the secret. */
const TELLING_START = 8;
const MOST_PARTS = 1_000;

/** The text with each occurrence of a secret, or of a long start of one, replaced. */
export function hide(text: string, secrets: Iterable<string>): string {
  for (const secret of [...secrets].sort((a, b) => b.length - a.length)) {
    if (secret.length < SHORTEST) continue;
    const start = secret.slice(0, TELLING_START);
    let kept = "";
    let from = 0;
    for (let at; (at = text.indexOf(start, from)) >= 0;) {
      let length = start.length;
      while (length < secret.length && text[at + length] === secret[length]) length++;
      kept += text.slice(from, at) + HIDDEN;
      from = at + length;
    }
    text = kept + text.slice(from);
  }
  return text;
}

/** The strings and numbers inside the secret values that an attempt could have seen. */
export function secretsOf(attempt: Attempt): string[] {
  const slots = [...attempt.values.all];
  for (let run = attempt.scopeRun; run; run = run.parent) slots.push(...run.values.all);
  const parts = new Set(slots.filter(({ handle }) => handle.secret).map(({ value }) => value));
  const texts: string[] = [];
  for (const part of parts) {
    if (typeof part === "number" || typeof part === "bigint") texts.push(String(part));
    // A message may hold the text as it is, escaped, or line by line in a diff.
    if (typeof part === "string") {
      texts.push(part, JSON.stringify(part).slice(1, -1), ...part.split(/\r?\n/));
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
