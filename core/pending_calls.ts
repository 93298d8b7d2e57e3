/** The async calls made in an attempt, none of which may outlive it. */

/**
 * Registers an async call with the test that made it, so that the test fails if it ends first.
 * `call` names it for the report, as in `t.must.rejects`. The caller returns the promise that it
 * gets back, and attaches nothing to it: if nobody awaits it, its rejection must stay unhandled.
 */
export type Track = <T>(call: string, promise: Promise<T>) => Promise<T>;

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
