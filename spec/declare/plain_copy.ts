/** Copies the plain data that `letValue` gives to each test. */

/** A part of a value that cannot be copied faithfully. */
export class NotPlain extends Error {}

/**
 * A deep copy of objects, arrays, Maps, Sets, Dates and bytes, which keeps cycles and shared
 * parts. Functions are kept as they are. Throws `NotPlain` for an instance of any other class.
 */
export function plainCopy<T>(root: T): T {
  if (typeof root !== "object" || root === null) return root;
  const copies = new Map<object, object>();
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (!copies.has(value)) copies.set(value, emptyLike(value));
    return copies.get(value);
  };
  const result = copyOf(root);
  // A Map's iterator visits entries added on the way, so any depth takes no recursion.
  for (const [source, copy] of copies) {
    if (ArrayBuffer.isView(source)) continue;
    if (source instanceof Map) {
      for (const [key, value] of source) (copy as typeof source).set(copyOf(key), copyOf(value));
    } else if (source instanceof Set) {
      for (const value of source) (copy as typeof source).add(copyOf(value));
    }
    for (const key of Reflect.ownKeys(source)) {
      const property = Object.getOwnPropertyDescriptor(source, key)!;
      if ("value" in property) property.value = copyOf(property.value);
      Object.defineProperty(copy, key, property);
    }
    if (!Object.isExtensible(source)) Object.preventExtensions(copy);
  }
  return result as T;
}

/** A new object of the same kind: whole if it holds no other objects, else still to be filled. */
function emptyLike(value: object): object {
  const prototype = Object.getPrototypeOf(value);
  switch (prototype) {
    case null:
    case Object.prototype:
      return Object.create(prototype);
    case Array.prototype:
      return [];
    case Map.prototype:
      return new Map();
    case Set.prototype:
      return new Set();
    case DATE_PROTOTYPE:
      return new RealDate((value as Date).getTime());
    case ArrayBuffer.prototype:
      return (value as ArrayBuffer).slice(0);
  }
  if (value instanceof DataView) {
    return new DataView(value.buffer.slice(value.byteOffset, value.byteOffset + value.byteLength));
  }
  // A Buffer's own `slice` shares its memory.
  if (ArrayBuffer.isView(value)) return Uint8Array.prototype.slice.call(value);
  throw new NotPlain(prototype.constructor?.name || "a class");
}

// Fake timers replace the global `Date`, perhaps before a test first reads its copy.
const RealDate = Date;
const DATE_PROTOTYPE = Date.prototype;
