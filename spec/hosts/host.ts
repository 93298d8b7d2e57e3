/** What the engine needs from a test runner. */

import type { PlannedTest } from "../plan/plan.ts";
import type { SpecRun } from "../run/spec_run.ts";

/** Settings for a replay command. Those that are undefined are left out. */
export type ReplaySettings = Record<string, string | number | undefined>;

/** Hears of what happens to the process while a spec runs. */
export interface Watcher {
  /** An uncaught error or an unhandled rejection. */
  stray(error: unknown): void;
  /** The process is exiting before the spec has finished. Returns what to print. */
  exiting(): string;
}

export interface Host {
  /** Whether a focused run must be failed by us, because the runner does not know of it. */
  readonly refusesFocus: boolean;
  /** Has the runner run the spec. */
  register(run: SpecRun): void;
  /** Returns the function that stops watching. */
  watch(watcher: Watcher): () => void;
  /** The command that runs the current test file with these settings. */
  replay(settings: ReplaySettings): string;
  /** Returns the function that compares one attempt's snapshots, numbering them from 1. */
  snapshots(test: PlannedTest, context: unknown): (value: unknown) => Promise<void>;
  /** Shows something that is no failure. */
  print(text: string): void;
}
