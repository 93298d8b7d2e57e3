/** One verdict from those of a test's runs. */

import { AssertionError } from "../../assert/assertion_error.ts";
import type { Verdict } from "../run/verdict.ts";

/** Two pieces of real I/O end in the recorded order about half the time, so this misses 1 in 1,000. */
const MOST_REPLAYS = 10;

/** Runs a case, and again while it has not failed as it should and real I/O had a say in its order. */
export async function untilReproduced(
  run: () => Promise<Verdict>,
  isReproduced: (verdict: Verdict) => boolean,
): Promise<Verdict> {
  for (let count = 1;; count++) {
    const verdict = await run();
    if (isReproduced(verdict) || !verdict.mayNotReplay || count === MOST_REPLAYS) return verdict;
  }
}

/** Of two runs that did not fail, the one that says more: a pass, and then a flaky one. */
export function merged(earlier: Verdict, later: Verdict): Verdict {
  const isBetter = earlier.status === "skipped" || later.attempts > earlier.attempts;
  const kept = isBetter ? later : earlier;
  const other = isBetter ? earlier : later;
  const addsNothing = !other.note && !other.search && kept.ranCheck! >= other.ranCheck! &&
    kept.bodyRanCheck! >= other.bodyRanCheck! && kept.returnedFalse! >= other.returnedFalse!;
  return addsNothing ? kept : {
    ...kept,
    ranCheck: kept.ranCheck || other.ranCheck,
    bodyRanCheck: kept.bodyRanCheck || other.bodyRanCheck,
    returnedFalse: kept.returnedFalse || other.returnedFalse,
    note: [earlier.note, later.note].filter(Boolean).join(" ") || undefined,
    search: earlier.search ?? later.search,
  };
}

/** A failure although no run failed. It is not the known bug that `failing` stands for. */
export function refused({ test }: Verdict, message: string): Verdict {
  const error = new AssertionError(message);
  error.stack = "";
  const failures = [{ error }];
  return { test, status: "failed", failures, attempts: 1, durationMs: 0, isRefused: true };
}
