/**
 * Lets tests start in the planned order, and overlap only as far as the plan allows, however many
 * of them a runner offers at once.
 */

import { startTimer } from "../../internal/timers.ts";
import type { ParallelLimit, PlannedTest } from "../plan/planned.ts";

export class Gate {
  /** By turn. */
  readonly #waiting = new Map<number, { test: PlannedTest; admit(): void }>();
  readonly #used = new Map<ParallelLimit, number>();
  #running = 0;
  /** The outermost limit of the running tests. Only tests that share it may join them. */
  #family: ParallelLimit | undefined;
  #nextTurn = 0;
  #cancelSkipAhead: (() => void) | undefined;
  #onIdle: (() => void)[] = [];

  /** Returns nothing if the test may start now, and else a promise of that moment. */
  enter(test: PlannedTest): Promise<void> | undefined {
    if (this.#waiting.size === 0 && test.turn === this.#nextTurn && this.#hasRoom(test)) {
      return void this.#occupy(test);
    }
    return new Promise((admit) => {
      this.#waiting.set(test.turn, { test, admit });
      this.#advance();
    });
  }

  leave({ options }: PlannedTest): void {
    this.#running--;
    for (const each of options.limits) this.#used.set(each, this.#used.get(each)! - 1);
    this.#advance();
    if (this.#isIdle()) { for (const resolve of this.#onIdle.splice(0)) resolve(); }
  }

  /** Resolves when no test runs or waits. Bun may move on from a test that had a stray error. */
  idle(): Promise<void> | undefined {
    return this.#isIdle() ? undefined : new Promise((resolve) => this.#onIdle.push(resolve));
  }

  #isIdle(): boolean {
    return this.#running === 0 && this.#waiting.size === 0;
  }

  #hasRoom({ options: { limits } }: PlannedTest): boolean {
    return this.#running === 0 || (limits.length > 0 && limits[0] === this.#family &&
      limits.every((each) => (this.#used.get(each) ?? 0) < each.limit));
  }

  #occupy({ options: { limits }, turn }: PlannedTest): void {
    this.#running++;
    this.#family = limits[0];
    this.#nextTurn = turn + 1;
    for (const each of limits) this.#used.set(each, (this.#used.get(each) ?? 0) + 1);
  }

  #advance(): void {
    while (this.#waiting.size > 0) {
      const next = this.#waiting.get(this.#nextTurn);
      if (!next) return this.#skipAheadSoon();
      this.#cancelSkipAhead?.();
      this.#cancelSkipAhead = undefined;
      if (!this.#hasRoom(next.test)) return;
      this.#waiting.delete(next.test.turn);
      this.#occupy(next.test);
      next.admit();
    }
  }

  /** The next test is either on its way or filtered out by the runner. One tick tells which. */
  #skipAheadSoon(): void {
    this.#cancelSkipAhead ??= startTimer(0, () => {
      this.#cancelSkipAhead = undefined;
      const { test } = [...this.#waiting.values()]
        .reduce((a, b) => b.test.turn < a.test.turn ? b : a);
      // The runner may be holding the next test back until a running one ends.
      if (!this.#hasRoom(test)) return;
      this.#nextTurn = test.turn;
      this.#advance();
    });
  }
}
