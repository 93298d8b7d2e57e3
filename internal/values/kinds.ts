/**
 * Sorts objects by where they keep their state, for printing and for equality. It goes by the
 * prototype chain and not by `instanceof`, so values from other realms and polyfills sort alike.
 */

import { builtinInside } from "./introspect.ts";
import { realProperty, seenProperty } from "../../core/patch.ts";

/** An object, as something to read properties from. */
export type Fields = Record<PropertyKey, unknown>;

/** One entry of a Map or of a collection like it. */
export type Entry = [key: unknown, value: unknown];

/**
 * `text` is all in `toString()`, as with a URL. `pairs` is a list of names and values, as with
 * Headers. `node` is a DOM node, and `domList` a NodeList or the like. `opaque` is any built-in whose state cannot be read at once.
 */
export type Kind =
  | "plain"
  | "instance"
  | "array"
  | "map"
  | "set"
  | "date"
  | "regexp"
  | "boxed"
  | "buffer"
  | "typed"
  | "error"
  | "text"
  | "pairs"
  | "node"
  | "domList"
  | "opaque";

/** What all objects with one prototype have in common. */
export interface Type {
  kind: Kind;
  /** The name of the class. */
  name: string;
  /** The name of the built-in that decides the kind, such as `Error` for a `TypeError`. */
  builtin: string;
  /** The prototypes that users' code put before the built-in ones, nearest first. */
  classes: object[];
  /** The prototype named by `builtin`. */
  base: object;
}

const KINDS: Record<string, Kind | undefined> = Object.assign(Object.create(null), {
  Array: "array",
  Map: "map",
  Set: "set",
  Date: "date",
  RegExp: "regexp",
  Number: "boxed",
  String: "boxed",
  Boolean: "boxed",
  BigInt: "boxed",
  Symbol: "boxed",
  ArrayBuffer: "buffer",
  SharedArrayBuffer: "buffer",
  DataView: "buffer",
  TypedArray: "typed",
  Error: "error",
  URL: "text",
  "Intl.Locale": "text",
  URLSearchParams: "pairs",
  Headers: "pairs",
  FormData: "pairs",
  Promise: "opaque",
  Blob: "opaque",
  Request: "opaque",
  Response: "opaque",
});

const PLAIN: Type = {
  kind: "plain",
  name: "Object",
  builtin: "Object",
  classes: [],
  base: Object.prototype,
};

/** A proxy can make up a chain that never ends. */
const LONGEST_CHAIN = 200;

const types = new WeakMap<object, Type>();

/** The type of an object. Runs no getter of the object or its classes. */
export function typeOf(value: object): Type {
  const prototype = Object.getPrototypeOf(value);
  const unique = uniqueName(value);
  if (unique) return { ...PLAIN, kind: "opaque", name: unique, builtin: unique };
  if (prototype === null) return bySlots(value, " without a prototype");
  let type = prototype === Object.prototype ? PLAIN : types.get(prototype);
  if (!type) types.set(prototype, type = classify(prototype));
  return type === PLAIN && Object.hasOwn(value, "callee") ? bySlots(value, "") : type;
}

/**
 * The name of a namespace such as `Math`, or of the prototype of a class. Their members are not
 * enumerable, so they would look like `{}`.
 */
function uniqueName(value: object): string | undefined {
  const isClassPrototype = hasHidden(value, "constructor") &&
    realProperty(Object(ownValue(value, "constructor")), "prototype")?.value === value;
  if (isClassPrototype) return `${className(value) || "(anonymous)"}.prototype`;
  if (!hasHidden(value, Symbol.toStringTag)) return undefined;
  const tag = ownValue(value, Symbol.toStringTag);
  const isNamespace = typeof tag === "string" && tag !== "Module" &&
    Object.getOwnPropertyNames(value).some((key) => hasHidden(value, key));
  return isNamespace && Object.keys(value).length === 0 ? tag : undefined;
}

function hasHidden(value: object, key: PropertyKey): boolean {
  return Object.hasOwn(value, key) && !Object.prototype.propertyIsEnumerable.call(value, key);
}

/** The type of what looks plain, but may be `arguments` or a built-in that lost its prototype. */
function bySlots(value: object, suffix: string): Type {
  const builtin = builtinInside(value);
  if (builtin === undefined) return PLAIN;
  const readable = ({ Arguments: Array, Array, Map, Set, Date, Error })[builtin];
  const kind = readable ? KINDS[readable.name]! : "opaque";
  return {
    kind,
    name: builtin + suffix,
    builtin,
    classes: [],
    base: (readable ?? Object).prototype,
  };
}

/** The kind of an object, or undefined for a primitive or a function. */
export function kindOf(value: unknown): Kind | undefined {
  return isObject(value) ? typeOf(value).kind : undefined;
}

/** Whether the value is an object, and not null or a function. */
export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** The value of an own data property, or undefined. Runs no getter. */
export function ownValue(object: object, key: PropertyKey): unknown {
  return seenProperty(object, key)?.value;
}

/** The first description of a property along the prototype chain. */
export function propertyOf(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  let owner: object | null = object;
  for (let depth = 0; owner && depth < LONGEST_CHAIN; depth++) {
    const property = seenProperty(owner, key);
    if (property) return property;
    owner = Object.getPrototypeOf(owner);
  }
}

/** The object's method of that name, own or inherited. Runs no getter. */
export function methodOf(
  object: object,
  key: PropertyKey,
): ((...args: unknown[]) => unknown) | undefined {
  const method = propertyOf(object, key)?.value;
  return typeof method === "function" ? method : undefined;
}

/** The bytes of a buffer or of any view on one, without copying. */
export function bytesOf(value: object): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value as ArrayBuffer);
}

/** Iterates a Map, Set, Headers and the like as the built-in does, whatever a subclass says. */
export function contentsOf<Item>(value: object, type: Type): Iterable<Item> {
  try {
    const iterator = (type.base as Iterable<Item>)[Symbol.iterator].call(value);
    return { [Symbol.iterator]: () => iterator };
  } catch {
    return value as Iterable<Item>; // A proxy has no internal slots, but forwards its methods.
  }
}

function classify(nearest: object): Type {
  const classes: object[] = [];
  let name: string | undefined;
  let platform: { builtin: string; base: object } | undefined;
  let base: object | null = nearest;
  for (let depth = 0; base && depth < LONGEST_CHAIN; depth++, base = Object.getPrototypeOf(base)) {
    const builtin = builtinName(base);
    if (builtin === "Object") break;
    name ||= builtin ?? className(base);
    const dom = domKind(base);
    if (dom) return { kind: dom, name: name || "Node", builtin: className(base)!, classes, base };
    if (builtin === undefined) {
      if (!platform) classes.push(base);
      continue;
    }
    const kind = builtin.startsWith("Temporal.") ? "text" : KINDS[builtin];
    if (kind) return { kind, name: name || builtin, builtin, classes, base };
    platform ??= { builtin, base };
  }
  if (platform) return { kind: "opaque", name: name || platform.builtin, classes, ...platform };
  if (classes.length === 0) return PLAIN;
  return { ...PLAIN, kind: "instance", name: name || "(anonymous)", classes };
}

/** A DOM may be native or come from any package, so it is known by what the standard gives it. */
function domKind(prototype: object): Kind | undefined {
  if (typeof ownValue(prototype, "isEqualNode") === "function" && "cloneNode" in prototype) {
    return "node";
  }
  const isList = Object.hasOwn(prototype, "item") && Symbol.iterator in prototype &&
    /^(NodeList|HTMLCollection|NamedNodeMap|DOMTokenList)$/.test(className(prototype) ?? "");
  return isList ? "domList" : undefined;
}

function className(prototype: object): string | undefined {
  const constructor = ownValue(prototype, "constructor");
  const name = typeof constructor === "function" ? ownValue(constructor, "name") : undefined;
  return typeof name === "string" ? name : undefined;
}

/** The name of a prototype that the language, the runtime or a polyfill provides. */
function builtinName(prototype: object): string | undefined {
  const tag = ownValue(prototype, Symbol.toStringTag);
  const tagged = typeof tag === "string";
  if (tagged && (KINDS[tag] || /^(Temporal|Intl)\.|(Iterator|Generator|Stream)$/.test(tag))) {
    return tag;
  }
  const name = className(prototype);
  if (!name) return undefined;
  const constructor = ownValue(prototype, "constructor") as object;
  if (ownValue(constructor, "prototype") !== prototype) return undefined;
  const native = /\{\s*\[native code\]\s*\}\s*$/.test(
    Function.prototype.toString.call(constructor),
  );
  // Deno and Node write web classes in JavaScript. Globals that users assign are enumerable.
  const global = (tagged || !Object.prototype.propertyIsEnumerable.call(globalThis, name)) &&
    realGlobal(name) === constructor;
  const nodeStream = name === "Stream" && Object.hasOwn(prototype, "pipe");
  return native || global || nodeStream ? name : undefined;
}

/** Types are kept, so they must not depend on what some test has stubbed. */
function realGlobal(name: string): unknown {
  const property = realProperty(globalThis, name);
  return property?.get ? property.get.call(globalThis) : property?.value;
}

/** Whether `await` would wait for the value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (isObject(value) || typeof value === "function") &&
    typeof (value as PromiseLike<unknown>).then === "function";
}
