import { bytesOf, isObject, kindOf, typeOf } from "../../internal/values/kinds.ts";
import { isBytes } from "../equality/loose.ts";
import { hiddenState } from "../equality/state.ts";
import { ValueMatcher } from "../matcher.ts";
import { Undecided, wrongKind } from "../misuse.ts";
import { LongNumber, readNumber } from "./number.ts";
import { BadJson, decodeJson, defineKey, parseJson } from "./parse.ts";

/** The data in JSON text or bytes, or in a value as it would be sent. Bad JSON is `Undecided`. */
export function readJson(side: "actual" | "expected", given: unknown): unknown {
  try {
    if (typeof given === "string") return parseJson(given);
    if (isBytes(given)) return parseJson(decodeJson(bytesOf(given)));
    return toJsonData(side, given);
  } catch (error) {
    if (!(error instanceof BadJson)) throw error;
    throw new Undecided(`The ${side} text ${error.message}`);
  }
}

/**
 * Like a round trip through `JSON.stringify`, except that matchers and bigints survive it, and
 * what it would quietly turn into `{}` or `null` is refused.
 */
function toJsonData(side: string, root: unknown): unknown {
  const copies = new Map<object, object>();

  const convert = (given: unknown): unknown => {
    const matcher = ValueMatcher.from(given);
    if (matcher) return forJson(matcher);
    const toJSON = isObject(given) && Reflect.get(given, "toJSON");
    const value = typeof toJSON === "function" ? toJSON.call(given) : given;
    if (typeof value === "bigint") return readNumber(String(value));
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (Number.isFinite(value)) return value;
    const kind = kindOf(value);
    if (kind === "instance" ? showsNothing(value) : kind !== "plain" && kind !== "array") {
      throw wrongKind(`each part of the ${side} value`, "something that JSON can hold", value);
    }
    if (!copies.has(value)) copies.set(value, Array.isArray(value) ? [] : {});
    return copies.get(value);
  };

  const result = convert(root);
  // A Map's iteration takes in the entries that are added meanwhile.
  for (const [source, copy] of copies) {
    if (Array.isArray(copy)) {
      for (const item of source as unknown[]) copy.push(convert(item));
      continue;
    }
    for (const [key, value] of Object.entries(source)) {
      if (value !== undefined) defineKey(copy, key, convert(value));
    }
  }
  return result;
}

/** Whether an instance keeps all of its state where `JSON.stringify` does not look. */
function showsNothing(instance: object): boolean {
  return Object.keys(instance).length === 0 && hiddenState(instance, typeOf(instance)) !== "none";
}

/** To a matcher, a long number is a number like any other. */
function forJson(matcher: ValueMatcher): ValueMatcher {
  const plain = (value: unknown) => value instanceof LongNumber ? Number(value.decimal) : value;
  return new ValueMatcher(
    () => matcher.description,
    (value, testers) => matcher.matches(plain(value), testers),
    (value) => matcher.whyNot(plain(value)),
  );
}
