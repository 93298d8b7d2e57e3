import { hex, plural } from "../../internal/printable.ts";
import { fold } from "./align.ts";
import type { Line } from "./line.ts";

const ROW = 16;

/** A hex dump of the rows that differ, with a mark under each byte that does. */
export function* diffBytes(actual: Uint8Array, expected: Uint8Array): Generator<Line> {
  const length = Math.max(actual.length, expected.length);
  const width = String(length).length;
  const differs = (index: number): boolean => actual[index] !== expected[index];

  function* rows(): Generator<{ start: number; same: boolean }> {
    for (let start = 0; start < length; start += ROW) {
      let index = start;
      while (index < start + ROW && !differs(index)) index++;
      yield { start, same: index === start + ROW };
    }
  }
  const dump = (bytes: Uint8Array, start: number): string => {
    const row = bytes.subarray(start, start + ROW);
    const text = String.fromCharCode(...row).replace(/[^ -~]/g, ".");
    return `${String(start).padStart(width)} | ${hex(row).padEnd(3 * ROW - 1)} | ${text}`;
  };

  for (const row of fold(rows(), 1)) {
    if (typeof row === "number") {
      yield { sign: "~", text: `… ${plural(row, "equal row")}` };
    } else if (row.same) {
      yield { sign: " ", text: dump(actual, row.start) };
    } else {
      const { start } = row;
      if (start < expected.length) yield { sign: "-", text: dump(expected, start) };
      if (start < actual.length) yield { sign: "+", text: dump(actual, start) };
      if (start >= Math.min(actual.length, expected.length)) continue;
      const marks = Array.from({ length: ROW }, (_, at) => differs(start + at) ? "^^" : "  ");
      yield { sign: " ", text: `${" ".repeat(width)}   ${marks.join(" ")}`.trimEnd() };
    }
  }
}
