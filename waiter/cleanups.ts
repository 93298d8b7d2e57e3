/** The deferred cleanups of one attempt. */

import { type Limits, race } from "./clock.ts";

/** How long work that must finish may go on once the wait is over, in ms. */
export const GRACE = 500;

/** A last-in, first-out stack that runs once. */
export class Cleanups {
  #stack: (() => unknown)[] = [];
  #drained = false;

  /** Adds a cleanup. After `run` has finished, starts it at once instead. */
  add(cleanup: () => unknown): void {
    // An attempt that was cut off can still open something. Nobody is left to hear if closing it
    // fails, so that rejection is left unhandled.
    if (this.#drained) void start(cleanup);
    else this.#stack.push(cleanup);
  }

  /** Runs every cleanup, also those added meanwhile, and resolves to their errors. */
  async run(limits: Limits): Promise<unknown[]> {
    const errors: unknown[] = [];
    for (let cleanup = this.#stack.pop(); cleanup; cleanup = this.#stack.pop()) {
      try {
        await finish(start(cleanup), limits);
      } catch (error) {
        errors.push(error);
      }
    }
    this.#drained = true;
    return errors;
  }
}

async function start(cleanup: () => unknown): Promise<void> {
  await cleanup();
}

/** Settles as `running` does, unless it outlasts the wait by more than the grace. */
async function finish(running: Promise<void>, limits: Limits): Promise<void> {
  const { clock } = limits;
  if (await race(limits, running) === "done") return running;
  if (await race({ clock, deadline: clock.now() + GRACE }, running) === "done") return running;
  // Racing marked it as handled. A new promise lets a later error surface after all.
  void running.then();
  throw new Error(`A cleanup was still running ${GRACE} ms after the wait had ended.`);
}
