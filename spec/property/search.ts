/** Gives each run of a search its choices: values, faults and an order. */

import type { PlannedFault, SeenCall, Simulator } from "../../core/simulator.ts";
import { evenRuns, exploringRuns, type Runs } from "../../fixtures/explore/mod.ts";
import { Rng } from "../../fixtures/rng.ts";
import { seededWords } from "../../fixtures/words.ts";
import { now } from "../../internal/timers.ts";
import { MOST_RUNS } from "../options.ts";
import type { PlannedTest, ResolvedOptions } from "../plan/planned.ts";
import type { RunChoices } from "../run/attempt/inputs.ts";
import type { Verdict } from "../run/verdict.ts";
import { FaultPlans } from "./fault_plans.ts";
import { OrderSearch } from "./orders.ts";
import { planOf } from "./scenario.ts";

const RUNS_OF_RACES = 200;
const RUNS_AFTER_SWEEP = 1_000;

/** A run with faults or an order lets the event loop turn, so its stray errors come soon after it. */
const RECENT_RUNS = 16;

class ValueChoices implements RunChoices {
  readonly #values: Runs;
  readonly #run: number;

  constructor(values: Runs, run: number) {
    this.#values = values;
    this.#run = run;
  }

  newSource(): ReturnType<Runs> {
    return this.#values(this.#run);
  }
}

export class Search {
  readonly faults: FaultPlans | undefined;
  /** How many runs have been given their choices. */
  count = 0;
  readonly #options: ResolvedOptions;
  readonly #values: Runs;
  readonly #orders: OrderSearch;
  /** The number of runs, or with `faults` of those after the sweep. */
  readonly #budget: number;
  /** Whether runs differ in more than their faults. */
  readonly #varies: boolean;
  /** The real time at which a timed search ends. */
  readonly #until: number | undefined;
  /** The choices of the latest runs with faults or an order. Others follow from their number. */
  readonly #recent: RunChoices[] = [];
  #afterSweep = 0;
  #isInSweep = true;
  #isOrderFair = true;
  #hasParked = false;
  /** The calls that runs after the first have made before their first fault. */
  #reference: { calls: SeenCall[]; isWhole: boolean } = { calls: [], isWhole: false };

  constructor({ test, options, seed, settings }: PlannedTest) {
    const { explore, runs, faults, races } = this.#options = options;
    this.#values = (explore ? exploringRuns : evenRuns)(seed, test.fullName);
    this.#orders = new OrderSearch(seed, test.fullName);
    this.faults = faults &&
      new FaultPlans(faults.most, new Rng(seededWords(seed, `${test.fullName}\0faults`), false));
    this.#varies = Boolean(explore ?? runs ?? races);
    const usual = faults ? (this.#varies || faults.most > 1 ? RUNS_AFTER_SWEEP : 0) : RUNS_OF_RACES;
    const budget = explore ?? runs ?? usual;
    const isTimed = settings.exploreMs !== undefined && budget > 0 &&
      Boolean(explore ?? races ?? faults);
    this.#until = isTimed ? now() + settings.exploreMs! : undefined;
    this.#budget = isTimed ? Infinity : budget;
  }

  /** How many runs it will make, as far as is known now. Undefined for a timed search. */
  get total(): number | undefined {
    if (this.#budget === Infinity) return undefined;
    return this.faults ? 1 + this.faults.sweepSize + this.#budget : this.#budget;
  }

  /** For a replay line that repeats a timed search up to this run. */
  get exploreSoFar(): number | undefined {
    if (this.#until === undefined) return undefined;
    return Math.min(Math.max(this.faults ? this.#afterSweep : this.count, 1), MOST_RUNS);
  }

  /** The choices of the next run, or undefined when the search is over. */
  next(): RunChoices | undefined {
    const { faults } = this;
    if (this.count === 0) return this.#choices(1, [], false);
    const swept = this.#isInSweep && faults?.nextOfSweep();
    if (swept) return this.#choices(1, [swept], false);
    this.#isInSweep = false;
    const done = faults ? this.#afterSweep : this.count;
    if (done >= this.#budget || (this.#until !== undefined && now() >= this.#until)) {
      return undefined;
    }
    const planned = !faults ? [] : this.#varies ? faults.nextAtRandom() : faults.nextExtension();
    if (!planned) return undefined;
    this.#afterSweep++;
    return this.#choices(this.#varies ? this.#afterSweep + 1 : 1, planned, true);
  }

  /** The choices that a run was given, unless they are no longer known. */
  choicesOf(number: number): RunChoices | undefined {
    const back = this.count - number;
    if (back < this.#recent.length) return this.#recent.at(-1 - back);
    return this.#recent.length < RECENT_RUNS ? new ValueChoices(this.#values, number) : undefined;
  }

  /** Takes note of the latest run. Returns how its calls differed from an earlier run's, if they did. */
  learn({ simulator, parksByTask, hasOverlappedIo }: Verdict): string | undefined {
    if (parksByTask?.length) {
      this.#hasParked = true;
      if (this.#isOrderFair && !simulator?.injected.length) this.#orders.learn(parksByTask);
    }
    if (!simulator || !this.faults) return undefined;
    this.faults.learn(simulator, this.#isInSweep);
    // The first run may fill a module's cache, and real I/O may end in any order.
    return this.#isInSweep && this.count > 1 && !hasOverlappedIo
      ? this.#compare(simulator)
      : undefined;
  }

  #choices(valueRun: number, faults: readonly PlannedFault[], mayReorder: boolean): RunChoices {
    const { explore, races, faults: allowed } = this.#options;
    this.count++;
    const isReordered = mayReorder &&
      (races !== undefined || (explore !== undefined && this.#hasParked));
    const order = isReordered ? this.#orders.next() : undefined;
    this.#isOrderFair = order?.isFair ?? true;
    const choices: RunChoices = new ValueChoices(this.#values, valueRun);
    if (!order && !allowed && !races) return choices;
    if (!races) choices.newChooser = order?.newChooser;
    if (allowed || races) {
      const plan = planOf({ faults, holdBacks: undefined }, this.#options);
      const newChooser = order?.newChooser ?? (() => () => 0);
      choices.newPlan = () => ({ ...plan, choose: races && newChooser() });
    }
    if (this.#recent.push(choices) > RECENT_RUNS) this.#recent.shift();
    return choices;
  }

  #compare({ calls, callsAtFault }: Simulator): string | undefined {
    const own = {
      calls: calls.slice(0, callsAtFault.first),
      isWhole: callsAtFault.first === undefined,
    };
    const earlier = this.#reference;
    const length = Math.max(own.calls.length, earlier.calls.length);
    for (let at = 0; at < length; at++) {
      const [before, now] = [earlier, own].map(({ calls, isWhole }) =>
        calls[at] ?? (isWhole ? null : undefined)
      );
      if (before === undefined || now === undefined || before?.target === now?.target) continue;
      return `call ${at + 1} was ${before?.name ?? "never made"} in one run and ${
        now?.name ?? "never made"
      } in run ${this.count}`;
    }
    if (own.isWhole || own.calls.length > earlier.calls.length) this.#reference = own;
  }
}
