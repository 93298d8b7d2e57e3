/** Checks on the values that users put into a request. */

/**
 * A value that has one obvious spelling in a URL or a form.
 *
 * @internal
 */
export type Scalar = string | number | bigint | boolean;

/** Whether the value is an object literal or has no prototype. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Not by `instanceof`: jsdom and Vitest's vm pools put another realm's class under that name. */
export function isUint8Array(value: unknown): value is Uint8Array<ArrayBuffer> {
  return ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === "Uint8Array";
}

/** Of any realm. */
export function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return Object.prototype.toString.call(value) === "[object ArrayBuffer]";
}

/** Names the kind of a value for an error message, without showing what may be a secret. */
export function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  const kind = typeof value !== "object" || isRecord(value)
    ? typeof value
    : value.constructor?.name || "object";
  return `${/^[aeio]/i.test(kind) ? "an" : "a"} ${kind}`;
}

/** The error for a part of a request that is of the wrong kind. */
export function wrongKind(part: string, expected: string, value: unknown): TypeError {
  const fix = value instanceof Promise
    ? " Await it first, as in s.before(async (t) => variable.set(t, await promise))."
    : "";
  return new TypeError(`${part} must be ${expected}, but it is ${kindOf(value)}.${fix}`);
}

/** The text of a scalar. Anything else would be sent as `[object Object]`, so it is refused. */
export function scalarText(role: string, name: string, value: unknown): string {
  const type = typeof value;
  if (type === "string" || type === "number" || type === "bigint" || type === "boolean") {
    return String(value);
  }
  throw wrongKind(`The ${role} "${name}"`, "a string, number, bigint or boolean", value);
}

/** Refuses a misspelt key, which would otherwise change nothing and go unnoticed. */
export function checkKeys(call: string, given: object, known: readonly string[]): void {
  if (!isRecord(given)) throw wrongKind(`The argument of ${call}`, "a plain object", given);
  for (const key in given) {
    if (known.includes(key)) continue;
    throw new TypeError(`${call} does not take "${key}". It takes: ${known.join(", ")}.`);
  }
}

/** Refuses a value that is none of the choices. */
export function checkChoice(option: string, value: unknown, choices: readonly unknown[]): void {
  if (choices.includes(value)) return;
  const list = choices.map((choice) => JSON.stringify(choice)).join(" or ");
  const given = typeof value === "string" ? JSON.stringify(value) : kindOf(value);
  throw new TypeError(`The option ${option} must be ${list}, but it is ${given}.`);
}
