/** The state of one attempt at one test. `run_attempt.ts` runs it, and `test_case.ts` makes its `t`. */

import { UNTRACKED_TIME, watchForHang } from "../../../core/hang.ts";
import { trackRealIo } from "../../../core/io/mod.ts";
import { Scheduler, schedulerOf } from "../../../core/scheduler.ts";
import { type Chooser, Simulator } from "../../../core/simulator.ts";
import { type Random, randomFrom, sourceOf } from "../../../fixtures/random.ts";
import { grouped } from "../../../fixtures/source.ts";
import type { CheckLog } from "../../../core/check_log.ts";
import { isInContext, type TestContext } from "../../../core/context.ts";
import {
  type Deadline,
  Ended,
  type Failure,
  Lifetime,
  type LifetimeOwner,
  type Step,
} from "../../../core/lifetime.ts";
import { seededWords } from "../../../fixtures/words.ts";
import { type CallSite, withSite } from "../../../internal/call_site.ts";
import { now, sleep, waitAtMost } from "../../../internal/timers.ts";
import { DrawLog } from "./draw_log.ts";
import { EvidenceLog } from "./evidence.ts";
import { deadlineIn, hung, overdue } from "../timeouts.ts";
import type { RunChoices, RunningTest } from "./inputs.ts";
import { type SeededStreams, useSeededStreams } from "./seeded_streams.ts";
import { Values } from "./values.ts";
import type { Verdict } from "../verdict.ts";

const IN_BACKGROUND = { label: "background work that nothing awaited" };

/** For how many real ms a faulted run may wait for nothing that can be seen, before that is a hang. */
const LEAST_PATIENCE_MS = 250;

/** How long calls get to wind down once they were told to stop. */
const WIND_DOWN_MS = 250;

/** The reason of the skip with which `t.assume` drops a run. */
export const DROPPED = "the condition of t.assume() was not met";

/** Thrown by `t.skip` and `t.assume` to leave the test. No failure. */
export class Skipped extends Error {
  override name = "Skipped";
  readonly reason: string | undefined;

  constructor(reason: string | undefined) {
    super("t.skip() throws this to leave its test. Nothing else can be skipped with it.");
    this.reason = reason;
  }
}

export class TestAttempt implements LifetimeOwner {
  readonly test: RunningTest;
  readonly lifetime: Lifetime;
  readonly values: Values;
  readonly checks: CheckLog = { hasRun: false };
  readonly context: TestContext = {
    isRunning: true,
    isTest: true,
    checks: this.checks,
    locals: undefined,
    onEnd: undefined,
    takesStray: (error) => this.#takeStray(error),
  };
  readonly startedAt: number = now();
  skipped: Skipped | undefined;
  hasReachedBody = false;
  bodyRanCheck = false;
  returnedFalse = false;
  bodyFailures: Failure[] | undefined;
  simulator: Simulator | undefined;
  /** Undefined unless `simulate` was asked for overlapping steps. */
  haveStepsOverlapped: boolean | undefined;
  /** For each label of `t.sometimes`, whether its condition has held. */
  sometimes: Map<string, boolean> | undefined;
  /** Each gives a sentence for the error of a timeout. */
  timeoutExplainers: (() => string)[] | undefined;
  readonly #choices: RunChoices;
  #streams: SeededStreams | undefined;
  #isStuck = false;
  #hookRanCheck = false;
  #scheduler: Scheduler | undefined;
  /** Whether real I/O was tracked only from the first `t.yield()` on. */
  #hasMissedIo = false;
  #random: Random | undefined;
  #controller: AbortController | undefined;
  #evidence: EvidenceLog | undefined;
  #failureHooks: (() => unknown)[] | undefined;
  #takeSnapshot: ((value: unknown) => Promise<void>) | undefined;

  constructor(test: RunningTest, choices: RunChoices) {
    this.test = test;
    this.values = new Values(test.file.secrets);
    this.#choices = choices;
    this.lifetime = new Lifetime(this, choices.newPlan ? UNTRACKED_TIME : undefined);
  }

  get random(): Random {
    if (this.#random) return this.#random;
    const random = this.#random = randomFrom(this.#choices.newSource());
    if (this.#choices.showsDraws) (this.evidence.draws = new DrawLog(this.values)).watch(random);
    return random;
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  /** Unless the choices say otherwise, the random values decide which parked caller goes on. */
  get scheduler(): Scheduler {
    if (this.#scheduler) return this.#scheduler;
    const scheduler = this.#scheduler = schedulerOf(this.context) ?? new Scheduler();
    const chooser = this.#choices.newChooser?.();
    const choose: Chooser = (parked) => {
      const source = sourceOf(this.random);
      const pick = chooser && { sample: () => chooser(parked), isStrict: true };
      return grouped(source, "turn", () => source.integer(0, parked.length - 1, pick));
    };
    // V8 takes a function literal that is assigned to a property for long-lived, with all it holds.
    scheduler.choose = choose;
    this.evidence.scheduler = scheduler;
    return scheduler;
  }

  get evidence(): EvidenceLog {
    return this.#evidence ??= new EvidenceLog(this.context);
  }

  get awaitsStrays(): boolean | undefined {
    return this.#choices.awaitsStrays ?? this.test.awaitsStrays;
  }

  /** Before the first hook. */
  prepare(): void {
    const { context, test } = this;
    const plan = this.#choices.newPlan?.();
    if (plan) test.tracksRealIo = true;
    if (test.tracksRealIo) trackRealIo(context);
    if (!plan) return;
    const { scheduler } = this;
    const simulator = this.simulator = new Simulator(plan, this.evidence.timeline);
    simulator.attach(context, scheduler);
    this.seedRandom();
    // Where nothing was changed, a wait is more likely for something that cannot be seen.
    const mayHang = (): boolean =>
      simulator.isInBody && simulator.injected.length + simulator.holdBacks.length > 0;
    const patience = Math.max(LEAST_PATIENCE_MS, 3 * (test.firstRunMs ?? LEAST_PATIENCE_MS));
    watchForHang(context, scheduler, patience, mayHang, () => {
      this.#isStuck = true;
      this.lifetime.stop();
    });
  }

  seedRandom(): void {
    if (this.#streams) return;
    const { test } = this;
    const seedFor = (stream: unknown): number =>
      seededWords(test.planned.seed, `${test.planned.test.fullName}\0${stream}`).next() >>> 2;
    test.seededAttempts = (test.seededAttempts ?? 0) + 1;
    const seeds = this.#choices.randomSeeds ?? [seedFor("math"), seedFor(test.seededAttempts)];
    this.#streams = useSeededStreams(this.context, seeds);
  }

  enterBody(): void {
    this.hasReachedBody = true;
    if (this.simulator) this.simulator.isInBody = true;
    this.#hookRanCheck = this.checks.hasRun;
    this.checks.hasRun = false;
  }

  leaveBody(): void {
    this.bodyRanCheck = this.checks.hasRun;
    this.checks.hasRun ||= this.#hookRanCheck;
  }

  /** Holds on to none of the attempt's values. */
  verdict(): Verdict {
    const { failed, failures, hasTimedOut } = this.lifetime;
    const verdict: Verdict = {
      test: this.test.planned,
      status: failed ? "failed" : this.skipped ? "skipped" : "passed",
      reason: this.skipped?.reason,
      failures,
      attempts: 1,
      durationMs: 0,
      startedAt: this.startedAt,
      evidence: this.#evidence?.finish(),
      isOutsideBody: failed && failures.every((failure) => this.#isOutsideBody(failure)),
      bodyFailures: this.bodyFailures,
      hasTimedOut,
      usedRandom: this.#random !== undefined,
      randomSeeds: this.#streams?.wasUsed ? this.#streams.seeds : undefined,
      haveStepsOverlapped: this.haveStepsOverlapped,
      sometimes: this.sometimes,
      ranCheck: this.checks.hasRun,
      bodyRanCheck: this.bodyRanCheck,
      returnedFalse: this.returnedFalse,
    };
    const scheduler = this.#scheduler;
    return !scheduler ? verdict : Object.assign(verdict, {
      mayNotReplay: this.#hasMissedIo || scheduler.mayNotReplay,
      simulator: this.simulator,
      parksByTask: scheduler.parked.countByTask,
      hasOverlap: scheduler.parked.hasOverlapped,
      hasOverlappedIo: scheduler.inFlight.hasOverlapped,
      hasAutoClock: scheduler.time?.isAuto,
    });
  }

  /** Throws if the attempt is over. `what` says what was tried, as in "t.log() was called". */
  requireRunning(what: string): void {
    if (!this.lifetime.ended) return;
    throw new Ended(
      `${what} after the test ${JSON.stringify(this.test.planned.test.fullName)} had ended. ` +
        `Await the work that does this, and do not keep a "t" beyond its test.`,
    );
  }

  yield(site: CallSite): Promise<void> {
    const { scheduler, test } = this;
    this.#hasMissedIo ||= !test.tracksRealIo && !scheduler.time;
    test.tracksRealIo = true;
    trackRealIo(this.context);
    const describe = (): string => withSite("t.yield()", site);
    const onResume = (): unknown =>
      this.evidence.timeline.add({ describe: () => `goes on from ${describe()}` });
    return scheduler.park(describe, onResume);
  }

  get parkedCount(): number {
    return this.#scheduler?.parked.size ?? 0;
  }

  onFail(hook: () => unknown): void {
    (this.#failureHooks ??= []).push(hook);
  }

  /** Whether or not the caller awaits it, the test does, and fails with it. */
  snapshot(value: unknown): Promise<void> {
    const { planned, host, hostContext } = this.test;
    this.checks.hasRun = true;
    const compared = (this.#takeSnapshot ??= host.snapshots(planned, hostContext))(value);
    const recorded = compared.catch((error) => this.lifetime.fail(error));
    this.lifetime.push({ label: "t.snapshot", call: () => recorded });
    return compared;
  }

  /** Gives up the calls that are still pending. In a test that had passed, they are a failure. */
  async dropPendingCalls(): Promise<void> {
    const { calls, interruptions } = this.lifetime;
    const reason = new Error(
      `The test ended while ${calls.pending.join(" and ")} was still pending, so its ` +
        `outcome would have gone unchecked. Await it in the hook or body that makes the call.`,
    );
    if (interruptions.length === 0) this.lifetime.fail(reason);
    await waitAtMost(WIND_DOWN_MS, calls.abandon(reason));
  }

  deadline(): Deadline {
    return deadlineIn(this.test.planned.options.timeout);
  }

  overdue(step: Step): Error {
    if (this.#isStuck && this.simulator?.isInBody) return hung(step);
    return overdue(step, this.test.planned.options.timeout, this.test.file.interruptedBy);
  }

  async gaveUp(error: Error): Promise<void> {
    const { calls } = this.lifetime;
    this.evidence.capture(this.values);
    if (!calls.isIdle) error.message += ` Still pending: ${calls.pending.join(", ")}.`;
    const inFlight = new Set([...this.#scheduler?.inFlight.all ?? []].map(({ label }) => label));
    if (inFlight.size > 0) error.message += ` Still in flight: ${[...inFlight].join(", ")}.`;
    for (const explain of error.name === "TimeoutError" ? this.timeoutExplainers ?? [] : []) {
      error.message = `${error.message} ${explain()}`.trimEnd();
    }
    // What a wait rejects with now is its last failure, which says why the test hung.
    const abandoned = calls.abandon(
      new Ended("The test timed out."),
      (cause) => this.lifetime.failAbandoned(cause),
    );
    (this.#controller ??= new AbortController()).abort(error);
    await Promise.all([waitAtMost(WIND_DOWN_MS, abandoned), sleep(0)]);
  }

  async failing(): Promise<void> {
    this.evidence.capture(this.values);
    for (let call; (call = this.#failureHooks?.shift());) {
      await this.lifetime.perform({ label: "an onFail hook", call });
    }
  }

  /** A step was left by a skip, perhaps one that another test's `t` threw. */
  excuses(thrown: unknown): boolean {
    if (thrown instanceof Skipped) this.skipped ??= thrown;
    return thrown instanceof Skipped;
  }

  waits(): void {
    this.test.file.onWait?.();
  }

  late(error: unknown, isAbandoned: boolean): void {
    this.test.listener.late(error, isAbandoned);
  }

  /** In a plain test it may as well come from an earlier one, so there it fails only the run. */
  #takeStray(error: unknown): boolean {
    const { tracksRealIo, takesLateStray } = this.test;
    const isSure = this.awaitsStrays || tracksRealIo || (takesLateStray && isInContext());
    if (!isSure || this.lifetime.ended) return takesLateStray?.(error) ?? false;
    this.lifetime.fail(error, IN_BACKGROUND);
    return true;
  }

  #isOutsideBody({ error, step }: Failure): boolean {
    return !this.hasReachedBody || step?.site !== undefined ||
      this.values.seen.some((slot) => "error" in slot && slot.error === error);
  }
}
