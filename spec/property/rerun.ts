/** `TESTCASE_FAILED`, for a test that failed with a particular case. */

import type { RunningTest } from "../run/attempt/inputs.ts";
import { runCase } from "./cases.ts";
import { merged } from "./verdicts.ts";
import type { Verdict } from "../run/verdict.ts";

/**
 * Runs the case, and unless that fails, the test as it ran when it found the case. A fix often
 * changes what the test draws or calls, so a case that no longer fits is no failure here.
 */
export async function rerun(
  running: RunningTest,
  token: string,
  runAsBefore: () => Promise<Verdict>,
): Promise<Verdict> {
  if (running.planned.options.cases.includes(token)) return await runAsBefore();
  const ofCase = await runCase(running, token);
  if (ofCase.status === "failed" && !ofCase.isRefused) return ofCase;
  if (!await running.file.mayContinue()) return { ...ofCase, status: "skipped", failures: [] };
  const verdict = await runAsBefore();
  if (verdict.status === "failed") return verdict;
  if (!ofCase.isRefused) return merged({ ...ofCase, note: undefined }, verdict);
  const note = "The case that it failed with no longer fits it, so it ran from its seed instead.";
  return { ...verdict, note: verdict.note ? `${note} ${verdict.note}` : note };
}
