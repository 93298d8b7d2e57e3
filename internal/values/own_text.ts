/** The value that an instance stands for, as a Decimal does for a number. */

import { isObject, methodOf, type Type } from "./kinds.ts";
import { callGuarded } from "./guarded.ts";

/** What an instance says of itself. */
export interface OwnText {
  value: string | number | bigint | object;
  /** Whether that is all of it, so that its fields are mere internals. */
  whole: boolean;
}

/** `toJSON` comes first, since the `toString` of many dates leaves out the milliseconds. */
const SOURCES = ["toJSON", "toString", "valueOf"];

/** What the instance's class makes of it, if that is text, a number or its items. */
export function ownText(instance: object, type: Type): OwnText | undefined {
  if (type.kind !== "instance") return undefined;
  const method = (key: PropertyKey): unknown => {
    const owner = type.classes.find((prototype) => Object.hasOwn(prototype, key));
    return owner && methodOf(owner, key);
  };
  for (const source of SOURCES) {
    const value = callGuarded(method(source), instance);
    const isText = typeof value === "string" && !value.includes("[object ");
    if (!isText && typeof value !== "number" && typeof value !== "bigint") continue;
    // A record may have a toString that gives just its title. A value class has more than that.
    const signs = [...SOURCES, "equals", Symbol.for("nodejs.util.inspect.custom")].filter(method);
    return { value: value as OwnText["value"], whole: source === "toJSON" || signs.length > 1 };
  }
  // The text of an Immutable collection says nothing of the objects in it.
  const data = method(Symbol.iterator) && method("equals") &&
    callGuarded(method("toJSON"), instance);
  return isObject(data) ? { value: data, whole: true } : undefined;
}
