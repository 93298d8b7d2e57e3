/** `TESTCASE_REPORT`: one JSON line for each test. */

import { appendFile } from "../../internal/files.ts";
import { absolutePath } from "../../internal/call_site.ts";
import type { Reporter } from "../reporter.ts";
import { oneLine } from "./text.ts";

export function fileReporter(given: string): Reporter {
  const target = absolutePath(given); // A test may change the working directory.
  return {
    result({ id, path, status, attempts, durationMs, seed, file, line }): void {
      const json = JSON.stringify({ id, path, status, attempts, durationMs, seed, file, line });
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
