/** The state of one attempt at one test. `steps.ts` drives it, and `test_case.ts` is its face. */

import { type Random, randomFrom } from "../../fixtures/random.ts";
import type { Source } from "../../fixtures/source.ts";
import { sleep } from "../../internal/timers.ts";
import type { Definition, Handle, Test } from "../declare/tree.ts";
import type { PlannedTest } from "../plan/plan.ts";
import { Evidence } from "../report/evidence.ts";
import { Calls } from "./calls.ts";
import { Ended, Lifetime, type Owner, type Skipped, type TimeoutError } from "./lifetime.ts";
import type { ScopeRun } from "./scope_run.ts";
import { newTestCase } from "./test_case.ts";
import { type Slot, Values } from "./values.ts";

/** What an attempt needs from the run and the runner. */
export interface Surroundings {
  planned: PlannedTest;
  /** The innermost enclosing scope that has hooks or values of its own. */
  scopeRun: ScopeRun | undefined;
  hostContext: unknown;
  /** Returns the function that takes one attempt's snapshots, in order. */
  snapshots(): (value: unknown) => Promise<void>;
  late: Owner["late"];
}

export class Attempt implements Owner {
  readonly surroundings: Surroundings;
  readonly lifetime: Lifetime;
  readonly values: Values = new Values();
  skipped: Skipped | undefined;
  readonly #newSource: () => Source;
  #random: Random | undefined;
  #controller: AbortController | undefined;
  #calls: Calls | undefined;
  #evidence: Evidence | undefined;
  #failureHooks: (() => unknown)[] | undefined;
  #takeSnapshot: ((value: unknown) => Promise<void>) | undefined;

  constructor(surroundings: Surroundings, newSource: () => Source) {
    this.surroundings = surroundings;
    this.lifetime = new Lifetime(surroundings.planned.rules.timeout, this);
    this.#newSource = newSource;
  }

  get test(): Test {
    return this.surroundings.planned.test;
  }

  get scopeRun(): ScopeRun | undefined {
    return this.surroundings.scopeRun;
  }

  get failed(): boolean {
    return this.lifetime.failures.length > 0;
  }

  get random(): Random {
    return this.#random ??= randomFrom(this.#newSource());
  }

  get usedRandom(): boolean {
    return this.#random !== undefined;
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  get calls(): Calls {
    return this.#calls ??= new Calls();
  }

  get hasPendingCalls(): boolean {
    return this.#calls !== undefined && !this.#calls.isIdle;
  }

  get evidence(): Evidence {
    return this.#evidence ??= new Evidence(this.values);
  }

  /** Throws if the attempt is over. `what` says what was tried, as in "t.log() was called". */
  requireRunning(what: string): void {
    if (!this.lifetime.ended) return;
    throw new Ended(
      `${what} after the test ${JSON.stringify(this.test.fullName)} had ended. ` +
        `Await the work that does this, and do not keep a "t" beyond its test.`,
    );
  }

  /** Builds a variable. Its init gets a `t` that knows which definition it is running. */
  build(key: Handle | Definition, definition: Definition, reader: Slot | undefined): unknown {
    const { init } = definition;
    return this.values.build(key, definition, reader, (slot) => init(newTestCase(this, slot)));
  }

  skip(skipped: Skipped): void {
    this.skipped ??= skipped;
  }

  onFail(hook: () => unknown): void {
    (this.#failureHooks ??= []).push(hook);
  }

  /** Whether or not the caller awaits it, the test does, and fails with it. */
  snapshot(value: unknown): Promise<void> {
    const compared = (this.#takeSnapshot ??= this.surroundings.snapshots())(value);
    const recorded = compared.catch((error) => this.lifetime.fail(error));
    this.lifetime.push({ label: "t.snapshot", call: () => recorded });
    return compared;
  }

  /** Gives up the calls that are still pending. In a test that had passed, they are a failure. */
  async dropPendingCalls(): Promise<void> {
    const reason = new Error(
      `The test ended while ${this.calls.pending.join(" and ")} was still pending, so its ` +
        `outcome would have gone unchecked. Await it in the hook or body that makes the call.`,
    );
    if (this.lifetime.interruptions.length === 0) this.lifetime.fail(reason);
    await this.calls.abandon(reason, () => {});
  }

  async timedOut(error: TimeoutError): Promise<void> {
    this.evidence.captureVariables();
    const { pending } = this.calls;
    if (pending.length > 0) error.message += ` Still pending: ${pending.join(", ")}.`;
    // What a wait rejects with now is its last failure, which says why the test hung.
    const abandoned = this.calls.abandon(
      new Ended("The test timed out."),
      (cause) => this.lifetime.failAbandoned(cause),
    );
    (this.#controller ??= new AbortController()).abort(error);
    await Promise.all([abandoned, sleep(0)]);
  }

  async failing(): Promise<void> {
    this.evidence.captureVariables();
    for (let call; (call = this.#failureHooks?.shift());) {
      await this.lifetime.perform({ label: "an onFail hook", call }, this.lifetime.newDeadline());
    }
  }

  late(error: unknown, isAbandoned: boolean): void {
    this.surroundings.late(error, isAbandoned);
  }
}
