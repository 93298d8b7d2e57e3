import { type AssertionError, must } from "../../assert/mod.ts";
import { sleep, type Time } from "../../internal/timers.ts";
import { variable } from "../../spec/mod.ts";

/** Time that moves only when everything else is idle, so results are exact on any machine. */
export class TestClock implements Time {
  #now = 0;
  #timers = new Set<{ at: number; callback: () => void }>();

  now(): number {
    return this.#now;
  }

  startTimer(ms: number, callback: () => void): () => void {
    const timer = { at: this.#now + ms, callback };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  }

  get pendingTimers(): number {
    return this.#timers.size;
  }

  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => void this.startTimer(ms, resolve));
  }

  /** Moves time without firing timers, as synchronous work does. */
  block(ms: number): void {
    this.#now += ms;
  }

  /** Fires timers, earliest first, until `work` settles. */
  async run<T>(work: Promise<T>): Promise<T> {
    const settled = watch(work);
    for (await sleep(0); !settled(); await sleep(0)) {
      const [next] = [...this.#timers].sort((a, b) => a.at - b.at);
      if (!next || this.#now > 60_000) throw new Error("The work hangs.");
      this.#timers.delete(next);
      this.#now = Math.max(this.#now, next.at);
      next.callback();
    }
    return work;
  }
}

export const clock = variable("clock", () => new TestClock());

export const never = (): Promise<never> => new Promise(() => {});

export function raise(error: unknown): never {
  throw error;
}

/** Returns a function that tells whether `work` has settled. */
export function watch(work: Promise<unknown>): () => boolean {
  let settled = false;
  const note = () => void (settled = true);
  work.then(note, note);
  return () => settled;
}

/** The error that a wait rejects with. */
export function failureOf(wait: Promise<unknown>): Promise<AssertionError> {
  return wait.then(() => must.fail("The wait passed.") as never, (error) => error);
}

/** Lets promises run, but no timer or I/O. */
export async function flushMicrotasks(): Promise<void> {
  for (let turn = 0; turn < 100; turn++) await undefined;
}
