import { isThenable } from "../../internal/values/kinds.ts";
import { now, startTimer } from "../../internal/timers.ts";
import { print } from "../diff/print.ts";
import { Misuse, requireFunction, Undecided, wrongKind } from "../misuse.ts";
import { attempt, type CallResult, settle } from "./errors.ts";
import type { CheckResult } from "./verdict.ts";

/** How a race against the clock ended. There is no outcome if the work was still going on. */
interface Race {
  outcome?: CallResult;
  elapsed: number;
  /** How long the call itself kept the thread busy. */
  blocked: number;
}

async function race(ms: unknown, work: unknown): Promise<Race> {
  if (typeof ms !== "number" || !Number.isFinite(ms) || ms < 0) {
    throw wrongKind("the time", "a finite number of milliseconds, 0 or more", ms);
  }
  const start = isThenable(work) ? () => work : requireFunction("the second argument", work);
  const controller = new AbortController();
  const began = now();
  const called = attempt(() => start(controller.signal));
  const blocked = now() - began;
  let outcome: CallResult | undefined = called;
  if (!called.threw && isThenable(called.value)) {
    let cancel!: () => void;
    const timeout = new Promise<undefined>((resolve) => {
      cancel = startTimer(Math.max(Math.ceil(ms - blocked), 0), () => resolve(undefined));
    });
    outcome = await Promise.race([settle(called.value), timeout]);
    cancel();
  }
  const elapsed = now() - began;
  if (!outcome) controller.abort(new DOMException(`${ms} ms have passed.`, "TimeoutError"));
  if (!outcome?.threw) return { outcome, elapsed, blocked };
  if (outcome.error instanceof Misuse) throw outcome.error;
  throw new Undecided(`After ${millis(elapsed)} it threw ${print(outcome.error, 1000)}.`, {
    cause: outcome.error,
  });
}

function millis(ms: number): string {
  return `${Math.ceil(ms * 10) / 10} ms`;
}

export async function within(ms: unknown, work: unknown): Promise<CheckResult> {
  const { outcome, elapsed, blocked } = await race(ms, work);
  const limit = ms as number;
  return {
    holds: outcome !== undefined && elapsed <= limit,
    // Other work that holds up the event loop must not make quick work look slow.
    opposite: outcome === undefined || blocked > limit,
    value: outcome && !outcome.threw ? outcome.value : undefined,
    actual: elapsed,
    expected: ms,
    explain: (not) =>
      `Expected it ${not}to finish within ${ms} ms, but it ` +
      (outcome ? `finished after ${millis(elapsed)}.` : "was still running."),
  };
}
