/** Turns what happens in the run of one spec into text for the runner, and tells the reporters. */

import { type Place, withSite } from "../../internal/call_site.ts";
import type { Failure } from "../../core/lifetime.ts";
import { isTerminal } from "../../internal/runtime.ts";
import { now } from "../../internal/timers.ts";
import { formatId } from "../plan/hash.ts";
import type { Exclusion, Plan, PlannedScope, PlannedTest } from "../plan/planned.ts";
import type { RunListener, Verdict } from "../run/verdict.ts";
import * as words from "./failure.ts";
import type { Output, ReplaySettings, ReportMessage } from "./output.ts";
import { replaySettings } from "./replay.ts";
import { Reporters } from "./reporters.ts";
import { oneLine, paint } from "./text.ts";

/** What became of a test, ready to be shown. */
export type TestOutcome = { status: "passed" } | { status: "failed"; report: string } | Exclusion;

const PASSED: TestOutcome = { status: "passed" };
const MOST_STRAYS_SHOWN = 20;

export class SpecReport implements RunListener {
  /** Gives the test that started last. */
  latest: () => PlannedTest | undefined = () => undefined;
  /** From `start` until `end`. A runner may repeat a spec, which starts it again. */
  isOpen = false;
  hasEnded = false;
  readonly #plan: Plan;
  readonly #output: Output;
  readonly #reporters: Reporters;
  /** What fails the run without belonging to a test, by the scope on which a host may show it. */
  readonly #problems = new Map<PlannedScope, string[]>();
  /** For each failure of set-up or teardown, the first test that had it. */
  readonly #causes = new Map<string, PlannedTest>();
  /** Verdicts that wait for reporters, or for the code of their report. */
  readonly #unshown = new Set<Verdict>();
  #problemCount = 0;
  #strays: { error: unknown; at: number }[] = [];
  #moreStrays = 0;

  constructor(plan: Plan, output: Output) {
    this.#plan = plan;
    this.#output = output;
    this.#reporters = new Reporters(plan, output, (message) => this.problem(message));
  }

  /** Returns a promise while reporters are starting. */
  start(): Promise<void> | undefined {
    this.isOpen = true;
    return this.#reporters.start();
  }

  readonly verdict = (verdict: Verdict): TestOutcome | Promise<TestOutcome> => {
    const told = this.#reporters.result(verdict);
    const loading = verdict.status === "failed" ? words.evidenceReport.load() : undefined;
    if (!told && !loading) return this.#outcomeOf(verdict);
    this.#unshown.add(verdict);
    return Promise.all([told, loading]).then(() => {
      this.#unshown.delete(verdict);
      return this.#outcomeOf(verdict);
    });
  };

  /** At exit: the reports of failed tests that the runner has not been given yet. */
  unshownFailures(): string[] {
    return [...this.#unshown].filter(({ status }) => status === "failed")
      .map((verdict) => this.#output.text(this.#failure(verdict, false)));
  }

  /** Resolves to the report of whatever failed outside a test and is still unshown. */
  async end(): Promise<string | undefined> {
    this.hasEnded = true;
    await this.#reporters.end(this.#problemCount);
    this.isOpen = false;
    this.#problemCount = 0;
    return this.takeProblems();
  }

  /** Fails the run. */
  problem(message: ReportMessage, scope: PlannedScope = this.#plan.root): void {
    if (!this.#problems.has(scope)) this.#problems.set(scope, []);
    this.#problems.get(scope)!.push(this.#output.text(message));
    this.#problemCount++;
  }

  /** Removes and returns the reports of one scope, or else of all. */
  takeProblems(scope?: PlannedScope): string | undefined {
    const reports = scope ? this.#problems.get(scope) ?? [] : [...this.#problems.values()].flat();
    if (scope) this.#problems.delete(scope);
    else {
      if (this.#moreStrays > 0) reports.push(`${this.#moreStrays} more stray errors followed.`);
      this.#problems.clear();
      this.#strays.length = this.#moreStrays = 0;
    }
    return reports.join("\n\n") || undefined;
  }

  /** The message with the command that replays one test, or else the run. */
  withReplay(message: ReportMessage, test?: PlannedTest, more?: ReplaySettings): ReportMessage {
    const settings = { ...replaySettings(this.#plan, test), ...more };
    return { ...message, commands: [{ label: "Replay:", settings }] };
  }

  /** A run that hangs or is killed prints no failure, and so no replay line. */
  announceSeed(): void {
    const { seed, root } = this.#plan;
    if (root.lastTurn < 0 || !this.#output.isFirstMention(`seed ${seed}`)) return;
    const label = `Seed ${seed}. To run these tests again:`;
    this.#output.print({ commands: [{ label, settings: replaySettings(this.#plan) }] });
  }

  teardownFailed(scope: PlannedScope, failures: Failure[]): void {
    this.problem(this.withReplay(words.scopeReport(scope, failures)), scope);
  }

  /** Work that timed out has failed its test already, so what it throws later is only shown. */
  late(error: unknown, isAbandoned: boolean): void {
    if (isAbandoned) return this.#output.print(this.withReplay(words.abandonedReport(error)));
    if (this.#strays.length === MOST_STRAYS_SHOWN) return void this.#moreStrays++;
    const latest = this.latest();
    const message = this.withReplay(words.strayReport(error, latest));
    // Only the runner is left to fail the run, and it would print the error with its secrets.
    if (!this.isOpen) throw new Error(this.#output.text(message));
    this.#strays.push({ error, at: now() });
    this.problem(message);
    // If it keeps a test without a timeout from ending, the end of the run never comes.
    if (latest?.options.timeout === 0) this.#output.print(message);
  }

  notice(text: string, place: Place | undefined): void {
    const label = oneLine(withSite("Notice", { place }));
    // By its first words, since the rest may hold data.
    if (!this.#output.isFirstMention(`${label} ${text.slice(0, 12)}`)) return;
    this.#output.print({ paragraphs: [`${paint("yellow", `${label}:`)} ${oneLine(text)}`] });
  }

  progress({ test }: PlannedTest, text: string): void {
    if (isTerminal()) {
      this.#output.print({ heading: paint("dim", `Searching ${words.title(test)}: ${text}`) });
    }
  }

  shrinking(first: Verdict): void {
    const settings = { ...replaySettings(this.#plan, first.test), ...first.replay };
    this.#output.print({
      ...words.shrinkingNotice(first),
      commands: [{ label: "If that hangs, run:", settings: { ...settings, TESTCASE_SHRINKS: 0 } }],
    });
  }

  #failure(verdict: Verdict, followsOthers: boolean): ReportMessage {
    const { test } = verdict;
    const cause = verdict.isOutsideBody && words.causeOf(verdict);
    const first = cause && this.#causes.get(cause);
    // The runner's own retry brings the first test here again.
    if (first && first !== test) return words.repeatedReport(verdict, first.test);
    if (cause) this.#causes.set(cause, test);

    const since = verdict.hasTimedOut ? now() - verdict.durationMs - 1 : Infinity;
    const strays = this.#strays.filter(({ at }) => at >= since).map(({ error }) => error);
    const message = this.withReplay(words.testReport(verdict, strays), test, verdict.replay);
    if (followsOthers && this.#output.isFirstMention("bisect")) {
      const { TESTCASE_SEED: _, ...settings } = replaySettings(this.#plan);
      message.commands!.push({
        label: "If that passes, another test is the cause. Find it with:",
        settings: { ...settings, TESTCASE_ID: undefined },
        bisect: ["--seed", `${test.seed}`, "--id", formatId(test.hash)],
      });
    }
    return message;
  }

  /** A hook that breaks in the same way for many tests is shown once. */
  #showExcused(verdict: Verdict): void {
    const failures = verdict.failures.filter((each) => !verdict.bodyFailures?.includes(each));
    if (failures.length === 0) return;
    if (!this.#output.isFirstMention(`excused ${words.causeOf({ ...verdict, failures })}`)) return;
    const notice = words.excusedNotice(verdict, failures);
    this.#output.print(this.withReplay(notice, verdict.test, verdict.replay));
  }

  #outcomeOf(verdict: Verdict): TestOutcome {
    const { test, status, reason, attempts, note } = verdict;
    const output = this.#output;
    const followsOthers = attempts > 0 && !output.isFirstMention("a test has run");
    if (status === "failed") {
      return { status, report: output.text(this.#failure(verdict, followsOthers)) };
    }
    if (status === "todo") this.#showExcused(verdict);
    if (status !== "passed") {
      return { status, reason: reason && output.text({ paragraphs: [reason] }) };
    }
    if (attempts > 1) output.print(this.withReplay(words.flakyNotice(verdict), test));
    else if (note) output.print({ heading: `${words.title(test.test)}: ${note}` });
    return PASSED;
  }
}
