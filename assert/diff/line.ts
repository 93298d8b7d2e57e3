import { wantsColor } from "../../internal/runtime.ts";

/** A line of a diff: expected (`-`), actual (`+`), common to both (space), or a note (`~`). */
export interface Line {
  sign: "-" | "+" | " " | "~";
  text: string;
}

const MOST_LINES = 60;
const MOST_CHARACTERS = 6000;
const COLORS = { "-": 32, "+": 31, " ": 0, "~": 2 };

/** Writes out as many lines as a message has room for. The rest are never worked out. */
export function render(lines: Iterable<Line>): string {
  const color = wantsColor();
  const paint = (sign: Line["sign"], text: string): string =>
    color && sign !== " " ? `\x1b[${COLORS[sign]}m${text}\x1b[0m` : text;
  const output = [`${paint("-", "- expected")}  ${paint("+", "+ actual")}`];
  let size = 0;
  try {
    for (const { sign, text } of lines) {
      size += text.length;
      if (output.length > MOST_LINES || size > MOST_CHARACTERS) {
        output.push(paint("~", "  … the diff is cut here"));
        break;
      }
      output.push(paint(sign, `${sign === "~" ? " " : sign} ${text}`));
    }
  } catch {
    output.push(paint("~", "  … the rest is too large to compare, or cannot be read"));
  }
  return output.join("\n");
}

/** The lines, one level deeper. */
export function* nested(lines: Iterable<Line>): Generator<Line> {
  for (const { sign, text } of lines) yield { sign, text: `  ${text}` };
}
