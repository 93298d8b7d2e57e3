/** Runs one test together with others, and holds each verdict against the earlier ones. */

import { describeExit, nameOf } from "./describe.ts";
import type { Trial } from "./finding.ts";
import { BisectError } from "./obstacle.ts";
import { type CommandRun, isSameTest, type Result, type RunTests } from "./run.ts";

export type OnTrial = (run: CommandRun, trial: Trial) => void;

/** The same tests gave two verdicts. */
export class Contradiction extends Error {
  readonly trials: Trials;

  constructor(trials: Trials) {
    super();
    this.trials = trials;
  }
}

export class Trials {
  readonly victim: Result;
  /** Set by the first trial. */
  latest!: CommandRun;
  readonly #runTests: RunTests;
  readonly #onTrial: OnTrial;
  readonly #verdicts = new Map<string, boolean>();

  constructor(victim: Result, runTests: RunTests, onTrial: OnTrial) {
    this.victim = victim;
    this.#runTests = runTests;
    this.#onTrial = onTrial;
  }

  async failsWith(others: Result[]): Promise<boolean> {
    const { victim } = this;
    const ids = [...others, victim].map(({ id }) => id);
    const run = this.latest = await this.#runTests(ids);
    const own = run.results.filter((result) => isSameTest(result, victim));
    if (own.length === 0) {
      throw new BisectError(
        `The test command ended with no result for ${nameOf(victim)}. Look for a crash, for a ` +
          `flag such as --fail-fast or --bail, or for a name that changes from run to run.` +
          `\n\n${describeExit(run)}`,
      );
    }
    const failed = own.some(({ status }) => status === "failed");
    const before = this.#verdicts.get(String(ids));
    this.#verdicts.set(String(ids), failed);
    this.#onTrial(run, { victim, others: others.length, failed, isRepeat: before !== undefined });
    if (before === !failed) throw new Contradiction(this);
    return failed;
  }
}
