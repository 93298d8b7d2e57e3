/** `TESTCASE_FAILED`: reads a report file for the tests that failed. */

import { absolutePath } from "../internal/call_site.ts";
import { readFile } from "../internal/files.ts";
import { quote, shorten } from "../internal/printable.ts";
import type { TestResult } from "./reporter.ts";

/** What the line of a failed test has besides the fields of every line. */
export interface RerunFields {
  /** The file that the runner loaded, if the test was declared in another. */
  testFile?: string;
  /** The settings with which it failed, by name, except the seed and the id. */
  replay?: Record<string, string>;
}

/** The last line of one test in a report file. */
export type LastResult =
  & Pick<TestResult, "id" | "path" | "status" | "attempts" | "seed" | "file">
  & RerunFields;

/** By id. Tests of the same name in several files share an id, and of those, one at least failed. */
export type FailedTests = Map<string, LastResult[]>;

const LINE_START = `{"id":"`;

/** A run may append to a line that was cut off or has no line break, so a start ends a line too. */
const RESULT_BOUNDARY = /(?=\{"id":")/;

/** These say what a whole run reads and writes, and no test's line may change that. */
const NOT_OF_ONE_TEST = ["TESTCASE_FAILED", "TESTCASE_REPORT"];

/** `check` throws if the settings in a line are not valid. */
export function readFailedTests(
  path: string,
  check: (settings: Record<string, string>) => unknown,
): FailedTests {
  try {
    const failed = parseFailedTests(readFile(absolutePath(path)));
    for (const { replay } of failuresIn(failed)) if (replay) check(replay);
    return failed;
  } catch (cause) {
    throw new RangeError(
      `TESTCASE_FAILED must name a file that TESTCASE_REPORT wrote, and ${quote(path)} cannot ` +
        `be used. ${(cause as Error).message}`,
    );
  }
}

export function failuresIn(failed: FailedTests): LastResult[] {
  return [...failed.values()].flat().filter(({ status }) => status === "failed");
}

/** The seed with which a test of the spec failed. `s.random` and the order need one for all. */
export function seedOfFailure(failed: FailedTests, spec: string): number | undefined {
  return failuresIn(failed).find(({ path }) => path?.[0] === spec)?.seed;
}

function parseFailedTests(bytes: Uint8Array): FailedTests {
  const byId: FailedTests = new Map();
  // A crash can leave NUL bytes at the end of a file, and DOS's `copy` leaves a Ctrl-Z.
  const pieces = decode(bytes).replaceAll("\0", "").replaceAll("\x1a", "").split(/\r\n?|\n/)
    .flatMap((line, index) =>
      line.split(RESULT_BOUNDARY).map((piece) => ({ text: piece.trim(), line: index + 1 }))
    ).filter(({ text }) => text !== "");
  for (const [index, { text, line }] of pieces.entries()) {
    const json = parseJson(text);
    if (!isResult(json)) {
      const isLast = index === pieces.length - 1;
      const isCutOff = isUnclosed(text) &&
        (LINE_START.startsWith(text.slice(0, LINE_START.length)) ||
          (isLast && byId.size > 0 && text.startsWith("{")));
      const isFollowed = pieces[index + 1]?.line === line && text.startsWith(LINE_START);
      if (isCutOff && (byId.size > 0 || isLast || isFollowed)) continue;
      throw new Error(`Line ${line} is no test's result: ${quote(shorten(text, 60))}.`);
    }
    const result = withForwardSlashes(json);
    // A filter or another shard left it out, which says nothing of whether it still fails.
    const known = byId.get(result.id) ?? [];
    if (result.status === "skipped" && result.attempts === 0 && known.length > 0) continue;
    byId.set(result.id, [...known.filter(({ file }) => file !== result.file), result]);
  }
  for (const [id, results] of byId) {
    if (results.every(({ status }) => status !== "failed")) byId.delete(id);
  }
  return byId;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A damaged line that is whole must be refused, or its failure would be lost. */
function isUnclosed(text: string): boolean {
  const outsideStrings = text.replace(/"(?:\\.?|[^"\\])*"?/g, "");
  return outsideStrings.split("{").length > outsideStrings.split("}").length;
}

function isResult(json: unknown): json is LastResult {
  const { id, seed, status, replay = {} } = Object(json) as LastResult;
  return /^[\da-f]{8}$/.test(id) && Number.isSafeInteger(seed) &&
    ["passed", "failed", "skipped", "todo"].includes(status) && Object(replay) === replay &&
    Object.entries(replay).every(([name, value]) =>
      typeof value === "string" && !NOT_OF_ONE_TEST.includes(name)
    );
}

function withForwardSlashes(result: LastResult): LastResult {
  const [file, testFile] = [`${result.file}`, `${result.testFile ?? ""}`]
    .map((path) => path.replaceAll("\\", "/"));
  return { ...result, file, testFile: testFile || undefined };
}

/** UTF-8, or UTF-16 as PowerShell writes it, to which a later run may have appended UTF-8. */
function decode(bytes: Uint8Array): string {
  const isLittle = bytes[0] === 0xff || bytes[1] === 0;
  if (!isLittle && bytes[0] !== 0xfe && bytes[0] !== 0) return new TextDecoder().decode(bytes);
  const start = new TextEncoder().encode(LINE_START);
  let end = -1;
  do end = bytes.indexOf(start[0], end + 1); while (
    end >= 0 && start.some((byte, at) => bytes[end + at] !== byte)
  );
  if (end < 0) end = bytes.length;
  const wide = new TextDecoder(isLittle ? "utf-16le" : "utf-16be");
  return `${wide.decode(bytes.subarray(0, end - end % 2))}\n${decode(bytes.subarray(end))}`;
}
