/** `seededRandom`: gives each test of a scope repeatable random numbers and ids. */

import { captureSite } from "../internal/call_site.ts";
import { readerOf } from "./declare/reader.ts";
import { beforeHooks } from "./extension.ts";
import type { View } from "./run/attempt/view.ts";
import type { Spec } from "./spec_types.ts";

/**
 * Makes `Math.random`, `crypto.randomUUID`, `crypto.getRandomValues` and the random functions of
 * `node:crypto` deterministic in each test of `s` and below. They follow from the seed, and are
 * neither explored nor shrunk. `Math.random` gives the same numbers in each run of a search, while ids
 * and bytes are new in each. It is already on under `faults` and `races`.
 *
 * @example
 * ```ts
 * import { seededRandom, spec } from "@testcase/testcase";
 *
 * spec("ids", (s) => {
 *   seededRandom(s);
 *
 *   s.it("differ, and are the same again in a replay", (t) => {
 *     t.must.notEqual(crypto.randomUUID(), crypto.randomUUID());
 *   });
 * });
 * ```
 */
export function seededRandom(s: Spec): void {
  const call = { name: "seededRandom", site: captureSite(seededRandom) };
  beforeHooks(call, s, (t) => (readerOf(t, "seededRandom()") as View).attempt.seedRandom());
}
