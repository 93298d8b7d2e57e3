/** A planned spec, as plain data. */

import type { FaultKind } from "../../core/simulator.ts";
import type { Hook, Scope, Test } from "../declare/tree.ts";
import type { Layout, Order, SpecOptions } from "../options.ts";
import type { Settings } from "../settings.ts";

/** A limit on the tests that overlap. Tests under the same `parallel` share one by identity. */
export interface ParallelLimit {
  limit: number;
}

/** What holds for a scope or a test, after inheritance and settings. */
export interface ResolvedOptions {
  timeout: number;
  retry: number;
  runs: number | undefined;
  explore: number | undefined;
  /** `owner` is the scope or the test that has the option. */
  faults?: {
    most: number;
    kinds?: readonly FaultKind[];
    except: readonly string[];
    owner: Scope | Test;
  };
  races?: { owner: Scope | Test };
  /** Tokens that were found to be whole. */
  cases: readonly string[];
  strict: boolean;
  /** In lower case. */
  tags: readonly string[];
  skip: boolean | string;
  failing: boolean | string;
  only: boolean;
  order: Order;
  /** What a failure stops: the scope that asked for fail-fast, or the whole process. */
  failFast: Scope | Test | "process" | undefined;
  /** Outermost first. Empty where tests overlap with nothing. */
  limits: readonly ParallelLimit[];
  sequential: boolean;
}

/** Why a test does not run. */
export interface Exclusion {
  status: "skipped" | "todo";
  /** Worth showing beside the test's name. Tests that a setting leaves out have none. */
  reason?: string;
}

export interface PlannedTest {
  kind: "test";
  test: Test;
  parent: PlannedScope;
  options: ResolvedOptions;
  /** Of the full name. Its id and its shard come from it. */
  hash: number;
  /** That of the spec, unless it runs again with the seed with which it failed. */
  seed: number;
  /** Those of the run, and under `TESTCASE_FAILED` those with which it failed. */
  settings: Settings;
  /** Its position among the spec's tests, as declared. */
  declared: number;
  /** Why it does not run, if it does not. */
  exclusion: Exclusion | undefined;
  /** Its position among the tests that run, or -1. */
  turn: number;
}

export interface PlannedScope {
  kind: "scope";
  scope: Scope;
  parent: PlannedScope | undefined;
  options: ResolvedOptions;
  hash: number;
  /** In the order in which they run. */
  children: PlannedNode[];
  /** Of this scope and those above, outermost first. */
  hooks: readonly Hook[];
  /** Whether every test here and below may overlap with others. */
  overlaps: boolean;
  /** The turns of its first and last test. `lastTurn` is -1 if none of them runs. */
  firstTurn: number;
  lastTurn: number;
}

export type PlannedNode = PlannedScope | PlannedTest;

export interface Plan {
  root: PlannedScope;
  /** Every test, in order, whether it runs or not. */
  tests: PlannedTest[];
  seed: number;
  layout: Layout;
  focused: boolean;
  options: SpecOptions;
  settings: Settings;
}

/** Whether the test runs many times, with other choices each time. */
export function isSearch({ runs, explore, faults, races }: ResolvedOptions): boolean {
  return runs !== undefined || explore !== undefined || faults !== undefined || races !== undefined;
}
