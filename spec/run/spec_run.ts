/** One run of one spec. A host calls it for each test, and shows the outcomes in its runner. */

import { now, sleep } from "../../internal/timers.ts";
import type { Host } from "../hosts/host.ts";
import { replaySettings } from "../hosts/replay.ts";
import type { Plan, PlannedScope, PlannedTest } from "../plan/plan.ts";
import { type Exclusion, LEFT_OUT } from "../plan/select.ts";
import { Audience } from "../report/audience.ts";
import {
  exitReport,
  passNotice,
  scopeReport,
  strayReport,
  testReport,
  unrunReport,
} from "../report/failure.ts";
import type { Session } from "../session.ts";
import type { Surroundings } from "./attempt.ts";
import { Gate } from "./gate.ts";
import type { Failure } from "./lifetime.ts";
import { OpenScopes } from "./open_scopes.ts";
import { Problems } from "./problems.ts";
import { runTest, type Verdict } from "./run_test.ts";
import type { ScopeRun } from "./scope_run.ts";

/** What became of a test, ready to be shown. */
export type Outcome = { status: "passed" } | { status: "failed"; report: string } | Exclusion;

interface Started {
  /** Pending while reporters are starting. */
  ready: Promise<void> | undefined;
  stopWatching(): void;
}

const PASSED: Outcome = { status: "passed" };
const STOPPED: Exclusion = { status: "skipped", reason: "fail-fast" };

export class SpecRun {
  readonly plan: Plan;
  readonly #session: Session;
  readonly #host: Host;
  readonly #audience: Audience;
  readonly #gate = new Gate();
  readonly #scopes: OpenScopes;
  readonly #problems = new Problems();
  #latest: PlannedTest | undefined;
  /** Set from the first test until `finish`. A runner may repeat a spec, which starts it again. */
  #started: Started | undefined;

  constructor(plan: Plan, session: Session) {
    this.plan = plan;
    this.#session = session;
    this.#host = session.host;
    this.#audience = new Audience(plan, this.#problems);
    this.#scopes = new OpenScopes(
      (scope, failures) => this.#problems.add(scopeReport(scope, failures, this.#replay()), scope),
      this.#late,
    );
  }

  /** Why the test will not run, as far as is known now. */
  exclusionOf(test: PlannedTest): Exclusion | undefined {
    if (test.exclusion) return test.exclusion;
    if (this.#session.isFocused && !this.plan.focused) return LEFT_OUT;
    return this.#session.isStopped(test) ? STOPPED : undefined;
  }

  /** Waits for the test's turn, then runs it. */
  test(test: PlannedTest, hostContext: unknown): Promise<Outcome> {
    return this.awaitTurn(test)?.then(() => this.takeTurn(test, hostContext)) ??
      this.takeTurn(test, hostContext);
  }

  /** The first half of `test`, for a host that shows a test only once it can start. */
  awaitTurn(test: PlannedTest): Promise<void> | undefined {
    const ready = this.#start();
    return ready ? ready.then(() => this.#gate.enter(test)) : this.#gate.enter(test);
  }

  /** The second half of `test`. It must follow `awaitTurn`, even if the test is now excluded. */
  async takeTurn(test: PlannedTest, hostContext: unknown): Promise<Outcome> {
    try {
      const left = this.#scopes.moveTo(test);
      const exclusion = this.exclusionOf(test);
      let outcome: Outcome;
      if (exclusion) {
        await left;
        await this.#audience.result(test, exclusion.status);
        outcome = exclusion;
      } else {
        outcome = await this.#run(test, hostContext, left);
      }
      const closed = this.#scopes.closeFinished(test);
      if (closed) await closed;
      return outcome;
    } finally {
      this.#gate.leave(test);
    }
  }

  /**
   * Runs `tests` with the scope opened before them and closed after them, rather than inside the
   * first and the last. Resolves to the report of what failed in closing it.
   */
  async within(scope: PlannedScope, tests: () => Promise<unknown>): Promise<string | undefined> {
    await this.#start();
    const willRun = (node: PlannedScope | PlannedTest): boolean =>
      node.kind === "test" ? !this.exclusionOf(node) : node.children.some(willRun);
    // Scopes that overlap all start at once, and their hooks must not outrun the limit.
    const isAlone = !scope.overlaps || !scope.parent?.rules.caps.length;
    const held = isAlone && willRun(scope) ? this.#scopes.hold(scope) : undefined;
    await held?.enter();
    await tests();
    this.#scopes.release(held);
    await this.#scopes.closeWithin(scope);
    return scope.parent && this.#problems.takeOf(scope);
  }

  /** Ends the run. Resolves to the report of whatever failed outside a test and is still unshown. */
  async finish(): Promise<string | undefined> {
    const { root, focused } = this.plan;
    // A spec that the runner's own filter left out has nothing to tell.
    if (!this.#started && (root.lastTurn >= 0 || this.#audience.hasEnded)) return undefined;
    await this.#start();
    await this.#gate.idle();
    await this.#scopes.closeWithin(root);
    // A rejection is known to be unhandled only once the event loop has turned, and under Deno a
    // timer that is already due fires before that.
    await sleep(0);
    await sleep(0);
    if (focused && this.#host.refusesFocus) {
      this.#problems.add(`"only" left tests out, and CI is set. Remove it to run them all.`);
    }
    await this.#audience.end();
    this.#started?.stopWatching();
    this.#started = undefined;
    return this.#problems.takeAll();
  }

  /** Starts the run if need be. Returns a promise while reporters are still starting. */
  #start(): Promise<void> | undefined {
    if (this.#started) return this.#started.ready;
    const started: Started = this.#started = {
      stopWatching: this.#host.watch({
        stray: (error) => this.#late(error, false),
        exiting: () => exitReport(this.#latest ?? this.plan.root, this.#problems.takeAll()),
      }),
      ready: this.#audience.start()?.then(() => started.ready = undefined),
    };
    return started.ready;
  }

  async #run(
    test: PlannedTest,
    hostContext: unknown,
    left: Promise<unknown> | undefined,
  ): Promise<Outcome> {
    const scopeRun = this.#scopes.hold(test.parent);
    this.#session.running++;
    try {
      if (left) await left;
      this.#latest = test;
      const blockers = scopeRun && await scopeRun.enter();
      if (blockers?.length) return await this.#failUnrun(test, blockers);
      const started = now();
      const knownStrays = this.#problems.strays.length;
      const verdict = await runTest(this.#surroundings(test, scopeRun, hostContext), this.plan);
      const { attempt } = verdict;
      if (attempt.lifetime.hasTimedOut) verdict.strays = this.#problems.strays.slice(knownStrays);
      const status = attempt.failed ? "failed" : attempt.skipped ? "skipped" : "passed";
      this.#session.noteVerdict(test, attempt.failed);
      const heard = this.#audience.result(test, status, verdict, now() - started);
      if (heard) await heard;
      return this.#outcomeOf(test, verdict);
    } finally {
      this.#session.running--;
      this.#scopes.release(scopeRun);
    }
  }

  async #failUnrun(test: PlannedTest, blockers: Failure[]): Promise<Outcome> {
    this.#session.noteVerdict(test, true);
    await this.#audience.result(test, "failed", blockers);
    return { status: "failed", report: unrunReport(test, blockers, this.#replay(test)) };
  }

  #outcomeOf(test: PlannedTest, verdict: Verdict): Outcome {
    const { failed, skipped } = verdict.attempt;
    if (failed) {
      return { status: "failed", report: testReport(test, verdict, this.#replay(test, verdict)) };
    }
    if (skipped) return { status: "skipped", reason: skipped.reason };
    if (verdict.attempts > 1 || verdict.note) {
      this.#host.print(passNotice(test, verdict, this.#replay(test)));
    }
    return PASSED;
  }

  #surroundings(
    planned: PlannedTest,
    scopeRun: ScopeRun | undefined,
    hostContext: unknown,
  ): Surroundings {
    const snapshots = () => this.#host.snapshots(planned, hostContext);
    return { planned, scopeRun, hostContext, snapshots, late: this.#late };
  }

  /** Work that timed out has failed its test already, so what it throws later is only shown. */
  readonly #late = (error: unknown, isAbandoned: boolean): void => {
    if (isAbandoned) return this.#host.print(strayReport(error, "abandoned", this.#replay()));
    if (!this.#started) throw error;
    const report = this.#problems.addStray(error, this.#latest, this.#replay());
    // If it keeps a test without a timeout from ending, the end of the run never comes.
    if (report && this.#latest?.rules.timeout === 0) this.#host.print(report);
  };

  #replay(test?: PlannedTest, verdict?: Verdict): string {
    return this.#host.replay(replaySettings(this.plan, test, verdict?.shrinks));
  }
}
