/**
 * A call behind `remote` may wait for I/O that no adapter sees, as in a Worker or a native addon. It
 * may as well wait for a lock that a parked caller holds. Only time tells which, so each method is
 * waited for once, and what it turns out to do is kept for the rest of the test's runs.
 */

import { endWhenSettled } from "../core/scheduler.ts";
import type { Extension } from "../spec/extension.ts";

/** For how long a method that has not been slow before is waited for, in real milliseconds. */
const FIRST_PATIENCE_MS = 250;

/** A call that ends sooner may only have been waiting for a pass of the event loop. */
const SHORTEST_IO_MS = 15;

/** By test, and then by method. */
const findings = new WeakMap<object, Map<string, "does I/O" | "waits for others">>();

/** Calls `run`, and counts it as work in flight until it ends, sets a virtual timer or is parked. */
export function awaitUnseenIo(test: Extension, method: string, run: () => unknown): unknown {
  const { scheduler, planned } = test;
  if (!findings.has(planned)) findings.set(planned, new Map());
  const known = findings.get(planned)!;
  const finding = known.get(method);
  const patience = finding === "waits for others" ? 0 : finding ? undefined : FIRST_PATIENCE_MS;
  const work = scheduler.startCall(`a call of ${method}`, patience);
  const end = (): void => {
    if (!finding && work.aloneMs > SHORTEST_IO_MS) {
      known.set(method, work.aloneMs >= FIRST_PATIENCE_MS ? "waits for others" : "does I/O");
    }
    work.end();
  };
  return endWhenSettled({ end }, (async () => await scheduler.runCall(work, run))());
}
