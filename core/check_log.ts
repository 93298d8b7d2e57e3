/**
 * A record of an attempt's checks (assertions). After the attempt it shows whether any check ran, and
 * whether one could not fail the test: its error was caught, or its `expect` was left unfinished.
 */

import type { CallSite } from "../internal/call_site.ts";

export interface CheckLog {
  hasRun: boolean;
  /** What `t.must` and `t.expect` threw, except for errors that `markExpected` has removed. */
  thrown?: Set<unknown>;
  /** The calls of `expect` that no check has followed yet. */
  unfinished?: Set<CallSite>;
  /** An error for each text that `throws` or `rejects` took for a label. */
  labels?: Set<Error>;
}

/** A loop may add any number of errors, and a report needs only the first ones. */
const MOST_KEPT = 100;
/** How many errors that wrap each other are followed. */
const MOST_WRAPPED = 1_000;

/** For each thrown failure, the set that holds it. */
const holders = new WeakMap<object, Set<unknown>>();

/** Testing Library's `waitFor` calls a block until it passes, and otherwise throws its last failure. */
const RETRYING_FRAME = /^\s+at (?:\S+\.)?checkCallback \(.*testing-library/m;

export function logThrown(log: CheckLog, error: object): void {
  if (RETRYING_FRAME.test(String((error as Error).stack))) return;
  const thrown = log.thrown ??= new Set();
  if (thrown.size < MOST_KEPT) holders.set(error, thrown.add(error));
}

export function logLabel(log: CheckLog, error: Error): void {
  const labels = log.labels ??= new Set();
  if (labels.size < MOST_KEPT) labels.add(error);
}

/** Notes that the error, and each that it wraps, was caught on purpose, as by `throws` or a wait. */
export function markExpected(error: unknown): void {
  const chain = new Set([error]);
  for (const link of chain) {
    if (!(link instanceof Error) || chain.size > MOST_WRAPPED) continue;
    holders.get(link)?.delete(link);
    for (const key of ["cause", "errors", "error", "suppressed"]) {
      for (const inner of [Object.getOwnPropertyDescriptor(link, key)?.value].flat()) {
        chain.add(inner);
      }
    }
  }
}
