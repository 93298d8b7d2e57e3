/** A spec as a host sees it: its run, its report, and a watch on the process meanwhile. */

import { currentContext } from "../../core/context.ts";
import { importsEnded } from "../../core/lazy_module.ts";
import { placeOfNode, type Scope, type Test } from "../declare/tree.ts";
import type { Exclusion, Plan, PlannedScope, PlannedTest } from "../plan/planned.ts";
import { evidenceReport, exitReport } from "../report/failure.ts";
import { SpecReport, type TestOutcome } from "../report/spec_report.ts";
import { SpecRun } from "../run/spec_run.ts";
import type { Verdict } from "../run/verdict.ts";
import { joinReports } from "./common.ts";
import type { Host } from "./host.ts";
import { Interrupts } from "./interrupts.ts";
import type { Session } from "./session.ts";

/** A host, and the way in which its runner is given a spec. */
export interface Runner extends Host {
  register(run: HostedRun): void;
}

export class HostedRun {
  readonly plan: Plan;
  readonly #session: Session;
  readonly #report: SpecReport;
  readonly #run: SpecRun;
  readonly #interrupts: Interrupts;
  /** Pending while reporters are starting, or parts of the library are being imported. */
  #ready: Promise<void> | undefined;
  #stopWatching: (() => void) | undefined;

  constructor(plan: Plan, session: Session) {
    const { file, host, output } = this.#session = session;
    this.plan = plan;
    this.#report = new SpecReport(plan, output);
    this.#run = new SpecRun(plan, { file, listener: this.#report }, host);
    this.#report.latest = () => this.#run.latest;
    this.#interrupts = new Interrupts(session, this.#run, this.#report);
  }

  /** Why the test will not run, as far as is known now. */
  exclusionOf(test: PlannedTest): Exclusion | undefined {
    return this.#run.exclusionOf(test);
  }

  /** Shows a line about the spec itself. */
  print(line: string): void {
    this.#session.output.print({ heading: line });
  }

  /** Whether the `count` lines that end at the node's declaration may hold a secret. */
  hasSecretAt(node: Scope | Test, count: number): boolean {
    const place = placeOfNode(node);
    return place !== undefined &&
      (evidenceReport.loaded?.hasSecretAt(
        place,
        count,
        this.plan.root.scope,
        this.#session.output,
      ) ?? true);
  }

  /** Waits for the test's turn, then runs it. */
  test(test: PlannedTest, hostContext: unknown): Promise<TestOutcome> {
    return this.awaitTurn(test)?.then(() => this.takeTurn(test, hostContext)) ??
      this.takeTurn(test, hostContext);
  }

  /** The first half of `test`, for a host that shows a test only once it can start. */
  awaitTurn(test: PlannedTest): Promise<void> | undefined {
    return this.#start()?.then(() => this.#run.awaitTurn(test)) ?? this.#run.awaitTurn(test);
  }

  /** The second half of `test`. */
  takeTurn(test: PlannedTest, hostContext: unknown): Promise<TestOutcome> {
    this.#interrupts.beforeTest();
    return this.#run.takeTurn(test, hostContext, this.#show);
  }

  /** Like `test`, for a runner that takes a signal listener for a leak of the test that added it. */
  testAlone(test: PlannedTest, hostContext: unknown): Promise<TestOutcome> {
    return this.test(test, hostContext).finally(() => this.#interrupts.pause());
  }

  /** Runs `tests` inside the open scope. Resolves to the report of what failed in closing it. */
  async within(scope: PlannedScope, tests: () => Promise<unknown>): Promise<string | undefined> {
    await this.#start();
    await this.#run.within(scope, tests);
    // After a signal, the process may end before the runner prints it.
    const isShown = scope.parent && !this.#session.file.interruptedBy;
    const problems = isShown ? this.#report.takeProblems(scope) : undefined;
    if (problems) await evidenceReport.load();
    return problems;
  }

  /** Ends the run. Resolves to the report of whatever failed outside a test and is still unshown. */
  async finish(): Promise<string | undefined> {
    const { root, focused } = this.plan;
    const report = this.#report;
    // A spec that the runner's own filter left out has nothing to tell.
    if (!report.isOpen && (root.lastTurn >= 0 || report.hasEnded)) return undefined;
    await this.#start();
    await this.#run.finish();
    await this.#interrupts.finish();
    if (focused && this.#session.host.refusesFocus) {
      report.problem({
        heading: `"only" left tests out, and CI is set. Remove it to run them all.`,
      });
    }
    const problems = await report.end();
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    if (problems) await evidenceReport.load();
    return problems;
  }

  readonly #show = (verdict: Verdict): TestOutcome | Promise<TestOutcome> => {
    const outcome = this.#report.verdict(verdict);
    return this.#session.file.interruptedBy ? this.#interrupts.show(outcome) : outcome;
  };

  /** Starts the run if need be. Returns a promise while no test may start yet. */
  #start(): Promise<void> | undefined {
    const report = this.#report;
    if (report.isOpen) return this.#ready;
    const { host, output } = this.#session;
    this.#session.start();
    if (host.announcesSeed) report.announceSeed();
    this.#interrupts.start();
    this.#stopWatching = host.watch({
      stray: (error) => {
        const takes = currentContext()?.takesStray ?? this.#session.file.searchTakesStray;
        return takes?.(error) || report.late(error, false);
      },
      exiting: () => {
        if (this.#session.file.interruptedBy) return "";
        const exit = exitReport(this.#run.latest?.test ?? this.plan.root.scope);
        const replay = report.withReplay(exit, this.#run.latest);
        return joinReports(
          ...report.unshownFailures(),
          report.takeProblems(),
          output.text(replay),
        )!;
      },
    });
    const waits = [importsEnded(), report.start()];
    if (!waits.some(Boolean)) return undefined;
    return this.#ready = Promise.all(waits).then(() => this.#ready = undefined);
  }
}
