/** What the search tells: each step as it ends, and then its finding. */

import type { CommandRun, Result } from "./run.ts";

/** Each has the run that shows it. */
export type Finding =
  | { kind: "culprits"; run: CommandRun; victim: Result; culprits: Result[] }
  | { kind: "fails alone"; run: CommandRun; victim: Result; others: Result[] }
  | { kind: "comes and goes"; run: CommandRun; victim: Result }
  | { kind: "nothing fails"; run: CommandRun; id: string | undefined };

/** A run that has ended, numbered from 1. All but the first put one test on trial. */
export interface BisectStep {
  number: number;
  run: CommandRun;
  trial?: Trial;
}

export interface Trial {
  victim: Result;
  /** How many tests ran with it. */
  others: number;
  failed: boolean;
  /** Whether the same tests had been run before. */
  isRepeat: boolean;
}
