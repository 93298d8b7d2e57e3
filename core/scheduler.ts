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

import type { CallSite } from "../internal/call_site.ts";
import { isThenable } from "../internal/values/kinds.ts";
import {
  afterSocketPoll,
  type Immediates,
  now,
  realImmediates,
  startTimer,
} from "../internal/timers.ts";
import { currentContext, onEnd, runOutsideTests, type TestContext, TestLocal } from "./context.ts";
import { Task } from "./task.ts";
import { LONGEST_CHAIN, LONGEST_SILENCE, type Work, type WorkKind } from "./work.ts";

/** A virtual clock, as the scheduler sees it. */
export interface VirtualTime {
  /** The move that the clock wants to make, if any. */
  nextMove(): TimeMove | undefined;
  move(): void;
}

export interface TimeMove {
  /** How far time would move, in virtual milliseconds. */
  ms: number;
  /** Set by `advance` and `settle`: external work with a number up to this is not waited for. */
  ignoresUpTo?: number;
}

export interface ParkedCaller {
  readonly task: Task;
  resume(): void;
}

/**
 * Some runtimes take up to three passes of the event loop to read a body or a stream that is in
 * memory, and tell nobody. An automatic clock lets them finish before it jumps.
 */
const IDLE_PASSES_BEFORE_JUMP = 4;

/** How often finite work is asked whether it is blocked, in real ms. Most of it ends sooner. */
const BLOCK_CHECK_MS = 50;

export class Scheduler {
  time: VirtualTime | undefined;
  /** Picks the caller that goes on, by its place among two or more. The longest parked is first. */
  choose: (parked: readonly ParkedCaller[]) => number = () => 0;
  /** Where each pending call of `clock.hold` was made. They keep time still, and nothing else. */
  readonly holds: Set<CallSite> = new Set();
  /** The task that the running code most likely belongs to. */
  task: Task = new Task();
  /** How often the runtime polls its sockets before each turn, for clients that cannot be seen. */
  pollsPerTurn = 0;
  /** How many pieces of work have been started. */
  started = 0;
  /** The work that a turn did not wait for, and why, both in words. */
  readonly overtaken: Map<string, string> = new Map();

  readonly #inFlight = new Set<Work>();
  #realIoInFlight = 0;
  #hasOverlappingIo = false;
  #hasChosen = false;
  readonly #parked: ParkedCaller[] = [];
  /** Those parked in this turn after real I/O had ended, whose order of arrival is chance. */
  readonly #parkedAfterIo: ParkedCaller[] = [];
  #turn = 0;
  #hasIoEnded = false;
  /** The depth of the work whose end the running code follows. */
  #depth = 0;
  #hasStartedSinceEnd = true;
  /** The real time of the last turn in which work was in flight. */
  #turnedAt = 0;
  #idlePasses = 0;
  /** How many more times the runtime must poll its sockets before the test counts as idle. */
  readonly #polls = { forSentBytes: 0, forRestOfAnswer: 0 };
  #isPolling = false;
  #immediates: Immediates | undefined;
  #immediate: unknown;
  #cancelTimer: (() => void) | undefined;
  #hasEnded = false;

  get inFlight(): Work[] {
    return [...this.#inFlight];
  }

  /** Whether a turn is waiting for work that is waited for without a limit. */
  get isBlocked(): boolean {
    return this.inFlight.some((work) => work.kind === "finite" && !this.#isInEndlessChain(work));
  }

  /** Whether the same choices may give another order, because real I/O had a say in it. */
  get mayNotReplay(): boolean {
    return this.#hasChosen && (this.#hasOverlappingIo || this.overtaken.size > 0);
  }

  start(kind: WorkKind, label: string): Work {
    const work: Work = {
      kind,
      label,
      silentSince: kind === "internal" ? 0 : now(),
      task: this.task.wait(),
      number: ++this.started,
      turn: this.#turn,
      depth: this.#depth + 1,
      end: () => this.#end(work),
    };
    if (kind !== "internal" && this.#realIoInFlight++ > 0) this.#hasOverlappingIo = true;
    this.#inFlight.add(work);
    this.#hasStartedSinceEnd = true;
    this.#polls.forRestOfAnswer = 0;
    return work;
  }

  /** Resolves when it is the caller's turn, and never once the attempt has ended. */
  park(): Promise<void> {
    return new Promise((resume) => {
      const caller = { task: this.task.wait(), resume };
      (this.#hasIoEnded ? this.#parkedAfterIo : this.#parked).push(caller);
      this.noteProgress();
    });
  }

  /** Bytes were sent within this process, and their arrival cannot be seen. It takes some polls. */
  expectBytes(polls: number): void {
    this.#polls.forSentBytes = Math.max(this.#polls.forSentBytes, polls);
  }

  /** An answer may not be whole yet. Waits for the rest, unless the test shows that it has gone on. */
  expectRestOfAnswer(polls: number): void {
    this.#polls.forRestOfAnswer = polls;
  }

  /** The test has set a timer or the like, so there may be a turn to take. */
  noteProgress(): void {
    this.#polls.forRestOfAnswer = 0;
    this.#wake();
  }

  /** Ends the attempt: nobody goes on any more, and time stands still. */
  end(): void {
    this.#hasEnded = true;
    this.#cancelTimer?.();
    if (this.#immediate !== undefined) this.#immediates!.clearImmediate(this.#immediate);
  }

  #end(work: Work): void {
    if (!this.#inFlight.delete(work)) return;
    if (work.kind !== "internal") {
      this.#realIoInFlight--;
      this.#hasIoEnded = true;
    }
    (this.task = work.task).isWaiting = false;
    // Deno may end several pieces before any of their callers goes on. Then the least depth counts.
    const depth = work.turn === this.#turn ? work.depth : 0;
    this.#depth = this.#hasStartedSinceEnd ? depth : Math.min(depth, this.#depth);
    this.#hasStartedSinceEnd = false;
    if (depth <= LONGEST_CHAIN) this.#idlePasses = 0;
    this.#wake();
  }

  get #hasParked(): boolean {
    return this.#parked.length + this.#parkedAfterIo.length > 0;
  }

  get #nextMove(): TimeMove | undefined {
    return this.#hasParked || this.holds.size > 0 ? undefined : this.time?.nextMove();
  }

  /** Looks for a turn to take in the next pass of the event loop. */
  #wake(): void {
    if (this.#immediate !== undefined || this.#isPolling || this.#hasEnded) return;
    if (!this.#hasParked && !this.#nextMove) return;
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
    if (this.#hasEnded || !(move || this.#hasParked)) return;

    const wait = this.#inFlight.size > 0 ? this.#realTimeToWait(move) : 0;
    if (wait > 0) {
      this.#idlePasses = 0;
      if (wait < Infinity) this.#cancelTimer = startTimer(Math.ceil(wait), () => this.#wake());
      return;
    }
    if (this.#polls.forSentBytes > 0 || this.#polls.forRestOfAnswer > 0) return this.#poll();
    const isJump = move && move.ignoresUpTo === undefined;
    if (isJump && ++this.#idlePasses < IDLE_PASSES_BEFORE_JUMP) return this.#wake();

    this.#beginTurn(move);
    if (move) this.time!.move();
    else this.#resumeOne();
    this.#wake();
  };

  /** How many real milliseconds the work in flight keeps the next turn waiting. */
  #realTimeToWait(move: TimeMove | undefined): number {
    const time = now();
    let wait = 0;
    for (const work of this.#inFlight) {
      if (this.#isInEndlessChain(work)) continue;
      if (work.kind === "finite" && work.isBlocked) {
        const isSlow = time - work.silentSince >= BLOCK_CHECK_MS;
        if (!isSlow || !work.isBlocked()) return BLOCK_CHECK_MS;
        work.kind = "external";
      }
      if (work.kind === "internal" || work.kind === "finite") return Infinity;
      let until = work.silentSince + LONGEST_SILENCE;
      if (work.kind === "external" && move) {
        if (work.number <= (move.ignoresUpTo ?? 0)) continue;
        // Virtual time runs no faster than real time.
        until = Math.min(until, Math.max(work.silentSince, this.#turnedAt) + move.ms);
      }
      wait = Math.max(wait, until - time);
    }
    return wait;
  }

  #isInEndlessChain({ turn, depth }: Work): boolean {
    return turn === this.#turn && depth > LONGEST_CHAIN;
  }

  #poll(): void {
    this.#isPolling = true;
    this.#polls.forSentBytes--;
    this.#polls.forRestOfAnswer--;
    this.#cancelTimer = afterSocketPoll(() => {
      this.#isPolling = false;
      this.#wake();
    });
  }

  #beginTurn(move: TimeMove | undefined): void {
    if (this.#inFlight.size > 0) this.#turnedAt = now();
    for (const work of this.#inFlight) {
      const isIgnored = work.kind === "external" && work.number <= (move?.ignoresUpTo ?? 0);
      if (isIgnored || move?.ms === 0) continue;
      const reason = this.#isInEndlessChain(work)
        ? `after ${LONGEST_CHAIN} such calls in a row`
        : this.#turnedAt - work.silentSince >= LONGEST_SILENCE
        ? "after one real second of silence"
        : "by a timer that is due first in real time too";
      this.overtaken.set(work.label, reason);
    }
    this.#turn++;
    this.expectBytes(this.pollsPerTurn);
    this.#depth = this.#idlePasses = 0;
    this.#hasIoEnded = false;
  }

  #resumeOne(): void {
    const parked = this.#parked;
    if (this.#parkedAfterIo.length > 0) {
      parked.push(...this.#parkedAfterIo.splice(0).sort((a, b) => Task.compare(a.task, b.task)));
    }
    this.#hasChosen ||= parked.length > 1;
    const [caller] = parked.splice(parked.length > 1 ? this.choose(parked) : 0, 1);
    (this.task = caller.task).isWaiting = false;
    caller.resume();
  }
}

const schedulers = new TestLocal<Scheduler>();

/** The scheduler of the running code's attempt, if that has needed one so far. */
export function currentScheduler(): Scheduler | undefined {
  return schedulers.get();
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
