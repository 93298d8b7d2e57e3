/** What the engine needs from a test runner. */

import type { HostConsole } from "../report/output.ts";
import type { AttemptHost } from "../run/attempt/inputs.ts";

/** Hears of what happens to the process while a spec runs. */
export interface Watcher {
  /** An uncaught error or an unhandled rejection. */
  stray(error: unknown): void;
  /** The process is exiting before the spec has finished. Returns what to print. */
  exiting(): string;
}

/** The signals that ask the process to end, as far as the runner leaves them to us. */
export interface Signals {
  /** Returns the function that stops listening. */
  listen(listener: (signal: string) => void): () => void;
  /** Shows text although the runner may be gone. */
  print(text: string): void;
  /** Ends the process as the signal would have. Returns if it may not. */
  end(signal: string): void;
}

export interface Host extends HostConsole, AttemptHost {
  /** Whether a focused run must be failed by us, because the runner does not know of it. */
  readonly refusesFocus: boolean;
  /** Whether to print the seed before the first test, since nobody may be there to see a hang. */
  readonly announcesSeed: boolean;
  readonly signals?: Signals;
  /** For a runner that starts a file's tests while the file may still declare more. */
  afterDeclaring?(callback: () => void): void;
  /** Returns the function that stops watching. */
  watch(watcher: Watcher): () => void;
}
