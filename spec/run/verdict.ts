/** What the run hands to the report, as plain data. */

import type { Place } from "../../internal/call_site.ts";
import type { Failure } from "../../core/lifetime.ts";
import type { PlannedScope, PlannedTest } from "../plan/planned.ts";
import type { TestResult } from "../reporter.ts";

/** What an attempt leaves for its report besides errors. */
export interface Evidence {
  variables: { label: string; value: string }[];
  sections: { title: string; render(): string }[];
  log: string[];
  /** Texts to hide in all three. */
  credentials: string[];
}

/** What became of an attempt, and so of the test that it decides. */
export interface Verdict {
  test: PlannedTest;
  status: TestResult["status"];
  /** Why it was skipped. */
  reason?: string;
  failures: Failure[];
  /** 1, plus the retries. 0 if it never started. */
  attempts: number;
  durationMs: number;
  evidence?: Evidence;
  /** Whether every failure came from a hook or an init, which other tests may share. */
  isBesideBody?: boolean;
  /** The failures that came while the body ran, and not in a hook or in teardown. */
  bodyFailures?: Failure[];
  /** Whether it fails because too little was tested, although no attempt failed. */
  isRefused?: boolean;
  hasTimedOut?: boolean;
  usedRandom?: boolean;
  ranCheck?: boolean;
  /** Whether real I/O had a say in the order of parked callers. */
  mayNotReplay?: boolean;
  /** The failed attempts that were retried. A number counts some that were not kept. */
  retried?: ({ attempt: number; failures: Failure[] } | number)[];
  /** Something to tell about the runs. */
  note?: string;
  /** Failures of the first failing case that the smallest one does not have. */
  shrunkAway?: Failure[];
  /** Settings that a replay needs besides the seed and the id. */
  replay?: Record<string, string | number | undefined>;
}

/** Hears of what happens in a run besides verdicts. */
export interface RunListener {
  teardownFailed(scope: PlannedScope, failures: Failure[]): void;
  /** An error that no test can take. `isAbandoned` if it comes from work that had timed out. */
  late(error: unknown, isAbandoned: boolean): void;
  /** Something that fails nothing. `text` is one line. */
  notice(text: string, place: Place | undefined): void;
  /** The first failure of a test is about to be shrunk, which may take long or never end. */
  shrinking(first: Verdict): void;
}

/** The verdict on a test that did not start. */
export function unrun(
  test: PlannedTest,
  outcome: Pick<Verdict, "status" | "reason">,
  failures: Failure[] = [],
): Verdict {
  return { test, ...outcome, failures, isBesideBody: true, attempts: 0, durationMs: 0 };
}
