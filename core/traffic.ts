/** The library's sockets in one attempt: whose code they call, and whether bytes are on their way. */

import { currentContext, runIn, type TestContext } from "./context.ts";
import { deno, isDenoBefore2 } from "../internal/runtime.ts";
import { fetchUsesGlobalTime, now } from "../internal/timers.ts";

/**
 * What is written to a loopback socket can be read at the next poll. A runtime's server takes a few
 * more to hand it over, and reads only so much in each. Bun's `fetch` works on another thread.
 */
const QUIET = { polls: 8, ms: 1, bytesPerPoll: 16_384 };

/** Since 2.6, Deno polls its sockets only in every 61st turn of a loop of immediates. */
const TURNS_PER_POLL = deno && !isDenoBefore2(6) ? 61 : 1;

/** In real ms. Node sends no request before the start of its body, which may wait for the clock. */
const LONGEST_WAY = 2000;

export class Traffic {
  /** For the URL of each server that any client may call, how many requests it has not answered. */
  readonly unanswered: Map<string, () => number> = new Map();
  readonly #context: TestContext | undefined;
  readonly #holds = new Set<() => boolean>();
  /** The servers of the calls of `fetch` that have not resolved. */
  readonly #fetches: string[] = [];
  #pollsLeft = QUIET.polls;
  #stirredAt = -Infinity;

  constructor(context: TestContext | undefined) {
    this.#context = context;
  }

  /** Bytes have been sent or have arrived. */
  stir(bytes: number = 0): void {
    this.#pollsLeft = Math.max(this.#pollsLeft, QUIET.polls + bytes / QUIET.bytesPerPoll);
    this.#stirredAt = now();
  }

  /** The function, for a runtime that would call it outside the attempt. */
  bind<Args extends unknown[], Result>(call: (...args: Args) => Result): (...args: Args) => Result {
    const context = this.#context;
    const stir = (): void => this.stir();
    return function (this: unknown, ...args): Result {
      stir();
      return context ? runIn(context, () => call.apply(this, args)) : call.apply(this, args);
    };
  }

  /** Has quiet take its turns, and never come while `isBusy`. Returns the function that ends this. */
  watch(isBusy: () => boolean = () => false): () => void {
    this.#holds.add(isBusy);
    return () => void this.#holds.delete(isBusy);
  }

  /** Nothing is quiet until the promise settles, or only while `isBusy`. */
  during<T>(promise: Promise<T>, isBusy: () => boolean = () => true): Promise<T> {
    return promise.finally(this.watch(isBusy));
  }

  /** Notes a call of `fetch`, which some runtimes carry out on another thread. */
  fetching<T>(input: unknown, response: Promise<T>): Promise<T> {
    if (this.unanswered.size === 0) return response;
    const href = String((input as Partial<Request> | undefined)?.url ?? input);
    const server = URL.canParse(href) ? new URL(href).origin : "";
    if (!this.unanswered.has(server)) return response;
    this.#fetches.push(server);
    const end = now() + LONGEST_WAY;
    const isOnItsWay = (): boolean => {
      const arrived = this.unanswered.get(server)?.() ?? Infinity;
      return now() < end && this.#fetches.filter((url) => url === server).length > arrived;
    };
    return this.during(Promise.resolve(response), isOnItsWay)
      .finally(() => this.#fetches.splice(this.#fetches.indexOf(server), 1));
  }

  /** Asked once in each turn of the event loop, for as long as someone waits for quiet. */
  isQuiet(): boolean {
    if (this.#holds.size === 0) return true;
    for (const isBusy of this.#holds) if (isBusy()) this.stir();
    this.#pollsLeft -= 1 / TURNS_PER_POLL;
    if (this.#pollsLeft > 0 || now() - this.#stirredAt < QUIET.ms) return false;
    this.#pollsLeft = QUIET.polls;
    return true;
  }
}

/** That of the running code's attempt. */
export function currentTraffic(): Traffic {
  const context = currentContext();
  return context ? (context.traffic ??= new Traffic(context)) as Traffic : new Traffic(undefined);
}

/** Calls the runtime's own `fetch`, which under a virtual clock must keep real time and hold that. */
export function fetchInRealTime(
  real: typeof fetch,
  ...args: Parameters<typeof fetch>
): Promise<Response> {
  const needsRealTime = fetchUsesGlobalTime && currentContext()?.clock;
  const response = needsRealTime ? runIn({}, () => real(...args)) : real(...args);
  return currentTraffic().fetching(args[0], response);
}
