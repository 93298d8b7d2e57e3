/**
 * BDD-style nested tests with typed, lazy, per-test variables, on the runtime's own test runner.
 * Options add property-based testing (`explore`), fault injection (`faults`) and a search for race
 * conditions (`races`). `simulate` is for model-based testing.
 *
 * @module
 */

export type {
  Contract,
  DeclareScope,
  DeclareTest,
  Group,
  Shared,
  Spec,
  TestCase,
  Var,
} from "./spec_types.ts";
export { benchmark } from "./benchmark.ts";
export { contract } from "./declare/contract.ts";
export type { Options, SpecOptions, TableOptions } from "./options.ts";
export { type DocumentOptions, documentReporter } from "./report/document_reporter.ts";
export type { Reporter, SpecPlan, SpecSummary, TestResult } from "./reporter.ts";
export { simulate, type Simulation } from "./property/simulate.ts";
export { seededRandom } from "./seeded_random.ts";
export { spec } from "./spec.ts";
export { variable } from "./declare/variable.ts";
