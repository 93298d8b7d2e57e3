/** One run of one spec: admits each test in its turn, inside its scopes, and gives its verdict. */

import { InterceptorGroup } from "../../core/intercept.ts";
import { awaitUnhandledRejections, now, sleep } from "../../internal/timers.ts";
import type { Exclusion, Plan, PlannedNode, PlannedScope, PlannedTest } from "../plan/planned.ts";
import { LEFT_OUT } from "../plan/select.ts";
import type { AttemptHost } from "./attempt/inputs.ts";
import { Gate } from "./gate.ts";
import { expectFailure } from "./expected_failure.ts";
import { OpenScopes } from "./open_scopes.ts";
import { prepareTests, runTest } from "./run_test.ts";
import { requireCheck } from "./attempt/strict.ts";
import type { RunServices } from "./test_file.ts";
import { unrun, type Verdict } from "./verdict.ts";

const STOPPED: Exclusion = { status: "skipped", reason: "fail-fast" };

export class SpecRun {
  /** The tests that are between set-up and teardown. */
  readonly running: Set<PlannedTest> = new Set();
  /** The test that started last. */
  latest: PlannedTest | undefined;
  readonly #plan: Plan;
  readonly #run: RunServices;
  readonly #host: AttemptHost;
  readonly #gate = new Gate();
  readonly #scopes: OpenScopes;

  constructor(plan: Plan, run: RunServices, host: AttemptHost) {
    this.#plan = plan;
    this.#run = run;
    this.#host = host;
    this.#scopes = new OpenScopes(run);
    prepareTests(plan.tests);
  }

  /** Why the test will not run, as far as is known now. */
  exclusionOf(test: PlannedTest): Exclusion | undefined {
    const { file } = this.#run;
    if (test.exclusion) return test.exclusion;
    if (file.interruptedBy || (file.isFocused && !this.#plan.focused)) return LEFT_OUT;
    return file.isStopped(test) ? STOPPED : undefined;
  }

  /** Returns nothing if the test may start now, and else a promise of that moment. */
  awaitTurn(test: PlannedTest): Promise<void> | undefined {
    return this.#gate.enter(test);
  }

  /**
   * Must follow `awaitTurn`, even if the test is now excluded. The turn lasts until `report` has
   * dealt with the verdict, and the scopes that end with this test are closed.
   */
  async takeTurn<Shown>(
    test: PlannedTest,
    hostContext: unknown,
    report: (verdict: Verdict) => Shown | Promise<Shown>,
  ): Promise<Shown> {
    try {
      const left = this.#scopes.moveTo(test);
      const exclusion = this.exclusionOf(test);
      if (exclusion) await left;
      const verdict = exclusion
        ? unrun(test, exclusion)
        : await this.#test(test, hostContext, left);
      const reported = report(verdict);
      const shown = reported instanceof Promise ? await reported : reported;
      const closed = this.#scopes.closeFinished(test);
      if (closed) await closed;
      // Bun tells us of a stray error only while a test runs.
      if (test.turn === this.#plan.root.lastTurn) await awaitUnhandledRejections();
      return shown;
    } finally {
      this.#gate.leave(test);
    }
  }

  /** Runs `tests` with the scope opened before and closed after, not inside the first and last. */
  async within(scope: PlannedScope, tests: () => Promise<unknown>): Promise<void> {
    const willRun = (node: PlannedNode): boolean =>
      node.kind === "test" ? !this.exclusionOf(node) : node.children.some(willRun);
    // Scopes that overlap all start at once, and their hooks must not outrun the limit.
    const isAlone = !scope.overlaps || !scope.parent?.options.limits.length;
    const held = isAlone && willRun(scope) ? this.#scopes.hold(scope) : undefined;
    await held?.enter();
    await tests();
    this.#scopes.release(held);
    await this.#scopes.closeWithin(scope);
  }

  /** Waits for the running tests, and closes every scope that nobody holds. */
  async finish(): Promise<void> {
    const { root } = this.#plan;
    await this.#gate.idle();
    await this.#scopes.closeWithin(root);
    InterceptorGroup.removeUnused();
    if (this.latest?.turn !== root.lastTurn || this.#scopes.wasUsed) {
      await awaitUnhandledRejections();
    }
  }

  /** Like `finish`, after a signal: it cannot wait for a host to let go of its scopes. */
  async abort(): Promise<void> {
    while (this.running.size > 0) await sleep(5);
    await this.#scopes.closeAll();
  }

  async #test(
    planned: PlannedTest,
    hostContext: unknown,
    left?: Promise<unknown>,
  ): Promise<Verdict> {
    const { file, listener } = this.#run;
    for (let closing; (closing = this.#scopes.closingAround(planned));) await closing;
    const scopeRun = this.#scopes.hold(planned.parent);
    this.running.add(planned);
    try {
      if (left) await left;
      this.latest = planned;
      const blockers = scopeRun && await scopeRun.enter();
      const started = now();
      const running = {
        file,
        listener,
        planned,
        scopeRun,
        host: this.#host,
        hostContext,
      };
      let verdict = blockers?.length
        ? unrun(planned, { status: "failed" }, blockers)
        : await runTest(running);
      if (verdict.attempts > 0) {
        verdict.durationMs = now() - started;
        if (!file.interruptedBy) verdict = requireCheck(expectFailure(verdict), running.listener);
      }
      file.noteVerdict(planned, verdict.status === "failed");
      return verdict;
    } finally {
      this.running.delete(planned);
      this.#scopes.release(scopeRun);
    }
  }
}
