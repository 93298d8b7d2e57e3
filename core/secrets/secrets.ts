/** Finds the texts that a report must hide: those in a secret value, and credentials. */

import { bytesOf, isObject } from "../../internal/values/kinds.ts";
import { hex } from "../../internal/printable.ts";
import { stateReadersOf } from "./private_state.ts";

export const HIDDEN = "[hidden]";

/** Limits on how much of one secret value is read: its parts, and the bytes of each buffer. */
const MOST_PARTS = 100_000;
const MOST_BYTES = 4_096;
/** Limits `unread`, which keeps its objects in memory. Shrinking one failure makes up to 5,000. */
const MOST_UNREAD = 6_000;
/** Limits the calls of getters, since one may return a new object that has that getter too. */
const MOST_CALLS = 1_000;

export function isCredential(key: unknown): boolean {
  return typeof key === "string" && /^(?:(?:proxy-)?authorization|(?:set-)?cookie)$/i.test(key);
}

/** For each set of secrets, the latest objects in them whose computed getters have not been read. */
const unread = new WeakMap<Set<string>, Set<object>>();

/**
 * Adds the strings, numbers and bytes inside the value to `texts`. That includes the private fields
 * which a getter or a method only returns.
 */
export function addSecret(texts: Set<string>, value: unknown): void {
  walk(value, (_key, part) => addPart(texts, part), (object) => {
    const { plain, computed } = stateReadersOf(object);
    if (computed.length > 0) postpone(texts, object);
    return plain;
  });
}

/**
 * Adds what the other getters of secret objects make of their private fields. Such a getter may
 * have an effect, so this is only for the report of a failure.
 */
export function addComputedSecrets(texts: Set<string>): void {
  const objects = unread.get(texts) ?? [];
  unread.delete(texts);
  for (const secret of objects) {
    walk(secret, (_key, part) => addPart(texts, part), (object) => {
      const { plain, computed } = stateReadersOf(object);
      return [...plain, ...computed];
    });
  }
}

function postpone(texts: Set<string>, object: object): void {
  const objects = unread.get(texts) ?? new Set();
  objects.delete(object);
  unread.set(texts, objects.add(object));
  if (objects.size > MOST_UNREAD) objects.delete(objects.values().next().value!);
}

function addPart(texts: Set<string>, part: unknown): void {
  if (["string", "number", "bigint"].includes(typeof part)) texts.add(String(part));
  if (!ArrayBuffer.isView(part)) return;
  const bytes = bytesOf(part).subarray(0, MOST_BYTES);
  texts.add(hex(bytes)).add(new TextDecoder().decode(bytes));
}

/** The values under the keys that `isCredential` accepts, without schemes and cookies' names. */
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

/** Visits the value and all that it holds, nearest first. Runs no code of the user's but `readersOf`. */
function walk(
  root: unknown,
  visit: (key: unknown, part: unknown) => void,
  readersOf?: (object: object) => (() => unknown)[],
): void {
  visit(undefined, root);
  const objects = new Set([root]);
  let partsLeft = MOST_PARTS;
  let calls = MOST_CALLS;
  for (const object of objects) {
    if (!isObject(object)) continue;
    const entries = entriesOf(object);
    for (const reader of orUndefined(() => isList(object) ? [] : readersOf?.(object)) ?? []) {
      if (calls-- > 0) entries.push([undefined, read(reader, object)]);
    }
    for (const [key, part] of entries) {
      if (partsLeft-- === 0) return;
      visit(key, part);
      if (isObject(part)) objects.add(part);
    }
  }
}

function isList(object: object): boolean {
  return Array.isArray(object) || ArrayBuffer.isView(object);
}

function read(reader: () => unknown, object: object): unknown {
  return orUndefined(() => {
    const part = reader.call(object);
    if (part instanceof Promise) part.catch(() => {});
    return part;
  });
}

function orUndefined<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined; // What throws has handed out nothing.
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
