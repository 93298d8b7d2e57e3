/** One piece of work in flight, and how long the scheduler waits for it. */

import type { Task } from "./task.ts";

export type WorkKind =
  /** An immediate, or this library's own traffic. It always ends, and in the same order. */
  | "internal"
  /** Real I/O that always ends: crypto, a file, compression, compilation. */
  | "finite"
  /** Real I/O within this process that should end, such as a request on its way to a test's server. */
  | "local"
  /** Real I/O that may never answer: a socket, a request, a child process, a pipe, a watcher. */
  | "external";

export interface Work {
  kind: WorkKind;
  /** What it is, for a report, as in "a request to 127.0.0.1:5432". */
  readonly label: string;
  /** The real time at which it started, or last showed progress. */
  silentSince: number;
  /** Is asked while finite work takes long. A read from a named pipe, say, may never end. */
  isBlocked?: () => boolean;
  readonly task: Task;
  /** Counts the work of the attempt, from 1. */
  readonly number: number;
  /** The turn of the scheduler in which it started. */
  readonly turn: number;
  /** Its place in a chain of work in that turn, of which each piece starts when the last has ended. */
  readonly depth: number;
  /** Tells the scheduler that it has ended. Further calls do nothing. */
  end(): void;
}

/** Work that may never answer is overtaken after this many real milliseconds of silence. */
export const LONGEST_SILENCE = 1_000;

/** A longer chain is taken for a loop that polls until a timer fires, and is overtaken. */
export const LONGEST_CHAIN = 1_000;
