/** The async calls made in an attempt, none of which may outlive it. */

import type { Track } from "./track.ts";

export class PendingCalls {
  /** By the promise that the caller holds. */
  readonly #pending = new Map<Promise<unknown>, string>();
  #controller: AbortController | undefined;

  /** Aborts when the calls that are now pending are given up. Later calls get a new one. */
  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  /** The names of the pending calls, each once. */
  get pending(): string[] {
    return [...new Set(this.#pending.values())];
  }

  get isIdle(): boolean {
    return this.#pending.size === 0;
  }

  readonly track: Track = (name, work) => {
    const promise: typeof work = work.then((value) => {
      this.#pending.delete(promise);
      return value;
    }, (error) => {
      this.#pending.delete(promise);
      throw error;
    });
    this.#pending.set(promise, name);
    return promise;
  };

  /** Aborts the pending calls, passes on what they reject with, and resolves when they are over. */
  abandon(reason?: unknown, onError: (error: unknown) => void = () => {}): Promise<unknown> {
    const settled = Promise.all([...this.#pending.keys()].map((call) => call.catch(onError)));
    const controller = this.#controller;
    this.#pending.clear();
    this.#controller = undefined;
    controller?.abort(reason);
    return settled;
  }
}
