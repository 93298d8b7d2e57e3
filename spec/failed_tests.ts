/** `TESTCASE_FAILED`: reads a report file for the tests that failed. */

import { absolutePath } from "../internal/call_site.ts";
import { readFile } from "../internal/files.ts";
import { quote, shorten } from "../internal/printable.ts";
import type { TestResult } from "./reporter.ts";

/** The last line of one test in a report file. */
export type LastResult = Pick<TestResult, "id" | "path" | "status" | "attempts" | "seed" | "file">;

/** By id. Tests of the same name in several files share an id, and of those, one at least failed. */
export type FailedTests = Map<string, LastResult[]>;

const LINE_START = `{"id":"`;

export function readFailedTests(path: string): FailedTests {
  try {
    return parseFailedTests(readFile(absolutePath(path)));
  } catch (cause) {
    throw new RangeError(
      `TESTCASE_FAILED must name a file that TESTCASE_REPORT wrote, and ${quote(path)} cannot ` +
        `be used. ${(cause as Error).message}`,
    );
  }
}

/** The seed with which a test of the spec failed. `s.random` and the order need one for all. */
export function seedOfFailure(failed: FailedTests, spec: string): number | undefined {
  for (const results of failed.values()) {
    const found = results.find(({ status, path }) => status === "failed" && path?.[0] === spec);
    if (found) return found.seed;
  }
}

function parseFailedTests(bytes: Uint8Array): FailedTests {
  const byId: FailedTests = new Map();
  const lines = decode(bytes).split("\n");
  const lastLine = lines.findLastIndex((line) => line.trim());
  for (const [index, raw] of lines.entries()) {
    const line = raw.trim();
    // A later run appends its first line to one that was cut off.
    const result = parse(line) ?? parse(line.slice(line.lastIndexOf(LINE_START)));
    if (!result) {
      const isCutOff = LINE_START.startsWith(line.slice(0, LINE_START.length)) ||
        (index === lastLine && byId.size > 0 && line.startsWith("{"));
      if (
        line === "" || (isCutOff && !line.endsWith("}") && (byId.size > 0 || index === lastLine))
      ) continue;
      throw new Error(`Line ${index + 1} is no test's result: ${quote(shorten(line, 60))}.`);
    }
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

function parse(line: string): LastResult | undefined {
  if (!line.endsWith("}")) return undefined;
  try {
    const result: LastResult = JSON.parse(line);
    const isResult = /^[\da-f]{8}$/.test(result.id) && Number.isSafeInteger(result.seed) &&
      ["passed", "failed", "skipped", "todo"].includes(result.status);
    return isResult
      ? Object.assign(result, { file: `${result.file}`.replaceAll("\\", "/") })
      : undefined;
  } catch {
    return undefined;
  }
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
