/** Runs a spec's tree as benchmarks. */

import { captureSite } from "../internal/call_site.ts";
import { deno } from "../internal/runtime.ts";
import type { Spec } from "./spec_types.ts";
import { misuse } from "./declare/misuse.ts";
import { registerBenchmarks } from "./hosts/deno/bench.ts";
import { isDenoRunner } from "./hosts/deno/host.ts";
import { currentFile } from "./hosts/mod.ts";
import { declareSpec } from "./spec.ts";

/**
 * Declares a tree like `spec`, and has `deno bench` time the body of each test. Every iteration
 * gets fresh variables and the same random values. Hooks and teardown are not timed, so make a
 * variable `eager` to keep its building out of the figure.
 *
 * @example
 * ```ts
 * import { benchmark } from "@testcase/testcase";
 *
 * benchmark("sorting", (s) => {
 *   const items = s.let("items", (t) => t.random.array(1000, () => t.random.int())).eager(s);
 *   s.test("Array#sort", (t) => items.get(t).sort((a, b) => a - b));
 * });
 * ```
 */
export function benchmark(name: string, define: (s: Spec) => void): void {
  const call = { name: "benchmark", site: captureSite(benchmark) };
  if (!deno || !isDenoRunner()) {
    throw misuse(call, `runs only under "deno bench", so nothing would be timed here.`);
  }
  registerBenchmarks(
    deno,
    declareSpec(currentFile(call).session, call, name, { order: "defined" }, define),
  );
}
