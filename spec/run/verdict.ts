/** What the run hands to the report, as plain data. */

import type { Simulator } from "../../core/simulator.ts";
import type { Timeline } from "../../core/timeline.ts";
import type { Place } from "../../internal/call_site.ts";
import type { Failure } from "../../core/lifetime.ts";
import type { PlannedScope, PlannedTest } from "../plan/planned.ts";
import type { SearchSummary, TestResult } from "../reporter.ts";
import type { RandomSeeds } from "./attempt/seeded_streams.ts";

/** What an attempt leaves for its report besides errors. */
export interface Evidence {
  variables: { label: string; value: string }[];
  /** Only for a case that is shrunk or replayed. */
  draws?: { describe(): Evidence["variables"] };
  timeline: Timeline;
  /** Sentences about the real I/O that was not waited for. */
  remarks: string[];
  log: string[];
  /** Texts to redact in all of these. */
  credentials: ReadonlySet<string>;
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
  isOutsideBody?: boolean;
  /** The failures that came while the body ran, and not in a hook or in teardown. */
  bodyFailures?: Failure[];
  /** Whether it fails because too little was tested, although no attempt failed. */
  isRefused?: boolean;
  /** Whether the failure of a search did not come again with the same choices. */
  isUnrepeatable?: boolean;
  hasTimedOut?: boolean;
  usedRandom?: boolean;
  ranCheck?: boolean;
  /** Whether real I/O had a say in the order of parked callers. */
  mayNotReplay?: boolean;
  /** Under `faults` and `races`: the calls, the faults and the order that the attempt had. */
  simulator?: Simulator;
  /** Set if it drew from `seededRandom`. */
  randomSeeds?: RandomSeeds;
  /** How often each task was parked. */
  parksByTask?: readonly number[];
  /** In real milliseconds, for an attempt. */
  startedAt?: number;
  /** Whether the body itself ran a check, and whether it returned false without one. */
  bodyRanCheck?: boolean;
  returnedFalse?: boolean;
  /** Whether two callers were ever parked at once. */
  hasOverlap?: boolean;
  hasOverlappedIo?: boolean;
  hasAutoClock?: boolean;
  /** Undefined unless `simulate` was asked for overlapping steps. */
  haveStepsOverlapped?: boolean;
  /** For each label of `t.sometimes`, whether its condition held. */
  sometimes?: ReadonlyMap<string, boolean>;
  /** What a search for faults or races covered, if it passed. */
  search?: SearchSummary;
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
  /** How far a long search has come. */
  progress(test: PlannedTest, text: string): void;
  /** The first failure of a test is about to be shrunk, which may take long or never end. */
  shrinking(first: Verdict): void;
}

/** The verdict on a test that did not start. */
export function unrun(
  test: PlannedTest,
  outcome: Pick<Verdict, "status" | "reason">,
  failures: Failure[] = [],
): Verdict {
  return { test, ...outcome, failures, isOutsideBody: true, attempts: 0, durationMs: 0 };
}
