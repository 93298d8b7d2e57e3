/** Reads the state of an object, wherever it keeps it. Comparing, hashing and diffing share this. */

import { LABEL, show } from "../../internal/values/inspect.ts";
import { builtinInside } from "../../internal/values/introspect.ts";
import { bytesOf, type Fields, type Type } from "../../internal/values/kinds.ts";
import { realProperty } from "../../core/patch.ts";
import { privateFieldsIn } from "./private_fields.ts";

/** What a class offers for reading its instances. */
interface Access {
  getters: PropertyKey[];
  hasEquals: boolean;
  hasMethods: boolean;
  hasPrivateFields: boolean;
  /** Whether it has a private field that neither a getter nor its iterator reads. */
  hasUnreadFields: boolean;
  /** Whether it is a collection. An iterator is not, as reading would use it up. */
  hasItems: boolean;
}

/** How to get at the state that is in neither own properties nor a built-in's contents. */
export type HiddenState = "none" | "equals" | "getters" | "unreadable";

/** Listing the keys of a longer typed array takes far more time and memory than its contents. */
const LONGEST_LISTED = 10_000;

/** An iterable may never end. */
const MOST_ITEMS = 100_000;

const accessByType = new WeakMap<Type, Access>();

/** Whether the object has this own, enumerable property. */
export function hasKey(object: object, key: PropertyKey): boolean {
  return Object.prototype.propertyIsEnumerable.call(object, key);
}

/** The own enumerable keys that hold state, other than the indexes of an array with no holes. */
export function keysOf(value: object, type: Type): PropertyKey[] {
  const { kind } = type;
  let keys: PropertyKey[];
  if (kind === "array" || kind === "typed") {
    const { length } = value as unknown[];
    const skip = kind === "typed" ? length > LONGEST_LISTED : hasOnlyItems(value as unknown[]);
    keys = skip ? [] : Object.keys(value);
    if (keys[length - 1] === String(length - 1)) keys = keys.slice(length);
  } else {
    keys = Object.keys(value);
  }
  if (kind === "error") keys = keys.filter((key) => key !== "stack" && !isErrorField(key));
  // Runtimes keep the insides of their web classes under symbols.
  if (kind === "text" || kind === "pairs" || type.name === "DOMException") return keys;
  for (const key of Object.getOwnPropertySymbols(value)) if (hasKey(value, key)) keys.push(key);
  return keys;
}

/**
 * Whether it is a Map or another built-in that was given an ordinary prototype. Asking is too slow
 * for every object, so it is for those that show nothing.
 */
export function isDisguised(value: object, type: Type): boolean {
  return (type.kind === "plain" || type.kind === "instance") && builtinInside(value) !== undefined;
}

/** Far quicker than listing the keys, which makes a string of every index. */
export function hasOnlyItems(array: unknown[]): boolean {
  return !Array.prototype.includes.call(array, undefined) &&
    Object.values(array).length === array.length;
}

/** Whether `keysOf` had to list the indexes of this array, because some are missing. */
export function hasHoles(array: unknown[], keys: PropertyKey[]): boolean {
  return array.length > 0 && (!(0 in array) || keys[0] === "0");
}

/** The one primitive that a Date, RegExp, boxed value, URL or Temporal value stands for. */
export function scalarOf(value: object, type: Type): unknown {
  const call = (name: string): unknown => {
    try {
      return Reflect.get(type.base, name).call(value);
    } catch {
      return Reflect.get(value, name).call(value); // A proxy forwards its methods.
    }
  };
  if (type.kind === "date") return call("getTime");
  if (type.kind === "boxed") return call("valueOf");
  return type.kind === "regexp" || type.kind === "text" ? call("toString") : undefined;
}

/** The numbers in a typed array, or the bytes in a buffer or DataView. */
export function numbersOf(value: object, type: Type): ArrayLike<number | bigint> {
  return type.kind === "typed" ? value as Uint8Array : bytesOf(value);
}

/** Chooses the way to an object's hidden state. */
export function hiddenState(value: object, type: Type): HiddenState {
  // A second and 1,000 milliseconds are written alike.
  if (type.builtin === "Temporal.Duration") return "getters";
  if (type.classes.length === 0) return "none";
  const access = accessTo(type);
  const bare = type.kind === "instance" && Object.keys(value).length === 0;
  if (!bare && !access.hasPrivateFields) return "none";
  if (access.hasEquals) return "equals";
  if (access.hasUnreadFields) return "unreadable";
  if (access.getters.length > 0 || access.hasItems) return "getters";
  if (realKeys(value).length > 0) return "getters";
  // Methods and no visible state: it may be in a closure or a WeakMap.
  return access.hasMethods ? "unreadable" : "none";
}

/**
 * The fields of an Error or RegExp that are not enumerable, and the values of the getters: of those
 * that equality goes by, or with `allGetters` of any.
 */
export function extraFields(
  value: object,
  type: Type,
  allGetters = false,
): Map<PropertyKey, unknown> {
  const fields = new Map<PropertyKey, unknown>();
  const source = value as Fields;
  if (type.kind === "regexp") fields.set("lastIndex", source.lastIndex);
  if (type.kind === "error") {
    for (const key of ERROR_FIELDS) if (key in value) fields.set(key, source[key]);
  }
  if (!allGetters && hiddenState(value, type) !== "getters") return fields;
  const own = type.kind === "instance" ? realKeys(value) : [];
  const keys = [...accessTo(type).getters, ...own.filter((key) => !hasKey(value, key))];
  const thrown: unknown[] = [];
  for (const key of keys) {
    try {
      fields.set(key, source[key]);
    } catch (error) {
      // Throwing can be how a getter tells the state, as with the `value` of a failed result.
      thrown.push(error);
      fields.set(key, new Thrown(error));
    }
  }
  if (thrown.length > 0 && thrown.length === keys.length) throw thrown[0];
  if (!allGetters && accessTo(type).hasItems) fields.set(Symbol.iterator, firstItems(value));
  return fields;
}

/** The own keys, without those that are only there while an inherited member is stubbed. */
function realKeys(value: object): PropertyKey[] {
  return Reflect.ownKeys(value).filter((key) => realProperty(value, key));
}

function firstItems(collection: object): unknown[] {
  const items: unknown[] = [];
  for (const item of collection as Iterable<unknown>) if (items.push(item) === MOST_ITEMS) break;
  return items;
}

export const ERROR_FIELDS: readonly string[] = [
  "name",
  "message",
  "cause",
  "errors",
  "error",
  "suppressed",
];

function isErrorField(key: PropertyKey): boolean {
  return ERROR_FIELDS.includes(key as string);
}

class Thrown {
  error: unknown;

  constructor(error: unknown) {
    this.error = error;
    Object.defineProperty(this, LABEL, { value: () => `[throws ${show(error, 100)}]` });
  }
}

function accessTo(type: Type): Access {
  let access = accessByType.get(type);
  if (!access) accessByType.set(type, access = survey(type));
  return access;
}

/** The answer is kept, so it goes by the class as it is without stubs. */
function survey(type: Type): Access {
  const ownValue = (object: object, key: PropertyKey): unknown => realProperty(object, key)?.value;
  const prototypes = type.builtin === "Temporal.Duration" ? [type.base] : type.classes;
  const hasMethod = (key: PropertyKey): boolean =>
    prototypes.some((prototype) => typeof ownValue(prototype, key) === "function");
  const access: Access = {
    getters: [],
    hasEquals: hasMethod("equals"),
    hasMethods: false,
    hasPrivateFields: false,
    hasUnreadFields: false,
    hasItems: hasMethod(Symbol.iterator) && !hasMethod("next"),
  };
  for (const prototype of prototypes) {
    const readers = access.hasItems ? [ownValue(prototype, Symbol.iterator)] : [];
    for (const key of realKeys(prototype)) {
      if (key === "constructor" || key === Symbol.toStringTag) continue;
      const { get, value } = realProperty(prototype, key)!;
      if (get && !access.getters.includes(key)) access.getters.push(key);
      readers.push(get);
      access.hasMethods ||= typeof value === "function";
    }
    const fields = privateFieldsIn(ownValue(prototype, "constructor"));
    const read = new Set(readers.flatMap(privateFieldsIn));
    access.hasPrivateFields ||= fields.length > 0;
    access.hasUnreadFields ||= fields.some((field) => !read.has(field));
  }
  return access;
}

/** Whether two objects have the same prototype, or the same built-in one from two realms. */
export function sameType(actual: object, type: Type, expected: object, other: Type): boolean {
  if (type === other) return true;
  if (type.kind !== other.kind) return false;
  // Fake timers subclass Date, and give each instance the real constructor.
  if (type.kind === "date" && actual.constructor === expected.constructor) return true;
  return type.name === other.name && type.classes.length + other.classes.length === 0;
}
