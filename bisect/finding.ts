/** What the search tells: each step as it ends, and then its finding. */

import type { Result, Run } from "./run.ts";

/** Each has the run that shows it. */
export type Finding =
  | { kind: "culprits"; run: Run; victim: Result; culprits: Result[] }
  | { kind: "fails alone"; run: Run; victim: Result; others: Result[] }
  | { kind: "comes and goes"; run: Run; victim: Result }
  | { kind: "nothing fails"; run: Run; id: string | undefined };

/** A run that has ended, numbered from 1. All but the first put one test on trial. */
export interface Step {
  number: number;
  run: Run;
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
