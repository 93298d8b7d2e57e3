/** The async calls made with a test's `t`, none of which may outlive the test. */

import { waitAtMost } from "../../internal/timers.ts";

interface PendingCall {
  name: string;
  /** What the caller holds. */
  promise: Promise<unknown>;
}

/** How long calls get to wind down once they were told to stop. */
const GRACE_MS = 250;

export class Calls {
  #pending: PendingCall[] = [];
  #controller: AbortController | undefined;

  /** Aborts when the calls that are now pending are given up. Later calls get a new one. */
  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  /** The names of the pending calls, each once. */
  get pending(): string[] {
    return [...new Set(this.#pending.map(({ name }) => name))];
  }

  get isIdle(): boolean {
    return this.#pending.length === 0;
  }

  track<T>(name: string, work: Promise<T>): Promise<T> {
    const promise = work.then((value) => {
      this.#settle(call);
      return value;
    }, (error) => {
      this.#settle(call);
      throw error;
    });
    const call: PendingCall = { name, promise };
    this.#pending.push(call);
    return promise;
  }

  /** Aborts the pending calls, waits briefly for them, and passes on what they reject with. */
  async abandon(reason: unknown, onError: (error: unknown) => void): Promise<void> {
    const settled = Promise.all(this.#pending.map(({ promise }) => promise.catch(onError)));
    const controller = this.#controller;
    this.#pending = [];
    this.#controller = undefined;
    controller?.abort(reason);
    await waitAtMost(GRACE_MS, settled);
  }

  #settle(call: PendingCall): void {
    const index = this.#pending.indexOf(call);
    if (index >= 0) this.#pending.splice(index, 1);
  }
}
