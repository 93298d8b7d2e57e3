/**
 * Chooses the order of parked callers for each run of a search.
 *
 * Most races need one task to stand still at one point while another runs far ahead, and an even
 * draw at each turn almost never does that. So tasks get priorities, and a task loses its priority at
 * a chosen point, as in PCT (Burckhardt and others, 2010). Where PCT draws those points, this search
 * first goes through the points that it has seen, so that none is missed by chance.
 */

import type { ParkedCaller } from "../../core/parked_callers.ts";
import type { Chooser } from "../../core/simulator.ts";
import { Rng } from "../../fixtures/rng.ts";
import { seededWords } from "../../fixtures/words.ts";

/** One parking of one task, both counted from 1. */
type ParkPoint = readonly [task: number, call: number];

interface OrderStrategy {
  /** `priority`: the same task goes on for as long as it can. `in turn`: the ordinary order. */
  base: "priority" | "in turn" | "even";
  /** At each of these, the task drops below all others. The first one's task starts at the top. */
  drops: ParkPoint[];
}

/** The share of the runs that each strategy gets. */
const CYCLE = [
  ...["sweep", "sweep in turn", "sweep", "several", "sweep"],
  ...["even", "sweep", "several", "sweep", "sweep in turn"],
] as const;

/** A task that others may be spinning for is let go on after this many turns more than a whole run has. */
const SPARE_TURNS = 20;

export function longestWaitIn(callsByTask: readonly number[]): number {
  return callsByTask.reduce((sum, calls) => sum + calls, SPARE_TURNS);
}

export class OrderSearch {
  readonly #seed: number;
  readonly #name: string;
  /** For each task, the most times that it was parked in a run. */
  readonly #calls: number[] = [];
  readonly #sweeps: Partial<Record<OrderStrategy["base"], ParkPoint[]>> = {};
  #count = 0;

  constructor(seed: number, name: string) {
    this.#seed = seed;
    this.#name = name;
  }

  /** Takes how often each task was parked in a run in which none was held back for long. */
  learn(callsByTask: readonly number[]): void {
    callsByTask.forEach((calls, task) =>
      this.#calls[task] = Math.max(this.#calls[task] ?? 0, calls)
    );
  }

  /** The next order. Each chooser that the result makes gives the same one. */
  next(): { newChooser(): Chooser; isFair: boolean } {
    const number = this.#count++;
    const newRng = (use: string): Rng =>
      new Rng(seededWords(this.#seed, `${this.#name}\0${use} ${number}`), false);
    const strategy = this.#strategy(CYCLE[number % CYCLE.length], newRng);
    const longestWait = longestWaitIn(this.#calls);
    return {
      newChooser: () => chooserFor(strategy, () => newRng("turns"), longestWait),
      isFair: strategy.base === "even",
    };
  }

  #strategy(kind: (typeof CYCLE)[number], newRng: (use: string) => Rng): OrderStrategy {
    if (kind === "even" || this.#calls.length < 2) return { base: "even", drops: [] };
    if (kind !== "several") {
      const base = kind === "sweep" ? "priority" : "in turn";
      const point = (this.#sweeps[base] ??= this.#sweepOrder(newRng("sweep"))).pop();
      if (point) return { base, drops: [point] };
    }
    const rng = newRng("points");
    // The task first, so that the few points of a short task are not drowned by those of a long one.
    const draw = (): ParkPoint => {
      const task = rng.below(this.#calls.length);
      return [task + 1, rng.between(1, this.#calls[task])];
    };
    const drops = Array.from({ length: rng.pick([1, 2, 2, 2, 3, 3, 4]) }, draw);
    return { base: rng.oneIn(4) ? "in turn" : "priority", drops };
  }

  /**
   * Every point, the first to try last. Tasks take turns, and every second point of a task comes
   * before the others, since a reply and the call after it are nearly the same point.
   */
  #sweepOrder(rng: Rng): ParkPoint[] {
    const ranked = this.#calls.flatMap((calls, task) => {
      const keys = Array.from(
        { length: calls },
        (_, at) => [at + 1, (at + 1) % 2 + rng.below(1e6) / 1e6],
      );
      return keys.sort((a, b) => a[1] - b[1]).map(([call], rank) => ({
        task: task + 1,
        call,
        rank,
      }));
    });
    return ranked.sort((a, b) => b.rank - a.rank).map(({ task, call }) => [task, call]);
  }
}

function chooserFor(
  { base, drops }: OrderStrategy,
  newRng: () => Rng,
  longestWait: number,
): Chooser {
  let rng: Rng | undefined;
  const priorities = new Map<number, number>();
  const waits = new WeakMap<ParkedCaller, number>();
  let lowest = 0;

  const priorityOf = (caller: ParkedCaller): number => {
    const task = caller.task.number!;
    if (!priorities.has(task)) {
      const own = task === drops[0]?.[0] ? 3 : 1 + rng!.below(1e6) / 1e6;
      priorities.set(task, base === "priority" ? own : 1);
    }
    if (!waits.has(caller)) {
      waits.set(caller, 0);
      if (drops.some((point) => point[0] === task && point[1] === caller.call)) {
        priorities.set(task, --lowest);
      }
    }
    return priorities.get(task)!;
  };

  return (parked) => {
    rng ??= newRng();
    if (base === "even") return rng.below(parked.length);
    const ranks = parked.map(priorityOf);
    const isStarved = waits.get(parked[0])! >= longestWait;
    const chosen = isStarved ? 0 : ranks.indexOf(Math.max(...ranks));
    if (isStarved) priorities.set(parked[0].task.number!, Math.max(...ranks) + 1);
    for (const caller of parked.slice(0, chosen)) waits.set(caller, waits.get(caller)! + 1);
    return chosen;
  };
}
