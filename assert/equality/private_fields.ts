/** Finds the private state that code uses. Only its source tells. */

import { lazyRegExp } from "../../internal/lazy_regexp.ts";

const NAME = String.raw`(#[\p{ID_Continue}$\\]+)`;

/**
 * `this.#name`, a WeakMap keyed by `this`, and what compilers make of `this.#name`. Bun writes
 * letters outside ASCII as escapes.
 */
const USES = [
  lazyRegExp(String.raw`[\p{ID_Continue}$})\]?]\s*\.${NAME}`, "gu"),
  () => /\b([\w$]+)\.get\(this\)/g,
  () => /(?:PrivateFieldGet|privateGet)\w*\)?\((?:this,\s*)?(?!this\b)([\w$]+)\b(?!,\s*"[ma]")/g,
];

/** Static fields and private methods, which are not the state of an instance. */
const OTHERS = [String.raw`\bstatic\s*${NAME}`, String.raw`(?<!\.)${NAME}\s*\(`]
  .map((source) => lazyRegExp(source, "gu"));

/** The names of the private fields that a class or a method uses. */
export function privateFieldsIn(code: unknown): string[] {
  if (typeof code !== "function") return [];
  const source = Function.prototype.toString.call(code);
  const names = (patterns: (() => RegExp)[]): string[] =>
    patterns.flatMap((pattern) => Array.from(source.matchAll(pattern()), (found) => found[1]));
  const others = new Set(names(OTHERS));
  return names(USES).filter((name) => !others.has(name));
}
