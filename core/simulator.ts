/**
 * The faults and the order of one run. A call that crosses a network, to a fake service or to a
 * `remote`, asks here whether it is faulted, and under `races` is parked on its way there and back.
 * It is given a plan, and knows nothing of the search that made that. The name is from deterministic
 * simulation testing. The public `simulate`, for model-based tests, is in `spec/property/`.
 */

import { fnv1a } from "../internal/fnv1a.ts";
import { plural } from "../internal/printable.ts";
import { currentContext, isInContext, type TestContext, TestLocal } from "./context.ts";
import { suspendRequestToHandler } from "./io/requests.ts";
import type { ParkedCaller } from "./parked_callers.ts";
import type { Scheduler } from "./scheduler.ts";
import type { Timeline } from "./timeline.ts";

/** In the order in which they are tried. Case tokens store positions in it, so add only at its end. */
export const FAULT_KINDS: readonly FaultKind[] = [
  "refused",
  "lost",
  "slow",
  "cut",
  "unavailable",
  "throttled",
  "error",
  "point",
];

/**
 * A way in which fault injection breaks a call. The option `faults` describes each kind.
 *
 * @internal
 */
export type FaultKind =
  | "refused"
  | "lost"
  | "slow"
  | "cut"
  | "unavailable"
  | "throttled"
  | "error"
  | "point";

/** How long a `slow` reply takes, in virtual milliseconds. */
export const SLOW_MS = 600_000;

/** How many further calls to the same service an outage hits. */
export const OUTAGE_CALLS = 25;

/** Something that can be called and faulted: a route, a method of a `remote`, or a fault point. */
export interface FaultTarget {
  /** As the user knows it: "POST /charges" or "store.save". */
  readonly name: string;
  /** What an outage takes down: an origin, or the name of a `remote`. */
  readonly service: string;
  readonly kinds: readonly FaultKind[];
}

/** Identifies a call across runs: by its target, and by its number among the calls of that target. */
export interface CallId {
  /** The hash of the target's service and name. */
  readonly target: number;
  /** From 1. */
  readonly number: number;
}

/** A call that a run made, and that another run could fault. */
export interface SeenCall extends CallId {
  readonly name: string;
  /** The kinds of fault that the options allow for it. */
  readonly kinds: readonly FaultKind[];
}

export interface PlannedFault extends CallId {
  readonly kind: FaultKind;
  readonly isOutage: boolean;
}

export interface InjectedFault {
  readonly kind: FaultKind;
  readonly target: string;
  /** Undefined for a further call that an outage has hit. */
  readonly planned: PlannedFault | undefined;
}

/**
 * A departure from the ordinary order, which reports call a switch: a parked caller lets others go
 * first for some turns. `task` and `call` are its `task.number` and `call`.
 */
export interface HoldBack {
  readonly task: number;
  readonly call: number;
  readonly turns: number;
}

/** Picks the parked caller that goes on, by its index. */
export type Chooser = (parked: readonly ParkedCaller[]) => number;

export interface SimulatorPlan {
  faults: readonly PlannedFault[];
  /** The kinds that `Simulator#calls` lists. A planned fault of another kind is still injected. */
  kinds: readonly FaultKind[];
  /** The services, routes and methods that are never faulted. */
  except: readonly string[];
  /** Set under `races`. */
  choose?: Chooser;
}

const simulators = new TestLocal<Simulator>();

/** Undefined unless the attempt searches for faults or races, or replays such a case. */
export function simulatorOf(
  context: TestContext | undefined = currentContext(),
): Simulator | undefined {
  return simulators.get(context);
}

export class Simulator {
  /** Only the test's body is faulted and reordered, and not its hooks or its teardown. */
  isInBody = false;
  /** Set by `t.faults.stop()`. */
  isStopped = false;
  /** The calls that could be faulted, in order. */
  readonly calls: SeenCall[] = [];
  /** How many of those had been made when the first fault came, and when the last one did. */
  readonly callsAtFault: { first?: number; last?: number } = {};
  readonly injected: InjectedFault[] = [];
  /** The services, routes and methods that `except` could name. Each adds its own name. */
  readonly names: Set<string> = new Set();
  /** How many calls have crossed a network, whether or not they could be faulted. */
  callCount = 0;
  readonly #plan: SimulatorPlan;
  readonly #timeline: Timeline;
  readonly #counts = new Map<number, number>();
  readonly #outages = new Map<string, { kind: FaultKind; left: number }>();
  readonly #heldBack = new Map<ParkedCaller, { turns: number }>();
  #context!: TestContext;
  #scheduler!: Scheduler;

  constructor(plan: SimulatorPlan, timeline: Timeline) {
    this.#plan = plan;
    this.#timeline = timeline;
  }

  attach(context: TestContext, scheduler: Scheduler): void {
    simulators.set(context, this);
    this.#context = context;
    this.#scheduler = scheduler;
    scheduler.inFlight.stopsTime = true;
    if (this.#plan.choose) scheduler.choose = (parked) => this.#choose(parked);
  }

  /** How this run's order departed from the ordinary one. */
  get holdBacks(): (HoldBack & { waitingFor: string })[] {
    return [...this.#heldBack].map(([{ task, call, describe }, { turns }]) => (
      { task: task.number!, call, turns, waitingFor: describe() }
    ));
  }

  /**
   * Call it as a call begins, and its result when that has its reply. A call from code that the test
   * did not start is taken for that of an older server's handler. The test's request to that server
   * is not in flight meanwhile, or the handler could go on only after it had been overtaken.
   */
  beginCall(): (() => void) | undefined {
    const isOwn = isInContext() && currentContext() === this.#context;
    return isOwn || !this.isInBody ? undefined : suspendRequestToHandler(this.#context);
  }

  /** Under `races`, resolves when it is the caller's turn. `describe` names what it is waiting for. */
  park(describe: () => string): Promise<void> | undefined {
    if (!this.#plan.choose || !this.isInBody) return undefined;
    return this.#scheduler.park(describe, (caller) => {
      if (this.#heldBack.has(caller)) this.#timeline.highlight("order");
    });
  }

  /** Parks the caller before a reply. Once the order has changed, the timeline shows a late delivery. */
  async parkForReply(name: string, task: ParkedCaller["task"]): Promise<void> {
    const before = this.#timeline.count;
    this.#scheduler.task = task;
    await this.park(() => `the reply to ${name}`);
    if (this.#timeline.count > before && this.#heldBack.size > 0) {
      this.#timeline.add({ describe: () => `gets the reply to ${name}` });
    }
  }

  /** The fault to inject, if any. Ask once for each call, right after that was put on the timeline. */
  faultFor(target: FaultTarget): FaultKind | undefined {
    const { name, service } = target;
    const { except, faults, kinds: allowed } = this.#plan;
    if (!this.isInBody) return undefined;
    this.callCount++;
    if (this.isStopped || except.includes(name) || except.includes(service)) return undefined;
    const hash = hashOf(`${service} ${name}`);
    const number = (this.#counts.get(hash) ?? 0) + 1;
    this.#counts.set(hash, number);
    const possible = this.#scheduler.time?.isAuto ? target.kinds : withoutSlow(target.kinds);

    const outage = this.#outages.get(service);
    if (outage && outage.left > 0 && possible.includes(outage.kind)) {
      outage.left--;
      this.injected.push({ kind: outage.kind, target: name, planned: undefined });
      return outage.kind;
    }
    const kinds = allowed === FAULT_KINDS
      ? possible
      : possible.filter((kind) => allowed.includes(kind));
    if (kinds.length > 0) this.calls.push({ target: hash, number, name, kinds });
    const planned = faults.find((fault) => fault.target === hash && fault.number === number);
    if (!planned || !possible.includes(planned.kind)) return undefined;
    const { kind } = planned;
    if (planned.isOutage) this.#outages.set(service, { kind, left: OUTAGE_CALLS });
    this.injected.push({ kind, target: name, planned });
    this.callsAtFault.first ??= this.calls.length;
    this.callsAtFault.last = this.calls.length;
    this.#timeline.highlight("fault");
    return kind;
  }

  #choose(parked: readonly ParkedCaller[]): number {
    const chosen = this.#plan.choose!(parked);
    for (const caller of parked.slice(0, chosen)) {
      if (!this.#heldBack.has(caller)) {
        const held = { turns: 0 };
        const describe = (): string =>
          `HELD BACK for ${plural(held.turns, "turn")}, before ${caller.describe()}`;
        this.#heldBack.set(caller, held);
        caller.inContext(() => this.#timeline.add({ describe }, "order", caller.task));
        this.#timeline.highlight("order");
      }
      this.#heldBack.get(caller)!.turns++;
    }
    return chosen;
  }
}

/** Repeats an order. Without any hold-back, the caller that has been parked longest goes on. */
export function chooserOf(holdBacks: readonly HoldBack[]): Chooser {
  const turnsLeft = new Map(holdBacks.map(({ task, call, turns }) => [`${task} ${call}`, turns]));
  return (parked) => {
    if (turnsLeft.size === 0) return 0;
    const keys = parked.map(({ task, call }) => `${task.number} ${call}`);
    const left = keys.map((key) => turnsLeft.get(key) ?? 0);
    const chosen = left.indexOf(Math.min(...left));
    for (let at = 0; at < chosen; at++) turnsLeft.set(keys[at], left[at] - 1);
    return chosen;
  };
}

function withoutSlow(kinds: readonly FaultKind[]): FaultKind[] {
  return kinds.filter((kind) => kind !== "slow");
}

/** FNV-1a, cut to 25 bits, which a token writes in five characters. Tokens store it, so it is fixed. */
function hashOf(text: string): number {
  return fnv1a(text) >>> 7;
}

/** What each fault does, as the timeline says it. */
const FAULT_EFFECTS: Record<FaultKind, string> = {
  refused: "the connection was refused",
  lost: "the connection was reset before the reply",
  slow: "the reply takes ten minutes",
  cut: "the body broke off midway",
  unavailable: "a proxy answered with an HTML page",
  throttled: "the call was refused, with Retry-After: 1",
  error: "the service got the call, and then answered 500",
  point: "the search chose it",
};

export function describeFault(kind: FaultKind): string {
  return `FAULT ${kind}: ${FAULT_EFFECTS[kind]}`;
}

/** A connection that was refused or reset. Each client's adapter words it as that client would. */
export class ConnectionError extends Error {
  readonly code: "ECONNREFUSED" | "ECONNRESET";

  constructor(code: ConnectionError["code"], message: string) {
    super(message);
    this.code = code;
  }
}
