/** Keeps users' text from passing for the report's own, or from steering the terminal. */

import { wantsColor } from "../../internal/runtime.ts";

const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Control characters, line separators, and marks that reorder the text around them. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;
// deno-lint-ignore no-control-regex
const COLOR = /(\x1b\[[\d;]*m)/;

function escape(character: string): string {
  return NAMED[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** The text on one line, with its control characters spelled out. */
export function oneLine(text: string): string {
  return text.replace(UNSAFE, escape);
}

/** The text with every line indented. Of the controls it keeps tabs, and colours on a terminal. */
export function indented(text: string, indent = "  "): string {
  const keepsColor = wantsColor();
  const cleaned = (line: string): string =>
    line.split(COLOR).map((part, index) =>
      index % 2 === 0 ? part.split("\t").map(oneLine).join("\t") : keepsColor ? part : ""
    ).join("");
  return text.split(/\r?\n/).map((line) => line && indent + cleaned(line)).join("\n");
}

const STYLES = { bold: "1", dim: "2", red: "31", yellow: "33", cyan: "36", title: "1;31" };

/** The text in a style, if output is coloured. Runners indent and cut by the line, so each is whole. */
export function paint(style: keyof typeof STYLES, text: string): string {
  return wantsColor() ? text.replace(/.+/g, `\x1b[${STYLES[style]}m$&\x1b[0m`) : text;
}
