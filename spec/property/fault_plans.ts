/**
 * Chooses the faults for each run of a search: first the sweep, which gives every call of a run
 * without faults every kind of fault, and then runs with several faults or with other choices too.
 */

import type { CallId, PlannedFault, SeenCall, Simulator } from "../../core/simulator.ts";
import type { Rng } from "../../fixtures/rng.ts";

/** A run with faults, to which one more could be added. */
interface FaultedRun {
  faults: readonly PlannedFault[];
  /** The calls after its last fault. */
  later: readonly SeenCall[];
  /** The same for runs in which the code went on in the same way. */
  path: string;
  /** The further faults that have not been tried, once one has been asked for. */
  untried?: PlannedFault[];
}

/** Bounds the memory of a long search. */
const MOST_RUNS_KEPT = 2_000;
const MOST_CALLS_KEPT = 10_000;

/** Of this many random candidates for a further fault, the one that is least like the past is taken. */
const CANDIDATES = 12;

export function keyOf({ target, number }: CallId): string {
  return `${target} ${number}`;
}

export class FaultPlans {
  /** Every call that any run has made, in the order of first sight. */
  readonly known: Map<string, SeenCall> = new Map();
  /** The calls that are made without any fault. */
  readonly swept: Set<string> = new Set();
  readonly #most: number;
  readonly #rng: Rng;
  readonly #singles: PlannedFault[] = [];
  readonly #outages: PlannedFault[] = [];
  readonly #taken = { singles: 0, outages: 0 };
  readonly #extendable: FaultedRun[] = [];
  readonly #tried = new Map<string, number>();
  #latestCalls: readonly SeenCall[] = [];

  constructor(most: number, rng: Rng) {
    this.#most = most;
    this.#rng = rng;
  }

  get sweepSize(): number {
    return this.#singles.length + this.#outages.length;
  }

  /** Takes note of a run. With `isOfSweep`, its calls up to the first fault join the sweep. */
  learn({ calls, callsAtFault, injected }: Simulator, isOfSweep: boolean): void {
    for (const [index, call] of calls.entries()) {
      const key = keyOf(call);
      const joins = isOfSweep && index < (callsAtFault.first ?? Infinity) && !this.swept.has(key);
      if (!this.known.has(key) && (joins || this.known.size < MOST_CALLS_KEPT)) {
        this.known.set(key, call);
      }
      if (!joins) continue;
      this.swept.add(key);
      this.#singles.push(...faultsOn(call, false));
      this.#outages.push(...faultsOn(call, true));
    }
    if (calls.length > 0) this.#latestCalls = calls;
    const faults = injected.flatMap(({ planned }) => planned ?? []);
    const later = calls.slice(callsAtFault.last);
    if (faults.length === 0 || faults.length >= this.#most || later.length === 0) return;
    const path = [...faults, "then", ...later].map((call) =>
      typeof call === "string" ? call : keyOf(call)
    ).join();
    const runs = this.#extendable;
    runs[runs.length < MOST_RUNS_KEPT ? runs.length : this.#rng.below(runs.length)] = {
      faults,
      later,
      path,
    };
  }

  /** The next fault of the sweep. Single faults come before outages, and early calls before late ones. */
  nextOfSweep(): PlannedFault | undefined {
    const taken = this.#taken;
    if (taken.singles < this.#singles.length) return this.#singles[taken.singles++];
    return taken.outages < this.#outages.length ? this.#outages[taken.outages++] : undefined;
  }

  /** The faults of an earlier run with one more. Undefined once every such plan has been tried. */
  nextExtension(): PlannedFault[] | undefined {
    const [runs, rng] = [this.#extendable, this.#rng];
    if (runs.length === 0) return undefined;
    const candidates = Array.from({ length: CANDIDATES }, () => {
      const place = rng.below(runs.length);
      const run = runs[place];
      run.untried ??= run.later.flatMap((
        call,
      ) => [...faultsOn(call, false), ...faultsOn(call, true)]);
      const at = rng.below(run.untried.length);
      const fault = run.untried[at];
      const likeness = `${run.path} ${keyOf(fault)} ${fault.kind} ${fault.isOutage}`;
      // Calls that only a fault brings about are the least tested code, and fewer faults are likelier.
      const cost = (this.#tried.get(likeness) ?? 0) * 4 + Number(this.swept.has(keyOf(fault))) * 2 +
        Number(fault.isOutage) + run.faults.length;
      return { place, run, at, likeness, cost };
    });
    const { place, run, at, likeness } = candidates.reduce((a, b) => b.cost < a.cost ? b : a);
    if (this.#tried.size > MOST_CALLS_KEPT) this.#tried.clear();
    this.#tried.set(likeness, (this.#tried.get(likeness) ?? 0) + 1);
    const [fault] = run.untried!.splice(at, 1);
    if (run.untried!.length === 0) runs.splice(place, 1);
    return [...run.faults, fault];
  }

  /** For a run whose values or order are new too. A quarter of them have no fault. */
  nextAtRandom(): PlannedFault[] {
    const rng = this.#rng;
    if (this.known.size === 0 || rng.oneIn(4)) return [];
    const extension = this.#most > 1 && rng.oneIn(2) ? this.nextExtension() : undefined;
    if (extension) return extension;
    const { target, number, kinds } = rng.pick(this.#latestCalls);
    return [{ target, number, kind: rng.pick(kinds), isOutage: rng.oneIn(4) }];
  }
}

function faultsOn({ target, number, kinds }: SeenCall, isOutage: boolean): PlannedFault[] {
  return kinds.map((kind) => ({ target, number, kind, isOutage }));
}
