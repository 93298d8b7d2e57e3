/** What an attempt is given: its test, its runner and its choices. */

import type { Chooser, SimulatorPlan } from "../../../core/simulator.ts";
import type { Source } from "../../../fixtures/source.ts";
import type { PlannedTest } from "../../plan/planned.ts";
import type { ScopeRun } from "../scope_run.ts";
import type { RunServices } from "../test_file.ts";
import type { RandomSeeds } from "./seeded_streams.ts";

/** What an attempt asks of the runner, given the runner's own context for the test. */
export interface AttemptHost {
  /** Returns the function that takes one attempt's snapshots, in order. */
  snapshots(planned: PlannedTest, hostContext: unknown): (value: unknown) => Promise<void>;
  /** Removes and returns the failures that the runner's own soft checks have recorded. */
  takeFailures?(hostContext: unknown): unknown[];
}

/** A test whose turn has come, with what its attempts need from the run and the runner. */
export interface RunningTest extends RunServices {
  planned: PlannedTest;
  /** The innermost enclosing scope that has hooks or values of its own. */
  scopeRun: ScopeRun | undefined;
  host: AttemptHost;
  hostContext: unknown;
  /** Whether real I/O is tracked from the start of each attempt. */
  tracksRealIo?: boolean;
  /** Whether each attempt waits for its unhandled rejections, and takes them as its own failures. */
  awaitsStrays?: boolean;
  /** In a search whose runs do not wait for them: takes those that come after their run has ended. */
  takesLateStray?(error: unknown): boolean;
  /** How many attempts have had seeded ids. */
  seededAttempts?: number;
  /** In a search for faults or races, the real milliseconds that its first run took. */
  firstRunMs?: number;
}

/** What an attempt depends on. Each function gives the same again, so that it can be repeated. */
export interface RunChoices {
  newSource(): Source;
  /** Picks among the callers of `t.yield`, in place of an even draw. The source records its picks. */
  newChooser?(): Chooser;
  /** Set under `faults` and `races`. */
  newPlan?(): SimulatorPlan;
  /** For `seededRandom`, in place of those that follow from the seed. */
  randomSeeds?: RandomSeeds;
  /** See `RunningTest`. */
  awaitsStrays?: boolean;
  /** Whether to keep the values that the test draws, for its report. */
  showsDraws?: boolean;
}
