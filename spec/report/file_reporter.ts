/** `TESTCASE_REPORT`: one JSON line for each test. */

import { appendFile } from "../../internal/files.ts";
import { absolutePath } from "../../internal/call_site.ts";
import type { RerunFields } from "../failed_tests.ts";
import type { Reporter, TestResult } from "../reporter.ts";
import { oneLine } from "./text.ts";

/** For the results of failed tests. Other reporters are not given these fields. */
export const rerunFields: WeakMap<TestResult, RerunFields> = new WeakMap();

export function fileReporter(given: string): Reporter {
  const target = absolutePath(given); // A test may change the working directory.
  return {
    result(result): void {
      const { id, path, status, attempts, durationMs, seed, file, line, search } = result;
      const fields = { id, path, status, attempts, durationMs, seed, file, line, search };
      const json = JSON.stringify({ ...fields, ...rerunFields.get(result) });
      try {
        // JSON leaves some characters raw that other readers take for the end of a line.
        appendFile(target, `${oneLine(json)}\n`);
      } catch (cause) {
        throw new Error(
          `Cannot append to the TESTCASE_REPORT file ${JSON.stringify(given)}, which must be ` +
            `writable and in a folder that exists. ${(cause as Error).message}`,
        );
      }
    },
  };
}
