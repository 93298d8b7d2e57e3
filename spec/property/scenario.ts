/**
 * The faults and the order of one run, as plain data. They are written as choices of a `Source`, so
 * that the shrinker makes them fewer and earlier as it does any list, and as sections of a token.
 */

import {
  type CallId,
  chooserOf,
  FAULT_KINDS,
  type FaultKind,
  type HoldBack,
  OUTAGE_CALLS,
  type PlannedFault,
  type Simulator,
  type SimulatorPlan,
} from "../../core/simulator.ts";
import type { CaseSections } from "../../fixtures/cases/token.ts";
import { grouped, type Source } from "../../fixtures/source.ts";
import { plural } from "../../internal/printable.ts";
import type { ResolvedOptions } from "../plan/planned.ts";
import { keyOf } from "./fault_plans.ts";

export interface Scenario {
  faults: readonly PlannedFault[];
  /** Undefined where calls are not reordered. */
  holdBacks: readonly HoldBack[] | undefined;
}

/** Above any count of tasks, calls or turns that a test could reach before its timeout. */
const MOST_TURNS = 1_000_000;

/** What a run really had, which may be less than was planned. */
export function scenarioOf({ injected, holdBacks }: Simulator, isReordered: boolean): Scenario {
  const faults = injected.flatMap(({ planned }) => planned ?? []);
  return { faults, holdBacks: isReordered ? holdBacks : undefined };
}

export function planOf({ faults, holdBacks }: Scenario, options: ResolvedOptions): SimulatorPlan {
  const { kinds = FAULT_KINDS, except = [] } = options.faults ?? {};
  return { faults, kinds, except, choose: holdBacks && chooserOf(holdBacks) };
}

/** What the choices of a scenario stand for, the simplest first. */
export interface ScenarioSpace {
  calls: readonly CallId[];
  kinds: readonly FaultKind[];
  /** The turns of a hold-back that lasts while any other task can go on. That is the easiest to read. */
  longestWait: number;
}

/** Reads a scenario, no larger than `like`, from the first two groups of a source. */
export function drawScenario(
  source: Source,
  { calls, kinds, longestWait }: ScenarioSpace,
  like: Scenario,
): Scenario {
  const list = <T>(most: number, draw: () => T): T[] =>
    grouped(
      source,
      "list",
      () => Array.from({ length: source.integer(0, most) }, () => grouped(source, "value", draw)),
    );
  const faults = list(like.faults.length, () => {
    const isOutage = source.integer(0, 1) === 1;
    const { target, number } = calls[source.integer(0, calls.length - 1)];
    return { target, number, isOutage, kind: kinds[source.integer(0, kinds.length - 1)] };
  });
  const holdBacks = list(like.holdBacks?.length ?? 0, () => {
    const turns = source.integer(0, MOST_TURNS) || longestWait;
    const [task, call] = [source.integer(1, MOST_TURNS), source.integer(1, MOST_TURNS)];
    return { task, call, turns };
  });
  return { faults, holdBacks: like.holdBacks && holdBacks };
}

/** A source from which `drawScenario` reads this scenario, and which then goes on as `rest`. */
export function sourceWith(
  { faults, holdBacks = [] }: Scenario,
  { calls, kinds, longestWait }: ScenarioSpace,
  rest: Source,
): Source {
  const places = calls.map(keyOf);
  const script = [
    faults.length,
    ...faults.flatMap((
      fault,
    ) => [Number(fault.isOutage), places.indexOf(keyOf(fault)), kinds.indexOf(fault.kind)]),
    holdBacks.length,
    ...holdBacks.flatMap((
      { task, call, turns },
    ) => [turns === longestWait ? 0 : turns, task, call]),
  ].reverse();
  let ownGroups = 0;
  return {
    isExploring: rest.isExploring,
    integer: (min, max, bias) => script.pop() ?? rest.integer(min, max, bias),
    bigint: (min, max) => rest.bigint(min, max),
    float: (min, max) => rest.float(min, max),
    sample: rest.sample?.bind(rest),
    open: (kind, alphabet) => script.length > 0 ? void ownGroups++ : rest.open(kind, alphabet),
    close: () => ownGroups > 0 ? void ownGroups-- : rest.close(),
  };
}

export function sectionsOf({ faults, holdBacks }: Scenario): CaseSections {
  return {
    faults: faults.flatMap(({ target, number, kind, isOutage }) => [
      target,
      number,
      FAULT_KINDS.indexOf(kind) * 2 + Number(isOutage),
    ]),
    holdBacks: holdBacks?.flatMap(({ task, call, turns }) => [task, call, turns]),
  };
}

/** Undefined for a case that was found without `faults` and `races`. */
export function scenarioIn({ faults, holdBacks }: CaseSections): Scenario | undefined {
  const triples = (items: readonly number[]): number[][] =>
    Array.from(
      { length: Math.floor(items.length / 3) },
      (_, at) => items.slice(3 * at, 3 * at + 3),
    );
  return faults && {
    faults: triples(faults).map(([target, number, code]) => (
      { target, number, kind: FAULT_KINDS[code >> 1], isOutage: code % 2 === 1 }
    )),
    holdBacks: holdBacks &&
      triples(holdBacks).map(([task, call, turns]) => ({ task, call, turns })),
  };
}

const FAULT_PHRASES: Record<FaultKind, (call: string) => string> = {
  refused: (call) => `${call} was refused`,
  lost: (call) => `the reply to ${call} was lost`,
  slow: (call) => `the reply to ${call} took ten minutes`,
  cut: (call) => `the reply to ${call} broke off`,
  unavailable: (call) => `${call} got a proxy's 503 page`,
  throttled: (call) => `${call} got a 429`,
  error: (call) => `${call} was carried out, and got a 500`,
  point: (call) => `the fault point ${call} was chosen`,
};

const MOST_DESCRIBED = 3;

/** The end of a sentence about a run, as in ", with 1 fault: the reply to POST /charges was lost". */
export function describeScenario(
  simulator: Simulator | undefined,
  options: ResolvedOptions,
): string {
  if (!simulator) return "";
  const { injected, holdBacks } = simulator;
  const faults = injected.flatMap(({ target, planned }) => {
    if (!planned) return [];
    const call = planned.number > 1 ? `${target} (call ${planned.number})` : target;
    const outage = planned.isOutage
      ? `, as an outage that hits the next ${OUTAGE_CALLS} calls too`
      : "";
    return FAULT_PHRASES[planned.kind](call) + outage;
  });
  const switches = holdBacks.map(({ task, waitingFor }) =>
    `task ${task} was held back before ${waitingFor}`
  );
  const counts = [
    faults.length > 0 && plural(faults.length, "fault"),
    switches.length > 0 && `${switches.length} switch${switches.length > 1 ? "es" : ""} of order`,
  ].filter(Boolean);
  if (counts.length === 0) {
    const none = [options.faults && "with no fault", options.races && "in the ordinary order"];
    return none.filter(Boolean).map((text) => `, ${text}`).join("");
  }
  const all = [...faults, ...switches];
  const more = all.length > MOST_DESCRIBED ? `; and ${all.length - MOST_DESCRIBED} more` : "";
  return `, with ${counts.join(" and ")}: ${all.slice(0, MOST_DESCRIBED).join("; ")}${more}`;
}
