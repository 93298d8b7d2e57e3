/** Tells when a test has nothing else to do: its promises have settled, and nothing is on the wire. */

import { runIn, type TestContext } from "./context.ts";
import { type Immediates, realImmediates } from "../internal/timers.ts";

export class Idle {
  #timers: Immediates | undefined;
  readonly #waiting: Record<"first" | "last", (() => void)[]> = { first: [], last: [] };
  #busy = 0;
  #turn: unknown;
  #isOver = false;
  readonly #context: TestContext;

  constructor(context: TestContext) {
    this.#context = context;
  }

  /**
   * Resolves after a turn of the event loop, for one caller in each turn. Those who ask to be `last`
   * wait for all others, as a clock must. It never resolves once the attempt is over.
   */
  next(rank: "first" | "last"): Promise<void> {
    return new Promise((resolve) => {
      this.#waiting[rank].push(resolve);
      this.#schedule();
    });
  }

  /** Nothing is idle until the function that this returns is called. */
  busy(): () => void {
    let isReleased = false;
    this.#busy++;
    return () => {
      if (!isReleased) this.#busy--;
      isReleased = true;
      this.#schedule();
    };
  }

  end(): void {
    this.#isOver = true;
    if (this.#turn !== undefined) this.#timers!.clearImmediate(this.#turn);
  }

  #schedule(): void {
    const { first, last } = this.#waiting;
    if (this.#isOver || this.#busy > 0 || first.length + last.length === 0) return;
    this.#timers ??= runIn({}, realImmediates);
    this.#turn ??= this.#timers.setImmediate(() => {
      this.#turn = undefined;
      const isIdle = this.#busy === 0 && this.#context.traffic?.isQuiet() !== false;
      if (isIdle) (first.shift() ?? last.shift())?.();
      this.#schedule();
    });
  }
}
