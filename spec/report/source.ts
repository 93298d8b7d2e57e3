/** Shows the line at which a test failed. */

import { type Place, placeOf, shortPath, toPath } from "../../internal/call_site.ts";
import { readFile } from "../../internal/files.ts";
import { shorten } from "../../internal/printable.ts";
import { secretSites } from "../declare/secret_variables.ts";
import type { Scope } from "../declare/tree.ts";
import { HIDDEN } from "../../core/secrets/secrets.ts";
import type { Output } from "./output.ts";
import { type SecretLiteral, secretLiterals } from "./secret_literals.ts";
import { oneLine, paint } from "./text.ts";

const BEFORE = 2;
const AFTER = 1;
const WIDTH = 120;
/** For a header in a comment or in a string of JSON, where it is no token. */
const CREDENTIAL = /((?:authorization|cookie)["']?\s*[:,]\s*)(["'`])(?:\\.|(?!\2).)*\2/gi;

interface SourceFile {
  source: string;
  lineStarts: number[];
  literals: SecretLiteral[];
}

/** By spec and path, since many tests of a spec may fail in one file. */
const filesRead = new WeakMap<Scope, Map<string, SourceFile>>();

/** The lines around the place, or nothing if the file cannot be read without a prompt. */
export function sourceAt(place: Place, spec: Scope): string | undefined {
  const { lines, column } = redactedSource(place, spec);
  const at = place.line - 1;
  // Minified or generated code explains nothing.
  if (!lines[at]?.trim() || place.column > WIDTH) return undefined;
  const from = Math.max(at - BEFORE, 0);
  const shown = lines.slice(from, at + AFTER + 1)
    .map((line) => hideHeaders(line).replaceAll("\t", " "));
  const indent = Math.min(...shown.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  const digits = String(from + shown.length).length;
  const rows = shown.flatMap((line, index) => {
    const number = String(from + index + 1).padStart(digits);
    const code = oneLine(shorten(line.slice(indent).trimEnd(), WIDTH));
    if (from + index !== at) return code ? [paint("dim", `  ${number} | ${code}`)] : [];
    const caret = " ".repeat(Math.max(column - 1 - indent, 0)) + paint("red", "^");
    return [
      `${paint("red", ">")} ${number} ${paint("dim", "|")} ${code}`,
      `  ${" ".repeat(digits)} ${paint("dim", "|")} ${caret}`,
    ];
  });
  const isElsewhere = place.file !== placeOf(spec.site)?.file;
  return [...isElsewhere ? [paint("dim", oneLine(shortPath(place.file)))] : [], ...rows].join("\n");
}

/** Whether one of the `count` lines that end at the place has something that a report would hide. */
export function hasSecretAt(place: Place, count: number, spec: Scope, output: Output): boolean {
  const [raw, shown] = [sourceOf(place.file).split("\n"), redactedSource(place, spec).lines]
    .map((lines) => lines.slice(Math.max(place.line - count, 0), place.line).join("\n"));
  return raw !== output.text({ paragraphs: [hideHeaders(shown)] });
}

function hideHeaders(text: string): string {
  return text.replace(CREDENTIAL, `$1$2${HIDDEN}$2`);
}

function sourceOf(file: string): string {
  try {
    return new TextDecoder().decode(readFile(toPath(file))).replace(/\r\n?|[\u2028\u2029]/g, "\n");
  } catch {
    return "";
  }
}

/** The source and its secret literals, in order. No source if those cannot be found. */
function readSource(file: string): SourceFile {
  const source = sourceOf(file);
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];
  const sites = [...secretSites()];
  const declared = [...new Set(sites.map(placeOf))]
    .flatMap((each) => each?.file === file ? [lineStarts[each.line - 1] + each.column - 1] : []);
  const literals = secretLiterals(source, declared, sites.length > 0);
  return literals
    ? { source, lineStarts, literals: literals.sort((a, b) => a.start - b.start) }
    : { source: "", lineStarts, literals: [] };
}

/** The lines of the file without their secrets, and the column to which `place` has moved. */
function redactedSource(place: Place, spec: Scope): { lines: string[]; column: number } {
  const files = filesRead.get(spec) ?? new Map<string, SourceFile>();
  filesRead.set(spec, files);
  if (!files.has(place.file)) files.set(place.file, readSource(place.file));
  const { source, lineStarts, literals } = files.get(place.file)!;
  const offset = lineStarts[place.line - 1] + place.column - 1;
  let [text, done, moved] = ["", 0, offset];
  for (const { start, end, isString } of literals) {
    if (start < done) continue;
    const literal = source.slice(start, end);
    const hidden = isString ? hideString(literal) : hideLines(literal);
    if (end <= offset) moved += hidden.length - literal.length;
    text += source.slice(done, start) + hidden;
    done = end;
  }
  text += source.slice(done);
  return { lines: text.split("\n"), column: moved - text.lastIndexOf("\n", moved - 1) };
}

/** Keeps the quotes. A piece of a template may lack either. */
function hideString(literal: string): string {
  const [, open, text, close] = /^(["'`]?)([^]*?)(["'`]?)$/.exec(literal)!;
  return open + hideLines(text) + close;
}

function hideLines(text: string): string {
  return text.replace(/\S.*/g, HIDDEN);
}
