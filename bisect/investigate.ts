/** Decides what to run next, from the first run to the finding. */

import { describeExit, nameOf } from "./describe.ts";
import type { BisectStep, Finding } from "./finding.ts";
import { minimize } from "./minimize.ts";
import { BisectError } from "./obstacle.ts";
import { type CommandRun, distinct, failuresOf, type Result, type RunTests } from "./run.ts";
import { groupsOfSuspects } from "./suspects.ts";
import { Contradiction, type OnTrial, Trials } from "./trials.ts";

/** How often a finding must repeat itself, so that a test that fails by chance gets no one blamed. */
const CONFIRMATIONS = 3;

export interface BisectOptions {
  /** Of the failing test. By default it is the first that passes alone. */
  id?: string;
  /** How many other tests one run can name. */
  mostIds: number;
  onStep(step: BisectStep): void;
}

export async function investigate(runTests: RunTests, options: BisectOptions): Promise<Finding> {
  const whole = await runTests();
  let number = 1;
  options.onStep({ number, run: whole });
  const onTrial: OnTrial = (run, trial) => options.onStep({ number: ++number, run, trial });

  const victims = victimsOf(whole, options.id);
  if (victims.length === 0) return { kind: "nothing fails", run: whole, id: options.id };
  const trials = victims.map((victim) => new Trials(victim, runTests, onTrial));
  try {
    for (const each of trials) {
      if (!await each.failsWith([])) return await findCulprits(each, whole, options.mostIds);
    }
    const [first] = trials;
    for (let round = 0; round < 2 * CONFIRMATIONS; round++) await first.failsWith([]);
    return { kind: "fails alone", run: first.latest, victim: victims[0], others: victims.slice(1) };
  } catch (error) {
    if (!(error instanceof Contradiction)) throw error;
    return { kind: "comes and goes", run: error.trials.latest, victim: error.trials.victim };
  }
}

function victimsOf(whole: CommandRun, wanted: string | undefined): Result[] {
  const isWanted = ({ id }: Result): boolean => wanted === undefined || id === wanted;
  const failures = failuresOf(whole);
  if (failures.length === 0 && whole.status !== 0) {
    throw new BisectError(
      `The test command failed, but none of its specs' tests did, and bisect needs one that ` +
        `fails. Look for a crash, a stray error, a leak, a failed afterAll, or a test that is ` +
        `not in a spec.\n\n${describeExit(whole)}`,
    );
  }
  if (wanted !== undefined && !whole.results.some(isWanted)) {
    throw new BisectError(
      `No test with the id ${wanted} ran. Take the id from the failing test's replay line, and ` +
        `give a command that runs that test.`,
    );
  }
  return distinct(failures.filter(isWanted), ({ id, file }) => id + file);
}

async function findCulprits(trials: Trials, whole: CommandRun, mostIds: number): Promise<Finding> {
  const { victim } = trials;
  for (const suspects of groupsOfSuspects(whole.results, victim, mostIds)) {
    if (!await trials.failsWith(suspects)) continue;
    const culprits = await minimize(suspects, (others) => trials.failsWith(others));
    for (let round = 0; round < CONFIRMATIONS; round++) {
      await trials.failsWith([]);
      await trials.failsWith(culprits);
    }
    return { kind: "culprits", run: trials.latest, victim, culprits };
  }
  const others = new Set(whole.results.map(({ id }) => id)).size - 1;
  // The last group was every test again.
  if (others <= mostIds) return { kind: "comes and goes", run: whole, victim };
  throw new BisectError(
    `${nameOf(victim)} failed among ${others} other tests, but a command has room for ` +
      `${mostIds} ids, and it passed with each such part of them. Either it takes tests that lie ` +
      `far apart, or the failure comes and goes. Give a command that runs fewer files.`,
  );
}
