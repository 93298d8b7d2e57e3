/**
 * The work that one attempt has in flight, and how long the scheduler waits for it. Work is silent
 * while it shows no progress, and is overtaken when a turn is taken without waiting for it.
 */

import { now } from "../internal/timers.ts";
import type { Task } from "./task.ts";

export type WorkKind =
  /** An immediate, or this library's own traffic. It always ends, and in the same order. */
  | "internal"
  /** Real I/O that always ends: crypto, a file, compression, compilation. */
  | "finite"
  /** Real I/O within this process that should end, such as a request on its way to a test's server. */
  | "local"
  /** A call behind `remote`, which may be in I/O that no adapter sees, or may wait for another task. */
  | "call"
  /** Real I/O that may never answer: a socket, a request, a child process, a pipe, a watcher. */
  | "external";

export interface Work {
  kind: WorkKind;
  /** What it is, for a report, as in "a socket to 127.0.0.1:5432". */
  readonly label: string;
  readonly task: Task;
  /** Counts the work of the attempt, from 1. */
  readonly number: number;
  /** The turn of the scheduler in which it started. */
  readonly turn: number;
  /** Its place in a chain of work in that turn, of which each piece starts when the last has ended. */
  readonly depth: number;
  /** In real milliseconds. */
  readonly startedAt: number;
  /** For how many real milliseconds it has been waited for. An adapter that sees progress resets it. */
  silentMs: number;
  /** For how many real milliseconds it has been waited for since the last turn. */
  waitedMs: number;
  /** How much of `silentMs` passed while only calls were in flight. */
  aloneMs: number;
  /** For a call: the limit of `aloneMs`. Undefined if the call is known to do I/O. */
  patience?: number;
  /** For a call: whether its code has set a virtual timer or was parked. */
  hasYielded?: boolean;
  /** Whether finite work that takes long is in fact external, as a read from a named pipe is. */
  isBlocked?: () => boolean;
  /** Tells the scheduler that it has ended. Further calls do nothing. */
  end(): void;
}

/** A move that a virtual clock wants to make. */
export interface TimeMove {
  /** How far time would move, in virtual milliseconds. */
  ms: number;
  /** Set by `advance` and `settle`: external work with a number up to this is not waited for. */
  ignoresUpTo?: number;
}

/** Work that may never answer is overtaken after this many real milliseconds of silence. */
const LONGEST_SILENCE = 1_000;

/** A longer chain of work in one turn is taken for a loop that polls until a timer fires, and is overtaken. */
const LONGEST_CHAIN = 1_000;

/**
 * Silence is measured in steps of this many real milliseconds. A step counts no more than twice
 * that, so that a process which gets no CPU does not take its own stall for silence.
 */
const STEP_MS = 20;

export class InFlight {
  /** Whether virtual time stands still for external work. Otherwise it moves as fast as real time. */
  stopsTime = false;
  /** How many pieces of work have been started. */
  started = 0;
  /** Whether two pieces of real I/O were in flight at once, and so could end in either order. */
  hasOverlapped = false;
  /** Whether real I/O has ended since the last turn. */
  hasIoEnded = false;
  readonly all: Set<Work> = new Set();
  /** The work that a turn did not wait for, and why, both in words. */
  readonly overtaken: Map<string, string> = new Map();
  #realIoCount = 0;
  #turn = 0;
  /** The depth of the work that ended last in this turn. New work is one deeper. */
  #depth = 0;
  #hasStartedSinceEnd = true;
  /** The real time of the last call of `measureWait`. */
  #measuredAt = 0;

  /** Whether any of it is waited for without a limit. */
  get hasWorkThatEnds(): boolean {
    for (const work of this.all) {
      const ends = work.kind === "finite" || work.kind === "internal";
      if (ends && !this.isInEndlessChain(work)) return true;
    }
    return false;
  }

  add(kind: WorkKind, label: string, task: Task, end: () => void): Work {
    const [number, turn, depth] = [++this.started, this.#turn, this.#depth + 1];
    const startedAt = kind === "internal" ? 0 : now();
    const work = {
      kind,
      label,
      task,
      number,
      turn,
      depth,
      startedAt,
      silentMs: 0,
      waitedMs: 0,
      aloneMs: 0,
      end,
    };
    if (isRealIo(work) && this.#realIoCount++ > 0) this.hasOverlapped = true;
    this.#hasStartedSinceEnd = true;
    this.all.add(work);
    return work;
  }

  /** Answers whether it was still in flight. */
  remove(work: Work): boolean {
    if (!this.all.delete(work)) return false;
    if (isRealIo(work)) {
      this.#realIoCount--;
      this.hasIoEnded = true;
    }
    // Deno may end several pieces before any of their callers goes on. Then the least depth counts.
    const depth = work.turn === this.#turn ? work.depth : 0;
    this.#depth = this.#hasStartedSinceEnd ? depth : Math.min(depth, this.#depth);
    this.#hasStartedSinceEnd = false;
    return true;
  }

  isInEndlessChain({ turn, depth }: Work): boolean {
    return turn === this.#turn && depth > LONGEST_CHAIN;
  }

  /**
   * Adds the real time since the last call to each piece of work. Returns after how many real
   * milliseconds to ask again: 0 if the next turn need not wait, and Infinity if only the end of some
   * work can change that. That turn makes `move`, or else lets a parked caller go on.
   */
  measureWait(move: TimeMove | undefined): number {
    if (this.all.size === 0) return 0;
    const time = now();
    const step = Math.min(time - this.#measuredAt, 2 * STEP_MS);
    this.#measuredAt = time;
    let wait = 0;
    const hasOnlyCalls = [...this.all].every(({ kind }) => kind === "call");
    for (const work of this.all) {
      if (this.isInEndlessChain(work) || isIgnored(work, move)) continue;
      const waited = Math.min(step, time - work.startedAt);
      work.silentMs += waited;
      work.waitedMs += waited;
      if (work.kind === "finite" && work.silentMs > STEP_MS && work.isBlocked?.()) {
        work.kind = "external";
      }
      if (work.kind === "internal") return Infinity;
      if (work.kind === "call") {
        if (work.hasYielded) continue;
        if (hasOnlyCalls) work.aloneMs += waited;
        wait = Math.max(wait, (work.patience ?? LONGEST_SILENCE) - work.aloneMs);
        continue;
      }
      let left = work.kind === "finite" ? STEP_MS : LONGEST_SILENCE - work.silentMs;
      if (work.kind === "external" && move && !this.stopsTime) {
        left = Math.min(left, move.ms - work.waitedMs);
      }
      wait = Math.max(wait, left);
    }
    return Math.min(wait, STEP_MS);
  }

  /** Notes what the turn that begins now overtakes. */
  beginTurn(move: TimeMove | undefined): void {
    for (const work of this.all) {
      work.waitedMs = 0;
      const isUnawaitedCall = work.kind === "call" &&
        (work.hasYielded || work.patience !== undefined);
      if (isUnawaitedCall || isIgnored(work, move) || move?.ms === 0) continue;
      const reason = this.isInEndlessChain(work)
        ? `after ${LONGEST_CHAIN} such calls in a row`
        : work.silentMs >= LONGEST_SILENCE
        ? "after one real second of silence"
        : "by a timer that is due first in real time too";
      this.overtaken.set(work.label, reason);
    }
    this.#turn++;
    this.#depth = 0;
    this.hasIoEnded = false;
  }
}

export function isRealIo({ kind }: Pick<Work, "kind">): boolean {
  return kind !== "internal" && kind !== "call";
}

/** Whether it is external work that was started before the `advance` or `settle` that moves time. */
function isIgnored({ kind, number }: Work, move: TimeMove | undefined): boolean {
  return kind === "external" && number <= (move?.ignoresUpTo ?? 0);
}
