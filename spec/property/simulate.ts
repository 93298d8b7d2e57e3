/** Tests a stateful system with a drawn sequence of actions. */

import { AssertionError } from "../../assert/assertion_error.ts";
import { inStep } from "../../core/timeline.ts";
import { sourceOf } from "../../fixtures/random.ts";
import { grouped } from "../../fixtures/source.ts";
import { captureSite } from "../../internal/call_site.ts";
import { isGenerator } from "../../internal/functions.ts";
import { show } from "../../internal/values/inspect.ts";
import { isObject, isThenable } from "../../internal/values/kinds.ts";
import type { Body, TestCase } from "../spec_types.ts";
import { type ApiCall, misuse } from "../declare/misuse.ts";
import { readerOf } from "../declare/reader.ts";
import { findOptionProblem, wholeNumber } from "../options.ts";
import type { View } from "../run/attempt/view.ts";

/** The actions, the invariant and the limits of a model-based test with `simulate`. */
export interface Simulation {
  /**
   * The actions by name, the simplest first. One with `when` is only drawn while that is true. What
   * each logs or calls belongs to its step on the timeline.
   */
  actions: {
    readonly [name: string]:
      | ((t: TestCase) => unknown)
      | { when?(t: TestCase): boolean; run(t: TestCase): unknown };
  };
  /** Checks what must always hold. It runs after each step, or each round of overlapping ones. */
  check?(t: TestCase): unknown;
  /** The most steps of one run. 50 by default. */
  steps?: number;
  /** The most steps that overlap. 1 by default. */
  concurrency?: number;
}

interface Action {
  name: string;
  when?(t: TestCase): unknown;
  run: Body;
}

const WAITS = Symbol("waits");

const DEFAULT_STEPS = 50;
const MOST_STEPS = 100_000;
const MOST_OVERLAPPING = 1_000;

/** A length is the greatest of this many draws, since a long run holds all its shorter ones. */
const LENGTH_DRAWS = 4;

/**
 * Model-based testing of a stateful system. Draws steps from `actions` with `t.random`, runs them,
 * and calls `check` after each. Under `explore` a failure shrinks to the fewest steps, which the
 * timeline lists with what each logged.
 *
 * @example
 * ```ts
 * import { simulate, spec } from "@testcase/testcase";
 *
 * spec("a stack", (s) => {
 *   s.it("counts its items", { explore: 50 }, async (t) => {
 *     const stack: number[] = [];
 *     let count = 0;
 *     await simulate(t, {
 *       actions: {
 *         push: (t) => (stack.push(t.random.int()), count++),
 *         pop: { when: () => count > 0, run: () => (stack.pop(), count--) },
 *       },
 *       check: (t) => t.must.length(stack, count),
 *     });
 *   });
 * });
 * ```
 */
export function simulate(t: TestCase, simulation: Simulation): Promise<void> {
  const view = readerOf(t, "simulate()") as View;
  view.attempt.requireRunning("simulate() was called");
  const call = { name: "simulate", site: captureSite(simulate) };
  const problem = findOptionProblem(simulation, {
    actions: [ACTIONS, (value) => isObject(value) && !Array.isArray(value)],
    check: ["a function", isCallback],
    steps: wholeNumber(1, MOST_STEPS),
    concurrency: wholeNumber(1, MOST_OVERLAPPING),
  });
  if (problem) throw misuse(call, problem);
  const actions = actionsOf(call, simulation.actions ?? {});
  return view.tracker("")("simulate", runRounds(call, t, view, actions, simulation));
}

const ACTIONS = "a record of functions, or of { when, run }";

function isCallback(value: unknown): boolean {
  return typeof value === "function" && !isGenerator(value);
}

function actionsOf(call: ApiCall, given: Simulation["actions"]): Action[] {
  const actions = Object.entries(given).map(([name, action]) => {
    const { when, run, ...rest } = typeof action === "function"
      ? { when: undefined, run: action }
      : { ...action };
    if (isCallback(run) && (when === undefined || isCallback(when)) && !Object.keys(rest).length) {
      return { name, when, run };
    }
    throw misuse(call, `needs "actions" to be ${ACTIONS}, but "${name}" is ${show(action, 100)}.`);
  });
  if (actions.length === 0) throw misuse(call, `needs at least one of "actions".`);
  return actions;
}

/**
 * The choices are a list of rounds. Each round holds the list of its steps, and then whatever they
 * draw after their first `await`. So the shrinker can delete a round or a step with all its draws.
 */
async function runRounds(
  call: ApiCall,
  t: TestCase,
  view: View,
  actions: Action[],
  { check, steps = DEFAULT_STEPS, concurrency = 1 }: Simulation,
): Promise<void> {
  const { attempt, callSignal } = view;
  const source = sourceOf(attempt.random);
  /** How many steps have started, the first of this round, and how many of this round are waiting. */
  let [count, firstOfRound, waiting] = [0, 1, 0];
  const errors: unknown[] = [];
  if (concurrency > 1) attempt.haveStepsOverlapped ??= false;

  const isPossible = ({ name, when }: Action): boolean => {
    const answer = when ? when(t) : true;
    if (!isThenable(answer)) return Boolean(answer);
    throw misuse(call, `needs "when" of "${name}" to answer at once, but it gave a promise.`);
  };

  /** A promise that is already settled wins the race, so its step never waited. */
  const noteIfWaiting = (result: PromiseLike<unknown>): void =>
    void Promise.race([result, WAITS]).then((winner) => {
      if (winner === WAITS && ++waiting > 1) attempt.haveStepsOverlapped = true;
    }, () => {});

  /** Starts a step, unless no action is possible. */
  const start = (): Promise<unknown> | undefined => {
    const possible = actions.filter(isPossible);
    if (possible.length === 0) return undefined;
    // Among all actions, so that a choice keeps its meaning when other steps are deleted.
    const index = source.integer(0, actions.length - 1);
    const { name, run } = possible.includes(actions[index])
      ? actions[index]
      : possible[index % possible.length];
    const [number, first] = [++count, firstOfRound];
    const others = number - first === 1 ? `step ${first}` : `steps ${first} to ${number - 1}`;
    return inStep(number, async () => {
      const describe = (): string => number > first ? `${name} (overlaps ${others})` : name;
      attempt.evidence.timeline.add({ describe }, "written");
      const result = run(t);
      if (concurrency > 1 && result instanceof Promise) noteIfWaiting(result);
      await result;
    });
  };

  const runRound = (): Promise<unknown> => {
    const started: Promise<unknown>[] = [];
    [firstOfRound, waiting] = [count + 1, 0];
    grouped(source, "list", () => {
      const size = source.integer(1, concurrency, 2);
      while (started.length < size && count < steps) {
        const step = grouped(source, "value", start);
        if (!step) break;
        step.catch((error) => errors.push(error));
        started.push(step);
      }
    });
    return Promise.all(started);
  };

  source.open("list");
  try {
    for (let rounds = source.integer(1, steps, LENGTH_DRAWS); rounds > 0; rounds--) {
      const before = count;
      source.open("value");
      try {
        await runRound();
        if (count === before || callSignal.aborted) break;
        const holds = await check?.(t);
        if (typeof holds === "boolean") attempt.checks.hasRun = true;
        if (holds === false && !attempt.lifetime.failed) {
          throw new AssertionError(`"check" of simulate() returned false.`);
        }
      } finally {
        source.close();
      }
      // A failure of `t.should` lets the test go on, but later steps would only hide its cause.
      if (count === steps || attempt.lifetime.failed || callSignal.aborted) break;
    }
  } catch (thrown) {
    // Only one error can be thrown. Waiting for the other steps could hang, on a lock that it held.
    const report = (): void => errors.forEach((error) => error !== thrown && view.fail(error));
    if (concurrency > 1 && !attempt.lifetime.ended) {
      attempt.lifetime.push({ label: "simulate", call: report });
    }
    throw thrown;
  } finally {
    source.close();
  }
  if (count === 0) {
    throw misuse(call, `made no step, since every "when" was false. Let one action start it.`);
  }
}
