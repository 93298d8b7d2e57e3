/** `t.yield`: parks callers, and lets the test's random values decide who goes on. */

import { type Random, sourceOf } from "../../fixtures/random.ts";
import { grouped } from "../../fixtures/source.ts";
import type { Idle } from "../../core/idle.ts";

/** What turns need of their attempt. */
interface Stage {
  readonly idle: Idle;
  readonly random: Random;
}

export class Turns {
  readonly #stage: Stage;
  /** The longest waiting first. */
  readonly #parked: (() => void)[] = [];

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  /** Resolves when it is the caller's turn, and never once the attempt is over. */
  wait(): Promise<void> {
    return new Promise((resume) => {
      if (this.#parked.push(resume) === 1) this.#releaseOneWhenIdle();
    });
  }

  async #releaseOneWhenIdle(): Promise<void> {
    await this.#stage.idle.next("first");
    const [resume] = this.#parked.splice(this.#drawPlace(), 1);
    // Asking again at once keeps a virtual clock from moving while anyone is parked.
    if (this.#parked.length > 0) this.#releaseOneWhenIdle();
    resume();
  }

  #drawPlace(): number {
    const last = this.#parked.length - 1;
    if (last === 0) return 0;
    const source = sourceOf(this.#stage.random);
    return grouped(source, "turn", () => source.integer(0, last));
  }
}
