/** Shows the line at which a test failed. */

import { type Place, placeOf, shortPath, toPath } from "../../internal/call_site.ts";
import { readFile } from "../../internal/files.ts";
import { shorten } from "../../internal/printable.ts";
import type { Scope } from "../declare/tree.ts";
import { HIDDEN } from "../../core/secrets.ts";
import { oneLine, paint } from "./text.ts";

const BEFORE = 2;
const AFTER = 1;
const WIDTH = 120;
const LONGEST_STATEMENT = 20;
const LITERAL = /(["'`])(?:\\.|(?!\1).)*\1/g;
const CREDENTIAL = /((?:authorization|cookie)["']?\s*[:,]\s*)(["'`])(?:\\.|(?!\2).)*\2/gi;

/** The lines around the place, or nothing if the file cannot be read without a prompt. */
export function sourceAt(place: Place, spec: Scope): string | undefined {
  const lines = linesOf(place.file);
  const at = place.line - 1;
  // Minified or generated code explains nothing.
  if (!lines[at]?.trim() || place.column > WIDTH) return undefined;
  const secret = secretLines(lines, place.file, spec);
  const from = Math.max(at - BEFORE, 0);
  const shown = lines.slice(from, at + AFTER + 1).map((line, index) =>
    (secret.has(from + index) ? line.replace(LITERAL, `"${HIDDEN}"`) : line)
      .replace(CREDENTIAL, `$1"${HIDDEN}"`).replaceAll("\t", " ")
  );
  const indent = Math.min(...shown.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  const digits = String(from + shown.length).length;
  const rows = shown.flatMap((line, index) => {
    const number = String(from + index + 1).padStart(digits);
    const code = oneLine(shorten(line.slice(indent).trimEnd(), WIDTH));
    if (from + index !== at) return code ? [paint("dim", `  ${number} | ${code}`)] : [];
    const caret = " ".repeat(Math.max(place.column - 1 - indent, 0)) + paint("red", "^");
    return [
      `${paint("red", ">")} ${number} ${paint("dim", "|")} ${code}`,
      `  ${" ".repeat(digits)} ${paint("dim", "|")} ${caret}`,
    ];
  });
  const isElsewhere = place.file !== placeOf(spec.site)?.file;
  return [...isElsewhere ? [paint("dim", oneLine(shortPath(place.file)))] : [], ...rows].join("\n");
}

function linesOf(file: string): string[] {
  try {
    return new TextDecoder().decode(readFile(toPath(file))).split(/\r\n?|[\n\u2028\u2029]/);
  } catch {
    return [];
  }
}

/** The statements that define a secret variable. One that no test has built is known no other way. */
function secretLines(lines: string[], file: string, spec: Scope): Set<number> {
  const starts = lines.flatMap((line, at) => {
    if (!line.includes(".secret()")) return [];
    const start = lines.slice(0, at + 1).findLastIndex((each) =>
      /\b(?:let\w*|shared|variable)\b/.test(each)
    );
    return [at - start < LONGEST_STATEMENT ? start : at];
  });
  const scopes = [spec];
  for (const { definitions, children } of scopes) {
    for (const child of children) if (child.kind === "scope") scopes.push(child);
    for (const { handle, site } of definitions.values()) {
      if (handle.secret && placeOf(site)?.file === file) starts.push(placeOf(site)!.line - 1);
    }
  }
  return new Set(starts.flatMap((start) => {
    const statement = lines.slice(start, start + LONGEST_STATEMENT);
    const depth = (line: string): number => line.search(/\S/);
    const last = statement.findIndex((line) =>
      /[;)]\s*$/.test(line) && depth(line) <= depth(lines[start])
    );
    return statement.slice(0, last < 0 ? undefined : last + 1).map((_, index) => start + index);
  }));
}
