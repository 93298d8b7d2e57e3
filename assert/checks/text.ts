import { isObject, kindOf } from "../../internal/values/kinds.ts";
import { print } from "../diff/print.ts";
import { describeMismatch, excerpt } from "../diff/text.ts";
import { requireString, vacuous, wrongKind } from "../misuse.ts";
import { type CheckResult, claim, withDetail } from "./verdict.ts";

/** Returns the value if it is a RegExp. */
export function requireRegExp(value: unknown): RegExp {
  if (kindOf(value) !== "regexp") throw wrongKind("the pattern", "a RegExp", value);
  return value as RegExp;
}

/** Returns the value if it is a string that not every text holds. */
export function requireSubstring(value: unknown): string {
  const role = "the text to look for";
  if (requireString(role, value) === "") throw vacuous(role);
  return value as string;
}

/** Returns the value if it is a RegExp, or a string that not every text holds. */
export function requirePattern(value: unknown): string | RegExp {
  return kindOf(value) === "regexp" ? requireRegExp(value) : requireSubstring(value);
}

/** Whether an error's message, or a thrown string, holds the text or pattern. */
export function mentions(error: unknown, wanted: string | RegExp): boolean {
  const message = isObject(error) ? Reflect.get(error, "message") : error;
  return typeof message === "string" && search(message, wanted) >= 0;
}

/** Where a substring or pattern first occurs, or -1. Unlike `test`, it ignores `lastIndex`. */
export function search(text: string, wanted: string | RegExp): number {
  return typeof wanted === "string" ? text.indexOf(wanted) : text.search(wanted);
}

/** The verdict on a search, which for a negation says where the match is. */
export function searched(text: string, verb: string, wanted: string | RegExp): CheckResult {
  const index = search(text, wanted);
  return withDetail(
    claim(index >= 0, text, verb, wanted),
    (not) => not ? `\nFound at index ${index}: ${excerpt(text, index)}` : "",
  );
}

export function matches(actual: unknown, pattern: unknown): CheckResult {
  return searched(requireString("the actual value", actual), "match", requireRegExp(pattern));
}

export function startsWith(actual: unknown, start: unknown): CheckResult {
  const text = requireString("the actual value", actual);
  const wanted = requireSubstring(start);
  return withDetail(
    claim(text.startsWith(wanted), text, "start with", wanted),
    (not) => not ? "" : `\n${describeMismatch(text.slice(0, wanted.length), wanted)}`,
  );
}

export function endsWith(actual: unknown, end: unknown): CheckResult {
  const text = requireString("the actual value", actual);
  const wanted = requireSubstring(end);
  return withDetail(
    claim(text.endsWith(wanted), text, "end with", wanted),
    (not) => not ? "" : `\nIt ends with ${print(text.slice(-Math.min(wanted.length + 10, 150)))}.`,
  );
}
