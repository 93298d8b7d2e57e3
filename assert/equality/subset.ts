import { type Fields, isObject, kindOf } from "../../internal/values/kinds.ts";
import { isMatcher } from "../matcher.ts";
import { hasKey } from "./state.ts";

/**
 * Copies just the parts of `actual` that `subset` mentions, so that equality and its diff can do
 * the rest. Plain objects in the subset select keys, also inside arrays. All else is kept whole.
 */
export function narrowTo(actual: object, subset: object): unknown {
  const copies = new Map<object, Map<object, object>>();
  const todo: [from: Fields, shape: Fields, copy: object][] = [];

  const narrow = (from: unknown, shape: unknown, always = false): unknown => {
    if (!isObject(from) || !isObject(shape) || !(always || selects(shape, from))) return from;
    if (!copies.has(shape)) copies.set(shape, new Map());
    let copy = copies.get(shape)!.get(from);
    if (!copy) {
      copies.get(shape)!.set(from, copy = Array.isArray(shape) ? [].slice.call(from) : {});
      todo.push([from as Fields, shape as Fields, copy]);
    }
    return copy;
  };

  const result = narrow(actual, subset, kindOf(subset) === "plain" && !isMatcher(subset));
  for (const [from, shape, copy] of todo) {
    for (const key of Reflect.ownKeys(shape)) {
      if (!hasKey(shape, key) || !(key in from)) continue;
      // Assigning would treat a key named __proto__ as the prototype.
      const value = narrow(from[key], shape[key]);
      Object.defineProperty(copy, key, { value, enumerable: true, configurable: true });
    }
  }
  return result;
}

function selects(shape: object, from: object): boolean {
  if (isMatcher(shape)) return false;
  const kind = kindOf(from);
  if (kindOf(shape) === "array") return kind === "array";
  if (kindOf(shape) !== "plain" || kind === "array" || kind === "map" || kind === "set") {
    return false;
  }
  // `{}` must not stand for a Date or a promise.
  return kind === "plain" || kind === "instance" || Reflect.ownKeys(shape).length > 0;
}
