/** The types that users write specs against. The engine's own state appears in none of them. */

import type { Expect, Must, Should } from "../assert/mod.ts";
import type { FaultKind } from "../core/simulator.ts";
import type { Random } from "../fixtures/mod.ts";
import type { WaiterOptions } from "../waiter/mod.ts";
import type { Options, TableOptions } from "./options.ts";

/** Declares a scope's variables, hooks and children. It runs once, before any test. */
export type Define = (s: Spec) => void;

/** A test's body or a hook. A promise that it returns is awaited. */
export type Body = (t: TestCase) => unknown;

/** Declares a nested scope. */
export interface DeclareScope {
  (name: string, define: (s: Spec) => void): void;
  (name: string, options: Options, define: (s: Spec) => void): void;
}

/** Declares a test. */
export interface DeclareTest {
  (name: string, body: (t: TestCase) => unknown): void;
  (name: string, options: Options, body: (t: TestCase) => unknown): void;
}

/**
 * A scope while it is being declared. Declare its variables, hooks and `parallel` first, and then
 * its tests and nested scopes.
 */
export interface Spec {
  /** A nested scope for one subject. */
  readonly describe: DeclareScope;
  /** A nested scope for one situation. */
  readonly context: DeclareScope;
  /** A nested scope whose name starts with "when". */
  readonly when: DeclareScope;
  /** A nested scope whose name starts with "and". */
  readonly and: DeclareScope;
  /** A test. */
  readonly test: DeclareTest;
  /** A test. */
  readonly it: DeclareTest;
  /** A test whose name starts with "then". */
  readonly then: DeclareTest;
  /** A test for each row, named by its key or its index. A table without rows is refused. */
  table<Row>(
    rows: readonly Row[] | Readonly<Record<string, Row>>,
    body: (t: TestCase, row: Row) => unknown,
  ): void;
  /** A test for each row, with a test's options and perhaps a `name` for each. */
  table<Row>(
    rows: readonly Row[] | Readonly<Record<string, Row>>,
    options: TableOptions<Row>,
    body: (t: TestCase, row: Row) => unknown,
  ): void;
  /** A test that is yet to be written. */
  todo(name: string): void;
  /** Skips every test of this scope. */
  skip(reason?: string): void;
  /** Runs only this scope and others that are focused. A focused run fails on Deno and in CI. */
  only(): void;

  /** A variable that each test builds for itself, on first use. */
  let<T>(init: (t: TestCase) => T): Var<T>;
  /** A variable that each test builds for itself, on first use. Reports show it by its name. */
  let<T>(name: string, init: (t: TestCase) => T): Var<T>;
  /** A variable that gives each test its own copy of plain data. */
  letValue<T>(value: T): Var<T>;
  /** A variable that gives each test its own copy of plain data. Reports show it by its name. */
  letValue<T>(name: string, value: T): Var<T>;
  /** One value for all tests of this scope, built on first use and torn down with the scope. */
  shared<T>(init: (g: Group) => T): Shared<T>;
  /** One named value for all tests of this scope, built on first use and torn down with it. */
  shared<T>(name: string, init: (g: Group) => T): Shared<T>;

  /** Runs before each test, outermost scope first. */
  before(hook: (t: TestCase) => unknown): void;
  /** Runs after each test, last declared first, also if the test or its set-up failed. */
  after(hook: (t: TestCase) => unknown): void;
  /** Runs before each test, and returns the function that runs after it. */
  around(hook: (t: TestCase) => (() => unknown) | PromiseLike<() => unknown>): void;
  /**
   * Encloses each test, with the hooks declared after this one and their teardown. The hook must
   * call `run` once and await it. `run` rejects if the test throws, and the test fails even if the
   * hook catches that.
   */
  wrap(hook: (t: TestCase, run: () => Promise<void>) => unknown): void;
  /** Runs once, before this scope's first test. If it fails, the tests fail without running. */
  beforeAll(hook: (g: Group) => unknown): void;
  /** Runs once, after the last test of this scope and before its shared values are torn down. */
  afterAll(hook: (g: Group) => unknown): void;

  /** Lets the tests here and below overlap, at most `limit` (16) at a time. */
  parallel(options?: { limit?: number }): void;
  /** Another name for `parallel`, which says why the tests may overlap. */
  noSideEffect(options?: { limit?: number }): void;
  /** The tests here and below overlap with nothing, whatever `parallel` says anywhere. */
  sequential(): void;
  /** Another name for `sequential`, which says why the tests must run alone. */
  hasSideEffect(): void;
  /** Tags the tests here and below, for `TESTCASE_TAG_INCLUDE` and `TESTCASE_TAG_EXCLUDE`. */
  tag(...tags: string[]): void;
  /** Runs a contract in a scope of its own, with `init` building its subject for each test. */
  fulfils<Subject>(contract: Contract<Subject>, init: (t: TestCase) => NoInfer<Subject>): void;
  /** Seeded values for use while declaring. In a test, use `t.random`. */
  readonly random: Random;
}

/** A reusable spec of a subject. Make one with `contract`, and run it with `s.fulfils`. */
export interface Contract<Subject> {
  /** The name of the scope in which it runs. */
  readonly name: string;
  /** Declares its tests. */
  readonly define: (s: Spec, subject: Var<Subject>) => void;
}

/** A typed value that each test builds for itself, and that a nested scope can override. */
export interface Var<T> {
  /** The value for this test: built on first use by the innermost definition, then kept. */
  get(t: TestCase): T;
  /** Replaces the value for the rest of this attempt. */
  set(t: TestCase, value: T): void;
  /** Overrides the variable in `s` and below. */
  let(s: Spec, init: (t: TestCase) => T): this;
  /** Overrides the variable in `s` and below. Each test gets its own copy of the plain data. */
  letValue(s: Spec, value: T): this;
  /** Inside an override, the value of the definition that it replaces. */
  super(t: TestCase): T;
  /** Builds and awaits the value before each test of `s`, in order with the `before` hooks. */
  eager(s: Spec): this;
  /** Redacts the value in failure reports. */
  secret(): this;
}

/** One value for all tests of a scope. */
export interface Shared<T> {
  /** The value, built on first use. */
  get(t: TestCase | Group): T;
  /** Redacts the value in failure reports. */
  secret(): this;
}

/** The lifetime of a scope, as `shared`, `beforeAll` and `afterAll` see it. */
export interface Group {
  /** Calls `cleanup` with `args` when the scope ends, last deferred first. */
  defer<Args extends unknown[]>(cleanup: (...args: Args) => unknown, ...args: Args): void;
  /** Disposes of the resource when the scope ends, and returns it. */
  use<Resource extends Disposable | AsyncDisposable>(resource: Resource): Resource;
}

/** The `t` of a test's body and hooks. Each retry and each run gets a new one. */
export interface TestCase {
  /** The test's own name, the last part of `path`. */
  readonly name: string;
  /** The names of the spec, the scopes and the test. */
  readonly path: readonly string[];
  /** Assertions that throw, and so end the test. */
  readonly must: Must;
  /** Soft assertions, which let the test go on and fail it at its end. */
  readonly should: Should;
  /** The assertions of `must` in Jest's style. */
  readonly expect: Expect;
  /** Random values that depend only on the seed and the test's full name. */
  readonly random: Random;
  /** Aborts when the test times out, or a signal asks the process to end. */
  readonly signal: AbortSignal;
  /** The runner's own context. It has the type of Deno's where Deno's declarations are loaded. */
  readonly host: typeof globalThis extends
    { Deno: { test(options: never, body: (context: infer Context) => never): void } } ? Context
    : unknown;
  /** Calls `cleanup` with `args` when the test ends, however it ends, last deferred first. */
  defer<Args extends unknown[]>(cleanup: (...args: Args) => unknown, ...args: Args): void;
  /** Disposes of the resource when the test ends, and returns it. */
  use<Resource extends Disposable | AsyncDisposable>(resource: Resource): Resource;
  /** Adds a line to the report that is shown if the test fails. */
  log(...values: unknown[]): void;
  /** Calls `hook` if the test fails, before whatever teardown is left. */
  onFail(hook: () => unknown): void;
  /** Fails and ends the test, even if what it throws is caught. */
  fail(message: string): never;
  /** Ends the test as skipped. Its teardown runs. */
  skip(reason?: string): never;
  /**
   * A precondition: discards this run unless `condition` is truthy. The test fails if fewer than 1
   * run in 20 is left. Without a search, it is skipped.
   */
  assume(condition: unknown): void;
  /**
   * Pauses its caller. Whenever the test has nothing else to do, one paused caller continues,
   * chosen at random. To find race conditions, await it in a fake wherever the real thing would
   * wait.
   */
  yield(): Promise<void>;
  /**
   * Fails the test if, in a whole search that passed, `condition` never held for this label. It
   * guards against a search that never reaches the interesting case. Without a search it does nothing.
   */
  sometimes(label: string, condition: unknown): void;
  /** The fault injection of this run. Without the option `faults`, there is none. */
  readonly faults: {
    /**
     * The calls that were faulted so far, with each call that an outage hit. `target` is a route, a
     * `name.method` or a point's label.
     */
    readonly injected: { kind: FaultKind; target: string }[];
    /** Injects no more faults in this run, so that the test can check recovery and the final state. */
    stop(): void;
    /** A fault of your own: true in the runs in which the search picks it. */
    point(label: string): boolean;
  };
  /** Whether the test or one of its scopes has this tag, in any letter case. */
  hasTag(tag: string): boolean;
  /** Sets or unsets an environment variable until the test ends. Refused in a parallel test. */
  setEnv(name: string, value: string | undefined): void;
  /** The path of a new empty folder. It is removed at teardown, without following links. */
  tempDir(): string;
  /**
   * Retries `block` until it passes, for at most `waitTimeout` ms (3,000), and resolves to its
   * value. The block's `t` shares the test's variables; its checks and cleanups belong to one try.
   */
  eventually<T>(block: (t: TestCase) => T | Promise<T>, options?: WaiterOptions): Promise<T>;
  /** Compares the value with the runner's stored snapshot. A mismatch fails the test. */
  snapshot(value: unknown): Promise<void>;
}
