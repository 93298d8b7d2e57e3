/**
 * Each attempt has one scheduler, and it has one rule:
 *
 * > While the test has work in flight, nothing else happens. When it has none, one parked caller
 * > goes on. When nobody is parked, virtual time may move.
 *
 * A source of work calls `start` and then `end`: the adapters in `io/` do so for real I/O, and
 * httpspec for its own traffic. `t.yield` calls `park`, and a virtual clock is the scheduler's
 * `time`. Letting one caller go on, or moving time once, is a turn. Each turn is taken from an
 * immediate, which the runtime runs only when no microtask is left.
 */

import {
  asyncMarker,
  type AsyncVariable,
  asyncVariable,
  type Snapshot,
  snapshotContext,
} from "../internal/async_context.ts";
import type { CallSite } from "../internal/call_site.ts";
import { afterSocketPoll, type Immediates, realImmediates } from "../internal/timers.ts";
import { isThenable } from "../internal/values/kinds.ts";
import { currentContext, onEnd, runOutsideTests, type TestContext, TestLocal } from "./context.ts";
import { InFlight, isRealIo, type TimeMove, type Work, type WorkKind } from "./in_flight.ts";
import { Task } from "./task.ts";

/** A virtual clock, as the scheduler sees it. */
export interface VirtualTime {
  readonly isAuto: boolean;
  /** In virtual milliseconds since the attempt began. */
  readonly elapsed: number;
  /** Resolves after `ms` virtual milliseconds. `description` then goes on the timeline. */
  delay(ms: number, description: string): Promise<void>;
  /** The move that the clock wants to make, if any. */
  nextMove(): TimeMove | undefined;
  move(): void;
}

export interface ParkedCaller {
  readonly task: Task;
  /** Counts the parkings of its task, from 1. It is set before the caller can be chosen. */
  call: number;
  /** What it is waiting for, as in "the reply to GET /items". */
  describe(): string;
  /** Calls a function in the async context of the caller. */
  readonly inContext: Snapshot;
  resume(): void;
}

/**
 * Some runtimes take up to three passes of the event loop to read a body or a stream that is in
 * memory, and tell nobody. An automatic clock lets them finish before it jumps.
 */
const IDLE_PASSES_BEFORE_JUMP = 4;

/** An endless worker is parked again after each turn. */
const MOST_TURNS_TO_DRAIN = 1_000;

interface Drain {
  movesTime: boolean;
  turnsLeft: number;
  resolve(): void;
}

/** On Deno, the task in which the running code last began to wait. */
const lastWaiting = asyncMarker<Task>();

let currentCall: AsyncVariable<Work> | undefined;

export class Scheduler {
  time: VirtualTime | undefined;
  /** Picks the caller that goes on, by its place among two or more. The longest parked is first. */
  choose: (parked: readonly ParkedCaller[]) => number = () => 0;
  /** How often the runtime polls its sockets before each turn, for clients that cannot be seen. */
  pollsPerTurn = 0;
  /** Whether two callers were ever parked at once. */
  hasChosen = false;
  /** How often each task has been parked, in the order of their numbers. */
  readonly parkings: number[] = [];
  /** Counts all that the scheduler hears of. While it stays the same, nothing has happened. */
  activity = 0;
  readonly inFlight: InFlight = new InFlight();
  /** Where each pending call of `clock.hold` was made. They keep time still, and nothing else. */
  readonly holds: Set<CallSite> = new Set();

  #task = new Task();
  /** The tasks whose real I/O has ended since the last turn, and that have not waited again. */
  readonly #doneWithIo = new Set<Task>();
  readonly #parked: ParkedCaller[] = [];
  /** Those parked since the last turn and after real I/O had ended. Their order is chance. */
  readonly #parkedAfterIo: ParkedCaller[] = [];
  readonly #drains = new Set<Drain>();
  #idlePasses = 0;
  /** How many more times the runtime must poll its sockets before the test counts as idle. */
  #pollsForBytes = 0;
  /** The same, for each task that may have got only a part of its answer. */
  readonly #pollsForRest = new Map<Task, number>();
  #isPolling = false;
  #immediates: Immediates | undefined;
  #immediate: unknown;
  #cancelTimer: (() => void) | undefined;
  #hasEnded = false;

  /** The task that the running code most likely belongs to: the one whose wait ended last. */
  get task(): Task {
    // Deno may end the real I/O of several tasks before any of them goes on.
    const marked = this.#doneWithIo.size > 0 ? lastWaiting?.get() : undefined;
    return marked && this.#doneWithIo.has(marked) ? this.#task = marked : this.#task;
  }

  set task(task: Task) {
    this.#task = task;
  }

  /** Like `task`, but code that runs while that is waiting must be a new task. */
  get runningTask(): Task {
    return this.task.isWaiting ? this.#task = new Task(this.#task) : this.#task;
  }

  /** Whether no work is in flight, nobody is parked, and time has no move to make. */
  get isIdle(): boolean {
    return !this.#hasParked && !this.#nextMove && this.holds.size === 0 &&
      [...this.inFlight.all].every(({ kind, patience }) =>
        kind === "call" && patience !== undefined
      );
  }

  get parkedCount(): number {
    return this.#parked.length + this.#parkedAfterIo.length;
  }

  /** Whether the same choices may give another order, because real I/O had a say in it. */
  get mayNotReplay(): boolean {
    const { hasOverlapped, overtaken } = this.inFlight;
    return this.hasChosen && (hasOverlapped || overtaken.size > 0);
  }

  start(kind: WorkKind, label: string): Work {
    const work: Work = this.inFlight.add(kind, label, this.#beginWait(), () => {
      if (!this.inFlight.remove(work)) return;
      // The call has ended, so the answer that its own task got last was whole.
      if (kind === "call") this.#pollsForRest.delete(this.task);
      (this.#task = work.task).isWaiting = false;
      if (isRealIo(work)) this.#doneWithIo.add(work.task);
      if (!this.inFlight.isInEndlessChain(work)) this.#idlePasses = 0;
      this.#wake();
    });
    return work;
  }

  /** Resolves when it is the caller's turn, and never once the attempt has ended. */
  park(describe: () => string, onResume: (caller: ParkedCaller) => void): Promise<void> {
    this.#leaveCall();
    const [task, inContext] = [this.#beginWait(), snapshotContext()];
    return new Promise((resolve) => {
      const resume = (): void => (inContext(() => onResume(caller)), resolve());
      const caller = { task, call: 0, describe, inContext, resume };
      (this.inFlight.hasIoEnded ? this.#parkedAfterIo : this.#parked).push(caller);
      this.#wake();
    });
  }

  /**
   * Starts the work of a call that may be in I/O which no adapter sees. It is waited for like local
   * work, or else for `patience` real milliseconds. Make the call itself with `runCall`.
   */
  startCall(label: string, patience: number | undefined): Work {
    const work = this.start("call", label);
    work.patience = patience;
    return work;
  }

  /** The work is no longer waited for once its code sets a virtual timer or is parked. */
  runCall<T>(work: Work, call: () => T): T {
    return (currentCall ??= asyncVariable()).run(work, call);
  }

  /** The current task has set a virtual timer. */
  noteTimer(): void {
    this.#leaveCall();
    this.noteProgress();
  }

  /** Bytes were sent within this process, and their arrival cannot be seen. It takes some polls. */
  expectBytes(polls: number): void {
    this.#pollsForBytes = Math.max(this.#pollsForBytes, polls);
  }

  /** The current task's answer may not be whole. Waits for the rest, unless the task goes on. */
  expectRestOfAnswer(polls: number): void {
    this.#pollsForRest.set(this.#task, polls);
  }

  /** The current task has set a timer or the like, so there may be a turn to take. */
  noteProgress(): void {
    if (this.#pollsForRest.size > 0) this.#pollsForRest.delete(this.task);
    this.#wake();
  }

  /**
   * Resolves when nobody is parked and no work is in flight that is sure to end, or after 1,000 turns.
   * With `movesTime`, an automatic clock must also have no timer left.
   */
  drain(movesTime: boolean): Promise<void> {
    return new Promise((resolve) => {
      this.#drains.add({ movesTime, turnsLeft: MOST_TURNS_TO_DRAIN, resolve });
      this.#wake();
    });
  }

  /** Ends the attempt: nobody goes on any more, and time stands still. */
  end(): void {
    this.#hasEnded = true;
    this.#cancelTimer?.();
    if (this.#immediate !== undefined) this.#immediates!.clearImmediate(this.#immediate);
  }

  #leaveCall(): void {
    const work = currentCall?.getStore();
    if (work) work.hasYielded = true;
  }

  #beginWait(): Task {
    this.activity++;
    const current = this.task;
    this.#pollsForRest.delete(current);
    this.#doneWithIo.delete(current);
    const task = current.wait();
    lastWaiting?.set(task);
    return task;
  }

  get #hasParked(): boolean {
    return this.parkedCount > 0;
  }

  get #nextMove(): TimeMove | undefined {
    return this.#hasParked || this.holds.size > 0 ? undefined : this.time?.nextMove();
  }

  /** Looks for a turn to take in the next pass of the event loop. */
  #wake(): void {
    this.activity++;
    if (this.#immediate !== undefined || this.#isPolling || this.#hasEnded) return;
    if (!this.#hasParked && !this.#nextMove && this.#drains.size === 0) return;
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    this.#immediate = runOutsideTests(this.#setImmediate);
  }

  readonly #setImmediate = (): unknown =>
    // In a microtask, so that a timer's callback is followed by its promises before its ticks.
    (this.#immediates ??= realImmediates()).setImmediate(() => Promise.resolve().then(this.#pass));

  /** The rule. */
  readonly #pass = (): void => {
    this.#immediate = undefined;
    const move = this.#nextMove;
    if (this.#hasEnded || (this.#drains.size > 0 && this.#endDrains(move))) return this.#wake();
    if (!move && !this.#hasParked) return;

    const wait = this.inFlight.realTimeToWait(move);
    if (wait > 0) {
      this.#idlePasses = 0;
      if (wait < Infinity) this.#cancelTimer = afterSocketPoll(Math.ceil(wait), () => this.#wake());
      return;
    }
    if (this.#pollsForBytes > 0 || this.#pollsForRest.size > 0) return this.#poll();
    const isJump = move && move.ignoresUpTo === undefined;
    if (isJump && ++this.#idlePasses < IDLE_PASSES_BEFORE_JUMP) return this.#wake();

    this.inFlight.beginTurn(move);
    if (this.#doneWithIo.size > 0) this.#doneWithIo.clear();
    this.#idlePasses = 0;
    this.#pollsForBytes = this.pollsPerTurn;
    for (const drain of this.#drains) drain.turnsLeft--;
    if (move) this.time!.move();
    else this.#resumeOne();
    this.#wake();
  };

  /** Answers whether any has ended. */
  #endDrains(move: TimeMove | undefined): boolean {
    const isIdle = !this.#hasParked && !this.inFlight.hasWorkThatEnds;
    const { size } = this.#drains;
    for (const drain of this.#drains) {
      if (drain.turnsLeft > 0 && !(isIdle && !(drain.movesTime && move))) continue;
      this.#drains.delete(drain);
      drain.resolve();
    }
    return this.#drains.size < size;
  }

  #poll(): void {
    this.#isPolling = true;
    this.#pollsForBytes--;
    for (const [task, polls] of this.#pollsForRest) {
      if (polls > 1) this.#pollsForRest.set(task, polls - 1);
      else this.#pollsForRest.delete(task);
    }
    this.#cancelTimer = afterSocketPoll(1, () => {
      this.#isPolling = false;
      this.#wake();
    });
  }

  #resumeOne(): void {
    const parked = this.#parked;
    if (this.#parkedAfterIo.length > 0) {
      parked.push(...this.#parkedAfterIo.splice(0).sort((a, b) => Task.compare(a.task, b.task)));
    }
    for (let at = parked.findLastIndex(({ call }) => call > 0) + 1; at < parked.length; at++) {
      const task = parked[at].task.number ??= this.parkings.push(0);
      parked[at].call = ++this.parkings[task - 1];
    }
    this.hasChosen ||= parked.length > 1;
    const [caller] = parked.splice(parked.length > 1 ? this.choose(parked) : 0, 1);
    (this.#task = caller.task).isWaiting = false;
    caller.resume();
  }
}

const schedulers = new TestLocal<Scheduler>();

/** The scheduler of the running code's attempt, if that has needed one so far. */
export function currentScheduler(): Scheduler | undefined {
  return schedulers.get();
}

export function existingSchedulerOf(context: TestContext): Scheduler | undefined {
  return schedulers.get(context);
}

/** The scheduler of a running attempt, made on first use. Undefined for any other context. */
export function schedulerOf(
  context: TestContext | undefined = currentContext(),
): Scheduler | undefined {
  const known = schedulers.get(context);
  if (known || !context?.isRunning) return known;
  const scheduler = schedulers.set(context, new Scheduler());
  onEnd(context, () => scheduler.end());
  return scheduler;
}

/** Ends the work when the promise settles. A rejection that nobody handles stays unhandled. */
export function endWhenSettled<T>(work: Pick<Work, "end"> | undefined, result: T): T {
  if (!work) return result;
  if (!isThenable(result)) return work.end(), result;
  return result.then((value) => (work.end(), value), (error) => {
    work.end();
    throw error;
  }) as T;
}
