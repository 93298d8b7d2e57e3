/**
 * Nested specs with typed, lazy, per-test variables, with assertions, a Waiter for async outcomes,
 * seeded random fixtures and specs of HTTP handlers. It runs under `deno test`, `bun test`,
 * `node --test` and Vitest. Each part is an entry point too, such as `@testcase/testcase/assert`.
 *
 * @example
 * ```ts
 * import { spec } from "@testcase/testcase";
 *
 * spec("Array#reverse", (s) => {
 *   const items = s.let("items", (t) => t.random.array([0, 9], () => t.random.int()));
 *
 *   s.it("undoes itself", { runs: 100 }, (t) => {
 *     t.must.equal([...items.get(t)].reverse().reverse(), items.get(t));
 *   });
 * });
 * ```
 *
 * @module
 */

export * from "./assert/mod.ts";
export * from "./clock/mod.ts";
export * from "./doubles/mod.ts";
export * from "./fixtures/mod.ts";
export * from "./httpspec/mod.ts";
export * from "./spec/mod.ts";
export * from "./waiter/mod.ts";
