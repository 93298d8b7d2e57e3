/** Ids and random order. Users store ids and seeds, so neither function may ever change. */

import { fnv1a } from "../../internal/fnv1a.ts";

/** Spreads every bit of a 32-bit integer over all of them, one to one. */
function mix(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** 32 bits from the UTF-16 code units of a text: FNV-1a, then mixed. */
export function hashText(text: string): number {
  return mix(fnv1a(text));
}

/** The id of the test whose full name has this hash. */
export function formatId(hash: number): string {
  return hash.toString(16).padStart(8, "0");
}

/**
 * Where a name goes in a shuffle. It depends on nothing but the seed and the name, so adding or
 * leaving out other tests never changes the order of the rest.
 */
export function rank(seedHash: number, nameHash: number): number {
  return mix(mix(nameHash ^ seedHash) + seedHash);
}
