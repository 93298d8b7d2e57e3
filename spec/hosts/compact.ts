/** The compact layout: a whole spec inside one test of the runner. */

import type { PlannedTest } from "../plan/planned.ts";
import { oneLine } from "../report/text.ts";
import type { HostedRun } from "./hosted_run.ts";
import { joinReports } from "./common.ts";

export interface CompactOutcome {
  /** Every failure and then the counts, if anything failed. */
  report: string | undefined;
  counts: string;
  /** The number of tests that did not run to a verdict. */
  ignored: number;
}

export async function runCompact(run: HostedRun, context: unknown): Promise<CompactOutcome> {
  const { tests, root } = run.plan;
  const tally = { passed: 0, failed: 0, skipped: 0, todo: 0 };
  const reports: string[] = [];
  const running = new Set<Promise<unknown>>();

  const take = async (test: PlannedTest): Promise<void> => {
    await undefined; // Or else an async context that the test enters would reach the next one.
    const outcome = await run.takeTurn(test, context);
    tally[outcome.status]++;
    if (outcome.status === "failed") reports.push(outcome.report);
  };

  for (const test of tests) {
    if (test.exclusion) {
      tally[test.exclusion.status]++;
      continue;
    }
    const turn = run.awaitTurn(test);
    if (turn) await turn;
    if (test.options.limits.length === 0) {
      await take(test);
    } else {
      const taken: Promise<unknown> = take(test).then(() => running.delete(taken));
      running.add(taken);
    }
  }
  await Promise.all(running);

  const failures = joinReports(reports.join("\n\n"), await run.finish());
  const counts = `${oneLine(root.scope.name)}: ` +
    Object.entries(tally).map(([status, count]) => `${count} ${status}`).join(", ");
  return {
    report: failures && `${failures}\n\n${counts}`,
    counts,
    ignored: tally.skipped + tally.todo,
  };
}
