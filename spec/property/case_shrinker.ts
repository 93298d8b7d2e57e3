/** Looks for the smallest case that fails as a run did: its values, its faults and its order. */

import { type CallId, FAULT_KINDS } from "../../core/simulator.ts";
import { scriptedSource } from "../../fixtures/cases/scripted_source.ts";
import { tokenOf } from "../../fixtures/cases/stored_case.ts";
import {
  Playback,
  type Recorder,
  recording,
  shrink,
  type Shrunk,
} from "../../fixtures/shrink/mod.ts";
import { type Case, caseOf, isChoice, nodesOf } from "../../fixtures/shrink/tree.ts";
import type { Source } from "../../fixtures/source.ts";
import { now } from "../../internal/timers.ts";
import { runAttempt } from "../run/attempt/run_attempt.ts";
import type { RunChoices, RunningTest } from "../run/attempt/inputs.ts";
import type { Verdict } from "../run/verdict.ts";
import {
  drawScenario,
  planOf,
  type Scenario,
  scenarioOf,
  type ScenarioSpace,
  sectionsOf,
  sourceWith,
} from "./scenario.ts";
import { longestWaitIn } from "./orders.ts";
import { signatureOf } from "./signature.ts";
import { untilReproduced } from "./verdicts.ts";

const SHRINK_TRIALS = 5_000;
const SHRINK_MS = 10_000;

/** How many orders with a single switch are tried in place of one with several. */
const SINGLE_SWITCH_TRIALS = 400;

interface SmallestCase {
  best: Verdict;
  isSmaller: boolean;
  token: string | undefined;
  trials: number;
  finished: boolean;
}

/** The scenario of a run is the first choices of its source, so one shrinker serves both. */
export class CaseShrinker {
  readonly #running: RunningTest;
  readonly #space: ScenarioSpace;
  readonly #first: Verdict;
  readonly #choices: RunChoices;
  readonly #wanted: string;
  readonly #until: number;
  #trials = 0;
  /** Whether a limit left some orders with a single switch untried. */
  #hasSkippedOrders = false;
  /** Set if the failure needs the ids of its first run. Otherwise each trial gets new ones. */
  #randomSeeds: RunChoices["randomSeeds"];

  /** `calls` are those that can be faulted, the earliest first. */
  constructor(running: RunningTest, calls: readonly CallId[], first: Verdict, choices: RunChoices) {
    this.#running = running;
    const { kinds = FAULT_KINDS } = running.planned.options.faults ?? {};
    this.#space = {
      calls,
      kinds: FAULT_KINDS.filter((kind) => kinds.includes(kind)),
      longestWait: longestWaitIn(first.parksByTask ?? []),
    };
    this.#first = first;
    this.#choices = choices;
    this.#wanted = signatureOf(first.failures[0], running.planned.test);
    this.#until = running.planned.settings.shrinks === undefined ? now() + SHRINK_MS : Infinity;
  }

  /** Undefined if the failure does not come again. */
  async run(): Promise<SmallestCase | undefined> {
    const { simulator, randomSeeds } = this.#first;
    const isReordered = this.#running.planned.options.races !== undefined;
    const scenario = simulator && scenarioOf(simulator, isReordered);
    // Only now are the choices recorded, which spares every run that passes the cost.
    let start = await this.#record(scenario, () => this.#choices.newSource());
    if (!start && randomSeeds) {
      this.#randomSeeds = randomSeeds;
      start = await this.#record(scenario, () => this.#choices.newSource());
    }
    if (!start) return undefined;

    let shrunk = await this.#shrink(start, scenario);
    const isSmaller = shrunk.best !== start.verdict;
    const single = scenario && shrunk.finished && await this.#withSingleSwitch(shrunk);
    if (single) shrunk = await this.#shrink(single, single.scenario);

    const best = shrunk.best!;
    const sections = {
      ...best.simulator && sectionsOf(scenarioOf(best.simulator, isReordered)),
      randomSeeds: best.randomSeeds,
    };
    const token = tokenOf(scenario ? withoutScenario(shrunk.smallest) : shrunk.smallest, sections);
    return {
      best,
      isSmaller: isSmaller || Boolean(single),
      token,
      trials: this.#trials,
      finished: shrunk.finished && !this.#hasSkippedOrders,
    };
  }

  #failsAlike = ({ failures: [failure] }: Verdict): boolean =>
    failure !== undefined && signatureOf(failure, this.#running.planned.test) === this.#wanted;

  #attempt(
    source: Source,
    like: Scenario | undefined,
    newChooser?: RunChoices["newChooser"],
  ): Promise<Verdict> {
    const scenario = like && drawScenario(source, this.#space, like);
    return runAttempt(this.#running, {
      newSource: () => source,
      newChooser,
      newPlan: scenario && (() => planOf(scenario, this.#running.planned.options)),
      randomSeeds: this.#randomSeeds,
      showsDraws: true,
    });
  }

  async #record(
    scenario: Scenario | undefined,
    newSource: () => Source,
  ): Promise<RecordedFailure | undefined> {
    let recorder!: Recorder;
    const verdict = await untilReproduced(() => {
      const values = newSource();
      recorder = recording(
        scenario ? sourceWith(scenario, this.#space, values) : values,
      );
      return this.#attempt(recorder, scenario, this.#choices.newChooser);
    }, this.#failsAlike);
    return this.#failsAlike(verdict) ? { recorder, verdict, scenario } : undefined;
  }

  #isOver(): boolean {
    return now() > this.#until || this.#running.file.interruptedBy !== undefined;
  }

  get #trialsLeft(): number {
    return (this.#running.planned.settings.shrinks ?? SHRINK_TRIALS) - this.#trials;
  }

  async #shrink(
    { recorder, verdict }: RecordedFailure,
    like: Scenario | undefined,
  ): Promise<Shrunk<Verdict>> {
    const trial = async (source: Source): Promise<Verdict | undefined> => {
      if (!await this.#running.file.mayContinue()) return undefined;
      const tried = await this.#attempt(source, like);
      return this.#failsAlike(tried) ? tried : undefined;
    };
    const shrunk = await shrink(recorder, trial, {
      trials: this.#trialsLeft,
      stop: () => this.#isOver(),
    });
    this.#trials += shrunk.trials;
    return { ...shrunk, best: shrunk.best ?? verdict };
  }

  /** No edit of one switch at a time leads from two that need each other to one elsewhere. */
  async #withSingleSwitch(
    { best, smallest }: Shrunk<Verdict>,
  ): Promise<RecordedFailure | undefined> {
    const { faults, holdBacks = [] } = scenarioOf(best!.simulator!, true);
    if (holdBacks.length < 2) return undefined;
    const { root } = withoutScenario(smallest);
    const { isExploring = false } = this.#choices.newSource();
    const values = (): Source => scriptedSource(new Playback(root, isExploring));
    const points = best!.parksByTask!.flatMap((calls, task) =>
      Array.from({ length: calls }, (_, call) => ({ task: task + 1, call: call + 1 }))
    );
    const lengths = [this.#space.longestWait, ...points.map((_, index) => index + 1)];
    let left = Math.min(SINGLE_SWITCH_TRIALS, this.#trialsLeft);
    for (const turns of lengths) {
      for (const point of points) {
        if (left-- <= 0 || this.#isOver() || !await this.#running.file.mayContinue()) {
          this.#hasSkippedOrders = true;
          return undefined;
        }
        this.#trials++;
        const scenario = { faults, holdBacks: [{ ...point, turns }] };
        const failure = await this.#record(scenario, values);
        if (failure) return failure;
      }
    }
  }
}

interface RecordedFailure {
  recorder: Recorder;
  verdict: Verdict;
  scenario: Scenario | undefined;
}

/** The choices of the values alone. */
function withoutScenario({ root, size }: Case): Case {
  const own = nodesOf(root.children.slice(0, 2)).filter(isChoice).length;
  return caseOf({ ...root, children: root.children.slice(2) }, size - own);
}
