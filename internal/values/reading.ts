/** Reads the parts of a value that are to be printed, at no risk from its code. */

import { propertyOf, type Type } from "./kinds.ts";
import { seenProperty } from "../../core/patch.ts";
import { callGuarded } from "./guarded.ts";

/** How many items or fields of one object are printed. */
export const MOST_ITEMS = 100;

/** The own keys to print as fields. */
export function shownKeys(value: object, type: Type): PropertyKey[] {
  const { kind } = type;
  const indexed = kind === "array" || kind === "typed" || type.builtin === "String";
  // Listing the keys of a long array costs as much as printing all of it.
  if (indexed && peek(value, "length", type) as number > MOST_ITEMS) return [];
  if (kind === "opaque" && (type.classes.length === 0 || type.builtin === "Stream")) return [];
  let keys: PropertyKey[] = Object.keys(value);
  if (indexed) keys = keys.filter((key) => !/^\d+$/.test(key as string));
  if (kind === "error") {
    const own = ["cause", "errors", "error", "suppressed"].filter((key) =>
      Object.hasOwn(value, key)
    );
    return [...new Set([...keys, ...own])].filter((key) =>
      key !== "name" && key !== "message" && key !== "stack"
    );
  }
  // Runtimes keep the insides of their web classes under symbols.
  if (kind === "text" || kind === "pairs" || kind === "opaque") return keys;
  const enumerable = (key: symbol) => Object.prototype.propertyIsEnumerable.call(value, key);
  return keys.concat(Object.getOwnPropertySymbols(value).filter(enumerable));
}

/** Reads a property, even through a getter of the user's. */
export function readGuarded(value: object, key: string, type: Type): unknown {
  const getter = propertyOf(value, key)?.get;
  const isBuiltin = type.classes.length === 0 && !Object.hasOwn(value, key);
  return getter && !isBuiltin ? callGuarded(getter, value) : peek(value, key, type);
}

/** Reads a property, running a getter only if it belongs to a built-in. */
export function peek(value: object, key: string, type: Type): unknown {
  for (let owner: object | null = value; owner; owner = Object.getPrototypeOf(owner)) {
    const property = seenProperty(owner, key);
    if (property && "value" in property) return property.value;
    if (property && owner !== value && !type.classes.includes(owner)) {
      return property.get?.call(value);
    }
    if (owner === type.base) break;
  }
  return undefined;
}
