/** What reporters are told. */

/** A spec that is about to run. */
export interface SpecPlan {
  /** The name of the spec. */
  name: string;
  /** The number of its tests, including those that will not run. */
  total: number;
  /** The number of its `todo` tests. */
  pending: number;
  /** Whether something in it is focused with `only`. */
  focused: boolean;
  /** The seed of its order and its random values. */
  seed: number;
}

/** The result of one test. */
export interface TestResult {
  /** Eight hex digits that depend only on the full name, for `TESTCASE_ID`. */
  id: string;
  /** The names of the spec, the scopes and the test. */
  path: string[];
  /** A test that was left out is `skipped`. */
  status: "passed" | "failed" | "skipped" | "todo";
  /** 0 if the test never started, and more than 1 if it was retried. */
  attempts: number;
  /** Milliseconds for all attempts, with their hooks. */
  durationMs: number;
  /** The seed of its spec. */
  seed: number;
  /** Where it was declared: relative to the working directory if it lies below it. */
  file: string;
  /** The line of its declaration, from 1. */
  line: number;
  /** Whatever failed it, in order and as it was thrown. */
  errors: unknown[];
  /** What it gave to `t.log`. */
  log: string[];
  /** What a search with `faults` or `races` covered, if it passed. */
  search?: {
    /** How often the test ran. */
    runs: number;
    /** The most calls to fake services, `remote`s and fault points in a run without a fault. */
    calls: number;
    /** The faults of all runs together. An outage counts as one. */
    faults: number;
  };
}

export type SearchSummary = NonNullable<TestResult["search"]>;

/** A spec that has run. */
export interface SpecSummary {
  /** The name of the spec. */
  name: string;
  /** The number of tests that passed. */
  passed: number;
  /** The number of tests that failed. */
  failed: number;
  /** The number of tests that were skipped or left out. */
  skipped: number;
  /** The number of `todo` tests. */
  todo: number;
  /** The number of failures outside any test, such as a stray error or a failed `afterAll`. */
  errors: number;
  /** Milliseconds from start to end. */
  durationMs: number;
  /** The seed of the spec. */
  seed: number;
}

/**
 * Receives a spec's results. Calls never overlap, and a promise is awaited for as long as the
 * spec's timeout. A method that throws fails the run.
 */
export interface Reporter {
  /** Called before the first test. */
  start?(plan: SpecPlan): unknown;
  /** Called once for each test. */
  result?(result: TestResult): unknown;
  /** Called after the last teardown. */
  end?(summary: SpecSummary): unknown;
}
