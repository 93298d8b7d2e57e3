/** The options `runs` and `explore`: they repeat a test with new random values. */

import { evenRuns, exploringRuns } from "../../fixtures/explore/mod.ts";
import { plural } from "../../internal/printable.ts";
import type { Settings } from "../settings.ts";
import { DROPPED, type RunningTest } from "../run/attempt/attempt.ts";
import { withRetries } from "../run/retries.ts";
import type { Verdict } from "../run/verdict.ts";
import { minimize } from "./minimize.ts";
import { merged, refused } from "./verdicts.ts";

/** A test fails if `t.assume` leaves fewer than one run in this many. */
const RUNS_FOR_EACH_KEPT = 20;

/** Makes the runs, up to the first that fails, which is shrunk. */
export async function repeat(
  running: RunningTest,
  settings: Settings,
  count: number,
): Promise<Verdict> {
  const { test, options, seed } = running.planned;
  const runs = (options.explore ? exploringRuns : evenRuns)(seed, test.fullName);
  let soFar: Verdict | undefined;
  let skips = 0;
  let drops = 0;
  for (let run = 1; run <= count; run++) {
    if (soFar && !await running.file.mayContinue()) return { ...soFar, status: "skipped" };
    const newSource = () => runs(run);
    const verdict = await withRetries(running, newSource);
    const { status, reason, usedRandom } = verdict;
    if (status === "failed") {
      const found = `Failed in run ${run} of ${count}`;
      if (!usedRandom) return { ...verdict, note: `${found}, with no random values to shrink.` };
      return await minimize(running, settings, verdict, newSource, found);
    }
    if (status === "skipped") {
      if (reason === DROPPED) drops++;
      else if (!usedRandom && run === 1) return verdict;
      else skips++;
    }
    soFar = soFar ? merged(soFar, verdict) : verdict;
  }
  if ((count - drops) * RUNS_FOR_EACH_KEPT < count) {
    const message = `t.assume() dropped ${drops} of ${plural(count, "run")}, so too little was ` +
      `tested. At least 1 in ${RUNS_FOR_EACH_KEPT} must be left. Draw values that meet the ` +
      `condition, as with narrower bounds or t.random.unique().`;
    return refused(soFar!, message);
  }
  const isPartly = skips > 0 && soFar!.status !== "skipped";
  return { ...soFar!, note: isPartly ? `Skipped ${skips} of ${count} runs.` : undefined };
}
