/** Knows collections by what they do, since many are like a Map or a Set without being one. */

import { type Entry, type Fields, kindOf, methodOf, typeOf } from "../../internal/values/kinds.ts";
import { hasKey } from "../equality/state.ts";
import { isMatcher } from "../matcher.ts";
import { isIterable, itemsOf } from "./items.ts";

/** Whether the value is a plain object that is meant as data. */
export function isRecord(value: unknown): value is object {
  return kindOf(value) === "plain" && !isMatcher(value);
}

/** Whether it has members. The `has` of a list, such as Immutable's, is about its indexes. */
export function isSetLike(value: unknown): value is Iterable<unknown> & object {
  return isIterable(value) && hasMembers(value);
}

function hasMembers(value: object): boolean {
  return methodOf(value, "has") !== undefined && !methodOf(value, "indexOf");
}

/** What the collection's own `has` says, which may go by rules of its own. */
export function claimsToHave(collection: object, key: unknown): boolean {
  try {
    return methodOf(collection, "has")!.call(collection, key) === true;
  } catch {
    return false; // It takes no such key.
  }
}

/** Whether the collection yields entries, whose keys it can look up. */
export function isMapLike(collection: object, items: readonly unknown[]): boolean {
  if (items.length === 0 || !methodOf(collection, "get") || !hasMembers(collection)) return false;
  return items.every((item) => Array.isArray(item) && item.length === 2) &&
    claimsToHave(collection, (items[0] as Entry)[0]) && !claimsToHave(collection, items[0]);
}

/** The entries of a Map, of Headers, or of anything like them. */
export function entriesOf(value: unknown): Entry[] | undefined {
  const kind = kindOf(value);
  if (kind === "map" || kind === "pairs") return [...value as Iterable<Entry>];
  if (!isSetLike(value)) return undefined;
  const items = itemsOf("the part to look for", value);
  return isMapLike(value, items) ? items as Entry[] : undefined;
}

/** What a container with `has` and `get` holds under the keys of `record`. */
export function lookUp(container: object, record: object): Entry[] {
  const get = methodOf(container, "get");
  if (!get || !hasMembers(container)) return [];
  return Object.keys(record).filter((key) => claimsToHave(container, key))
    .map((key) => [key, get.call(container, key)]);
}

/** Whether each key of `record` names data of the collection. A built-in `length` is none. */
export function hasFields(collection: object, record: object): boolean {
  const { kind, classes } = typeOf(collection);
  const isOwnMade = kind === "plain" || kind === "instance" || kind === "node";
  const keys = Reflect.ownKeys(record).filter((key) => hasKey(record, key));
  return keys.length > 0 && keys.every((key) => {
    const present = isOwnMade
      ? key in collection
      : hasKey(collection, key) || classes.some((owner) => Object.hasOwn(owner, key));
    return present &&
      (!methodOf(collection, key) || typeof (record as Fields)[key] === "function");
  });
}
