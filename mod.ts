/**
 * A test library with deterministic simulation: fault injection, a search for race conditions and
 * property-based testing, with shrinking and replay. Each test has its own fake timers, mocks and
 * intercepted HTTP. It runs under `deno test`, `bun test`, `node --test` and Vitest.
 *
 * This module exports all that these entry points do:
 *
 * - `./spec`: nested tests with lazy variables, the options `explore`, `faults` and `races`, and
 *   model-based testing with `simulate`.
 * - `./assert`: assertions and matchers.
 * - `./clock`: fake timers.
 * - `./doubles`: mocks, spies, stubs and `remote`.
 * - `./httpspec`: tests of HTTP handlers, and `fakeService` to mock the APIs that they call.
 * - `./fixtures`: seeded random data, factories, and values from schemas.
 * - `./waiter`: polling for async results.
 *
 * `./preload` is for clients that store `fetch` or a timer when they load, and `./bisect` is a
 * command that finds order-dependent tests.
 *
 * @example
 * ```ts
 * import { spec } from "@testcase/testcase";
 *
 * spec("Array#reverse", (s) => {
 *   const items = s.let("items", (t) => t.random.array([0, 9], () => t.random.anyInt()));
 *
 *   s.it("undoes itself", { explore: 100 }, (t) => {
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
