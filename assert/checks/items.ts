import { isObject } from "../../internal/values/kinds.ts";
import { Misuse, wrongKind } from "../misuse.ts";

/** An iterator may never end. */
const MOST_ITEMS = 5_000_000;

/** Whether the value is an object that `for...of` takes. */
export function isIterable(value: unknown): value is Iterable<unknown> {
  return isObject(value) && typeof Reflect.get(value, Symbol.iterator) === "function";
}

/** The items of a collection. An iterator is used up. */
export function itemsOf(role: string, value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (!isIterable(value)) throw wrongKind(role, "an array or another iterable", value);
  const items: unknown[] = [];
  for (const item of value) {
    if (items.push(item) > MOST_ITEMS) {
      throw new Misuse(`${role} yields more than ${MOST_ITEMS} items. Pass an array of some.`);
    }
  }
  return items;
}
