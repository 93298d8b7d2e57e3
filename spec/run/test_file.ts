/** What the runs of one test file's specs share. */

import type { Lifetime } from "../../core/lifetime.ts";
import { now, sleep } from "../../internal/timers.ts";
import type { PlannedTest, ResolvedOptions } from "../plan/planned.ts";
import { PendingInits } from "./attempt/pending_inits.ts";
import type { RunListener } from "./verdict.ts";

/** What every attempt and scope of a run can reach. */
export interface RunServices {
  file: TestFile;
  listener: RunListener;
}

const LONGEST_BUSY_MS = 100;

export class TestFile {
  /** The strings and numbers of every secret value so far. */
  readonly secrets: Set<string>;
  readonly inits: PendingInits = new PendingInits();
  /** Of the attempts that are between set-up and teardown. A Set costs more for each run. */
  readonly attempts: Lifetime[] = [];
  /** Of the open scopes, of which a random order may leave very many. */
  readonly scopes: Set<Lifetime> = new Set();
  /** Whether any spec of the file has something focused. */
  isFocused = false;
  /** The signal that asked the process to end. */
  interruptedBy: string | undefined;
  /** Called when a step waits, so that the host can listen for such a signal. */
  onWait: (() => void) | undefined;
  /** Set while a search runs alone: some runtimes do not tell whose work an error comes from. */
  searchTakesStray: ((error: unknown) => boolean) | undefined;
  /** For each fail-fast range that has stopped, the test that stopped it. */
  readonly #stops = new Map<ResolvedOptions["failFast"], PlannedTest>();
  #turned = now();

  constructor(secrets: Set<string>) {
    this.secrets = secrets;
  }

  forgetAttempt(lifetime: Lifetime): void {
    const at = this.attempts.lastIndexOf(lifetime);
    if (at === this.attempts.length - 1) this.attempts.pop();
    else if (at >= 0) this.attempts.splice(at, 1);
  }

  /** A runner's own retry offers the failed test again, and skipping it would read as a pass. */
  isStopped(test: PlannedTest): boolean {
    const culprit = test.options.failFast && this.#stops.get(test.options.failFast);
    return culprit !== undefined && culprit !== test;
  }

  noteVerdict(test: PlannedTest, failed: boolean): void {
    const range = test.options.failFast;
    if (!range) return;
    if (failed && !this.#stops.has(range)) this.#stops.set(range, test);
    if (!failed && this.#stops.get(range) === test) this.#stops.delete(range);
  }

  /** Between two attempts. It lets the event loop turn now and then, or no signal could come in. */
  mayContinue(time: number = now()): boolean | Promise<boolean> {
    if (time - this.#turned < LONGEST_BUSY_MS) return !this.interruptedBy;
    this.#turned = now();
    this.onWait?.();
    return sleep(0).then(() => !this.interruptedBy);
  }

  interrupt(signal: string): void {
    this.interruptedBy = signal;
    for (const lifetime of [...this.scopes, ...this.attempts]) lifetime.stop();
  }
}
