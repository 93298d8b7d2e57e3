/** Tells an app, a server or a client, whose insides say nothing about a test, from data. */

import { isObject, methodOf, ownValue, type Type, typeOf } from "./kinds.ts";

/** What things that serve or call others do. Data may do so too, so these alone decide nothing. */
const REACHES_OUT = ["listen", "connect", "$connect", "fetch", "request", "query"];
const HAS_LIFETIME = ["close", "destroy", "end", "send", "on", "shutdown"];

/** An object literal with fewer functions is more likely a test's own bundle of things. */
const MANY_METHODS = 8;

const MOST_FIELDS = 100;

/** Whether the object is there for what it does, and not for what it holds. Runs none of its code. */
export function isMachinery(value: object, type: Type): boolean {
  if (type.kind === "plain") {
    return fieldsOf(value).filter((field) => typeof field === "function").length >= MANY_METHODS &&
      [...REACHES_OUT, ...HAS_LIFETIME].some((name) => methodOf(value, name));
  }
  if ((type.kind !== "instance" && type.kind !== "opaque") || type.classes.length === 0) {
    return false;
  }
  if (isEmitter(value)) return true;
  const methods = (names: PropertyKey[]) => names.flatMap((name) => methodOf(value, name) ?? []);
  const outward = methods(REACHES_OUT);
  if (outward.some((method) => typeOf(method).name === "AsyncFunction")) return true;
  return outward.length + methods(HAS_LIFETIME).length > 0 && holdsMachinery(value, 2);
}

function isEmitter(value: object): boolean {
  return Boolean(
    (methodOf(value, "on") && methodOf(value, "emit")) || methodOf(value, "addEventListener"),
  );
}

/** Whether there is a callback, an emitter or a handle among its fields, or among theirs. */
function holdsMachinery(value: object, depth: number): boolean {
  return fieldsOf(value).some((field) => {
    if (!isObject(field)) return typeof field === "function";
    const { kind } = typeOf(field);
    if (kind === "opaque" || isEmitter(field)) return true;
    return depth > 1 && (kind === "plain" || kind === "instance") &&
      holdsMachinery(field, depth - 1);
  });
}

function fieldsOf(value: object): unknown[] {
  // Each Decimal holds its constructor.
  const keys = Reflect.ownKeys(value).filter((key) => key !== "constructor");
  return keys.slice(0, MOST_FIELDS).map((key) => ownValue(value, key));
}
