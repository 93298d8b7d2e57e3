/** Finds the texts that a report must hide: those in a secret value, and credentials. */

import { bytesOf, isObject } from "../internal/values/kinds.ts";
import { hex } from "../internal/printable.ts";

export const HIDDEN = "[hidden]";

const MOST_PARTS = 100_000;
const MOST_BYTES = 4_096;

export function isCredential(key: unknown): boolean {
  return typeof key === "string" && /^(?:(?:proxy-)?authorization|(?:set-)?cookie)$/i.test(key);
}

/** Adds the strings, numbers and bytes inside the value to `texts`. */
export function addSecret(texts: Set<string>, value: unknown): void {
  walk(value, (_key, part) => {
    if (["string", "number", "bigint"].includes(typeof part)) texts.add(String(part));
    if (!ArrayBuffer.isView(part)) return;
    const bytes = bytesOf(part).subarray(0, MOST_BYTES);
    texts.add(hex(bytes)).add(new TextDecoder().decode(bytes));
  });
}

/** What stands under `authorization`, `cookie` and their kin, without schemes and cookies' names. */
export function credentialsIn(value: unknown): string[] {
  const found: string[] = [];
  walk(value, (key, part) => {
    if (!isCredential(key)) return;
    for (const text of [part].flat()) {
      if (typeof text !== "string") continue;
      if (/authorization/i.test(key as string)) found.push(text.replace(/^[A-Za-z]+ +/, ""));
      else {
        const pairs = text.split(";", /^set/i.test(key as string) ? 1 : undefined);
        found.push(...pairs.map((pair) => pair.slice(pair.indexOf("=") + 1)));
      }
    }
  });
  return found;
}

/** Visits the value and all that it holds, nearest first. Runs no getter of the user's. */
function walk(root: unknown, visit: (key: unknown, part: unknown) => void): void {
  visit(undefined, root);
  const objects = new Set([root]);
  let room = MOST_PARTS;
  for (const object of objects) {
    for (const [key, part] of isObject(object) ? entriesOf(object) : []) {
      if (room-- === 0) return;
      visit(key, part);
      if (isObject(part)) objects.add(part);
    }
  }
}

function entriesOf(value: object): [key: unknown, part: unknown][] {
  try {
    if (ArrayBuffer.isView(value)) return [];
    // Headers are often a list of names and values, in pairs or flat.
    if (Array.isArray(value)) {
      return value.slice(0, MOST_PARTS).map((part, at) => [value[at - 1], part]).filter(
        Boolean,
      ) as [];
    }
    const kind = Object.prototype.toString.call(value).slice(8, -1);
    if (/^(?:Map|Set|Headers|URLSearchParams|FormData)$/.test(kind)) {
      return [...(value as Map<unknown, unknown>).entries()];
    }
    if (/^(?:Request|Response)$/.test(kind)) return [["headers", (value as Request).headers]];
    if (value instanceof URL) return [["href", value.href], ["password", value.password]];
    return Object.getOwnPropertyNames(value).filter((key) => key !== "stack")
      .map((key) => [key, Object.getOwnPropertyDescriptor(value, key)?.value]);
  } catch {
    return []; // A revoked proxy has nothing to print either.
  }
}
