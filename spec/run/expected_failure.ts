/** The `failing` option. */

import { AssertionError } from "../../assert/assertion_error.ts";
import type { Verdict } from "./verdict.ts";

/** A known bug counts as `todo` while it fails, and fails once it passes. */
export function expectFailure(verdict: Verdict): Verdict {
  const { failing } = verdict.test.options;
  if (!failing || verdict.status === "skipped" || verdict.isRefused) return verdict;
  if (verdict.status === "failed") {
    return { ...verdict, status: "todo", reason: failing === true ? "a known bug" : failing };
  }
  const error = new AssertionError(
    `The test is marked as failing, but it passed. If the bug is mended, remove the "failing" option.`,
  );
  error.stack = "";
  return { ...verdict, status: "failed", failures: [{ error }], retried: [], attempts: 1 };
}
