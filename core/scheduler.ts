/**
 * Each attempt has one scheduler, and it has one rule:
 *
 * > While the test has work in flight, nothing else happens. When it has none, one parked caller
 * > goes on. When nobody is parked, virtual time may move.
 *
 * A source of work calls `start`, and later `end` of the result: the adapters in `io/` do so for real
 * I/O, and httpspec for its own traffic. `t.yield` and `races` call `park`, and a virtual clock is
 * the scheduler's `time`. Letting one caller go on, or moving time once, is a turn. Each turn is
 * taken from an immediate, which the runtime runs only when no microtask is left.
 *
 * This file applies the rule, in `#takeTurn`. What the rule asks about is kept in `in_flight.ts`,
 * `parked_callers.ts` and `socket_polls.ts`, and `task.ts` tells whose code is running.
 */

import { type AsyncVariable, asyncVariable, snapshotContext } from "../internal/async_context.ts";
import type { CallSite } from "../internal/call_site.ts";
import { afterSocketPoll, type Immediates, realImmediates } from "../internal/timers.ts";
import { isThenable } from "../internal/values/kinds.ts";
import { currentContext, onEnd, runOutsideTests, type TestContext, TestLocal } from "./context.ts";
import { InFlight, isRealIo, type TimeMove, type Work, type WorkKind } from "./in_flight.ts";
import { type ParkedCaller, ParkedCallers } from "./parked_callers.ts";
import { SocketPolls } from "./socket_polls.ts";
import { type Task, TaskTracker } from "./task.ts";

/** A virtual clock, as the scheduler sees it. */
export interface VirtualTime {
  readonly isAuto: boolean;
  /** In virtual milliseconds since the attempt began. */
  readonly elapsed: number;
  /** Resolves after `ms` virtual milliseconds. `description` then goes on the timeline. */
  delay(ms: number, description: string): Promise<void>;
  /** The move that the clock wants to make, if any. */
  nextMove(): TimeMove | undefined;
  /** Makes that move, and fires the timer that is then due. */
  move(): void;
}

/**
 * Some runtimes take up to three passes of the event loop to read a body or a stream that is in
 * memory, and tell nobody. An automatic clock lets them finish before it jumps.
 */
const IDLE_PASSES_BEFORE_JUMP = 4;

/** Without a limit, a worker that is parked again after each turn would keep `drain` from ending. */
const MOST_TURNS_TO_DRAIN = 1_000;

/** A pending call of `drain`. */
interface Drain {
  movesTime: boolean;
  turnsLeft: number;
  resolve(): void;
}

/** Holds the work of the call behind `remote` that the running code is a part of. */
let currentCall: AsyncVariable<Work> | undefined;

export class Scheduler {
  time: VirtualTime | undefined;
  /** Returns the index of the caller that goes on. At index 0 is the one that was parked longest. */
  choose: (parked: readonly ParkedCaller[]) => number = () => 0;
  /** How often the runtime polls its sockets before each turn, for clients that cannot be seen. */
  pollsPerTurn = 0;
  /** Grows with each event that the scheduler is told of. While it stays the same, nothing happens. */
  activity = 0;
  readonly inFlight: InFlight = new InFlight();
  readonly parked: ParkedCallers = new ParkedCallers();
  /** Where each pending call of `clock.hold` was made. They stop time, and parked callers go on. */
  readonly holds: Set<CallSite> = new Set();

  readonly #tasks = new TaskTracker();
  readonly #polls = new SocketPolls();
  readonly #drains = new Set<Drain>();
  /** The passes of the event loop in a row in which a jump of time was all that was left to do. */
  #idlePasses = 0;
  #isPolling = false;
  #immediates: Immediates | undefined;
  #immediate: unknown;
  #cancelTimer: (() => void) | undefined;
  #hasEnded = false;

  /** The task that the running code most likely belongs to. Set it where that is known for sure. */
  get task(): Task {
    return this.#tasks.current;
  }

  set task(task: Task) {
    this.#tasks.latest = task;
  }

  /** Like `task`, but never one that is waiting. */
  get runningTask(): Task {
    return this.#tasks.running;
  }

  /**
   * Whether nobody is parked, time has no move to make, and no work is in flight. A call behind
   * `remote` counts only if it is known to do I/O, since it may itself be what hangs.
   */
  get isIdle(): boolean {
    return !this.#hasParked && !this.#nextMove && this.holds.size === 0 &&
      [...this.inFlight.all].every(({ kind, patience }) =>
        kind === "call" && patience !== undefined
      );
  }

  /** Whether the same choices may give another order, because the timing of real I/O affected it. */
  get mayNotReplay(): boolean {
    const { hasOverlapped, overtaken } = this.inFlight;
    return this.parked.hasOverlapped && (hasOverlapped || overtaken.size > 0);
  }

  /** Puts work of the current task in flight, until `end` of the result is called. */
  start(kind: WorkKind, label: string): Work {
    const work: Work = this.inFlight.add(kind, label, this.#beginWait(), () => {
      if (!this.inFlight.remove(work)) return;
      // The call has ended, so the answer that its own task got last was whole.
      if (kind === "call") this.#polls.cancelRest(this.task);
      this.#tasks.endWait(work.task, isRealIo(work));
      if (!this.inFlight.isInEndlessChain(work)) this.#idlePasses = 0;
      this.#wake();
    });
    return work;
  }

  /** Resolves when it is the caller's turn, and never once the attempt has ended. */
  park(describe: () => string, onResume: (caller: ParkedCaller) => void): Promise<void> {
    this.#stopWaitingForCall();
    const [task, inContext] = [this.#beginWait(), snapshotContext()];
    return new Promise((resolve) => {
      const resume = (): void => (inContext(() => onResume(caller)), resolve());
      const caller = { task, call: 0, describe, inContext, resume };
      this.parked.add(caller, this.inFlight.hasIoEnded);
      this.#wake();
    });
  }

  /**
   * Starts the work of a call that may be in I/O which no adapter sees. It is waited for `patience`
   * real milliseconds, or one second if that is undefined. Make the call itself with `runCall`.
   */
  startCall(label: string, patience: number | undefined): Work {
    const work = this.start("call", label);
    work.patience = patience;
    return work;
  }

  /** Calls `call`. Once that sets a virtual timer or is parked, `work` is no longer waited for. */
  runCall<T>(work: Work, call: () => T): T {
    return (currentCall ??= asyncVariable()).run(work, call);
  }

  /** The current task has set a virtual timer. */
  noteTimer(): void {
    this.#stopWaitingForCall();
    this.noteProgress();
  }

  /** Delays the next turn by that many socket polls, for bytes whose arrival cannot be seen. */
  expectBytes(polls: number): void {
    this.#polls.forLocalBytes = Math.max(this.#polls.forLocalBytes, polls);
  }

  /** The current task's answer may not be whole. Delays the next turn too, unless the task goes on. */
  expectRestOfAnswer(polls: number): void {
    this.#polls.expectRest(this.#tasks.latest, polls);
  }

  /** The current task has set or cleared a timer, or ended a hold, so there may be a turn to take. */
  noteProgress(): void {
    if (this.#polls.expectsRest) this.#polls.cancelRest(this.task);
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

  #stopWaitingForCall(): void {
    const work = currentCall?.getStore();
    if (work) work.hasYielded = true;
  }

  #beginWait(): Task {
    this.activity++;
    this.#polls.cancelRest(this.task);
    return this.#tasks.beginWait();
  }

  get #hasParked(): boolean {
    return this.parked.size > 0;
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
    // The turn runs in a microtask, so that the promise callbacks which a virtual timer brings about
    // run before its `process.nextTick` callbacks.
    (this.#immediates ??= realImmediates()).setImmediate(() =>
      Promise.resolve().then(this.#takeTurn)
    );

  /** Applies the rule once: takes a turn if it may, and else arranges to be called again. */
  readonly #takeTurn = (): void => {
    this.#immediate = undefined;
    const move = this.#nextMove;
    if (this.#hasEnded || (this.#drains.size > 0 && this.#endDrains(move))) return this.#wake();
    if (!move && !this.#hasParked) return;

    const wait = this.inFlight.measureWait(move);
    if (wait > 0) {
      this.#idlePasses = 0;
      if (wait < Infinity) this.#cancelTimer = afterSocketPoll(Math.ceil(wait), () => this.#wake());
      return;
    }
    if (this.#polls.areLeft) return this.#poll();
    // A jump is a move of an automatic clock, and not one that `advance` or `settle` asked for.
    const isJump = move && move.ignoresUpTo === undefined;
    if (isJump && ++this.#idlePasses < IDLE_PASSES_BEFORE_JUMP) return this.#wake();

    this.inFlight.beginTurn(move);
    this.#tasks.beginTurn();
    this.#idlePasses = 0;
    this.#polls.forLocalBytes = this.pollsPerTurn;
    for (const drain of this.#drains) drain.turnsLeft--;
    if (move) this.time!.move();
    else this.#resumeOne();
    this.#wake();
  };

  /** Resolves the drains that are done, and answers whether there was any. */
  #endDrains(move: TimeMove | undefined): boolean {
    const isIdle = !this.#hasParked && !this.inFlight.hasWorkThatEnds;
    const { size } = this.#drains;
    for (const drain of this.#drains) {
      const hasMoreToDo = !isIdle || (drain.movesTime && move !== undefined);
      if (hasMoreToDo && drain.turnsLeft > 0) continue;
      this.#drains.delete(drain);
      drain.resolve();
    }
    return this.#drains.size < size;
  }

  #poll(): void {
    this.#isPolling = true;
    this.#polls.countPoll();
    this.#cancelTimer = afterSocketPoll(1, () => {
      this.#isPolling = false;
      this.#wake();
    });
  }

  #resumeOne(): void {
    const caller = this.parked.take(this.choose);
    this.#tasks.endWait(caller.task, false);
    caller.resume();
  }
}

const schedulers = new TestLocal<Scheduler>();

/** The scheduler of the running code's attempt, if that has needed one so far. */
export function currentScheduler(): Scheduler | undefined {
  return schedulers.get();
}

/** Like `schedulerOf`, but it makes none. */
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
