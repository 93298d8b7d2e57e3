/** Differences between strings. */

import { plural, quote, visible } from "../../internal/printable.ts";
import { align, fold } from "./align.ts";
import type { Line } from "./line.ts";

/** How many characters of a long line are shown, and how many of them precede the difference. */
const WINDOW = 90;
const BEFORE = 30;

/** The index of the first character that differs, never inside a surrogate pair. */
export function firstMismatch(actual: string, expected: string): number {
  const length = Math.min(actual.length, expected.length);
  let index = 0;
  while (index < length && actual.charCodeAt(index) === expected.charCodeAt(index)) index++;
  return index > 0 && /[\ud800-\udbff]/.test(actual[index - 1]) ? index - 1 : index;
}

/** Whether two strings are better compared line by line. */
export function isMultiline(actual: string, expected: string): boolean {
  return [actual, expected].some((text) => /\n./s.test(text));
}

/** The part of a text around `index`, with an ellipsis where it is cut. */
export function excerpt(
  text: string,
  index: number,
  write: (part: string) => string = quote,
): string {
  const start = index < WINDOW - BEFORE ? 0 : index - BEFORE;
  const end = start + WINDOW;
  return (start > 0 ? "…" : "") + write(text.slice(start, end)) + (end < text.length ? "…" : "");
}

/** The line and column of an index, both counted from 1. */
export function lineAndColumn(text: string, index: number): string {
  let line = 1;
  let start = 0;
  for (let at = 0; at < index; at++) {
    if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) {
      [line, start] = [line + 1, at + 1];
    }
  }
  return `line ${line}, column ${index - start + 1}`;
}

/** A character with its code point, which tells look-alikes apart. */
export function characterAt(text: string, index: number): string {
  const code = text.codePointAt(index);
  if (code === undefined) return "the end of the text";
  const digits = code.toString(16).toUpperCase().padStart(4, "0");
  return `${quote(String.fromCodePoint(code))} (U+${digits})`;
}

/** A sentence on where two strings first differ, and in what. */
export function describeMismatch(actual: string, expected: string): string {
  const index = firstMismatch(actual, expected);
  const place = isMultiline(actual, expected) ? lineAndColumn(actual, index) : `index ${index}`;
  const sentence = `At ${place}: expected ${characterAt(expected, index)}, ` +
    `found ${characterAt(actual, index)}.`;
  const agree = (change: (text: string) => string) => change(actual) === change(expected);
  if (agree((text) => text.replaceAll("\r\n", "\n"))) {
    return `${sentence} Only line endings differ.`;
  }
  if (agree((text) => text.normalize())) return `${sentence} Only Unicode normalization differs.`;
  return sentence;
}

/** A numbered, line-by-line diff. */
export function* diffText(actual: string, expected: string): Generator<Line> {
  const [left, right] = [actual.split("\n"), expected.split("\n")];
  const width = String(Math.max(left.length, right.length)).length;
  const line = (sign: Line["sign"], lines: string[], at: number, column: number): Line => {
    const text = excerpt(lines[at], column, (part) => visible(part.replaceAll("\\", "\\\\")));
    const shown = sign === " " ? text : text.replace(/ +$/, (spaces) => "·".repeat(spaces.length));
    return { sign, text: `${String(at + 1).padStart(width)} | ${shown}` };
  };
  for (const row of fold(align(left.length, right.length, (a, e) => left[a] === right[e]), 2)) {
    if (typeof row === "number") {
      yield { sign: "~", text: `… ${plural(row, "equal line")}` };
    } else if (row.same) {
      yield line(" ", left, row.actual!, 0);
    } else {
      const { actual: a, expected: e } = row;
      const column = a === undefined || e === undefined ? 0 : firstMismatch(left[a], right[e]);
      if (e !== undefined) yield line("-", right, e, column);
      if (a !== undefined) yield line("+", left, a, column);
    }
  }
}
