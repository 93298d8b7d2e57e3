/** What one run of the test command tells. */

import type { Exit } from "./os/subprocess.ts";
import type { TestResult } from "../spec/reporter.ts";

/** A line of the report file. */
export type Result = Pick<
  TestResult,
  "id" | "path" | "status" | "attempts" | "seed" | "file" | "line"
>;

export interface CommandRun extends Exit {
  /** The ids that it was limited to, if any. */
  ids: string[] | undefined;
  /** Of the tests that were not left out, in the order in which they ended. */
  results: Result[];
}

/** Runs the tests that have these ids, or all of them. */
export type RunTests = (ids?: string[]) => Promise<CommandRun>;

/** An id stands for a name, which tests in several files may have. */
export function isSameTest(a: Result, b: Result): boolean {
  return a.id === b.id && a.file === b.file;
}

export function failuresOf({ results }: CommandRun): Result[] {
  return results.filter(({ status }) => status === "failed");
}

/** Keeps the first of the tests that have the same key. */
export function distinct(tests: Result[], keyOf: (test: Result) => string): Result[] {
  const seen = new Set<string>();
  return tests.filter((test) => !seen.has(keyOf(test)) && seen.add(keyOf(test)));
}
