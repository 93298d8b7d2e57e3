/**
 * Ctrl-C and SIGTERM. A process that listens for them cannot be ended while it is stuck in a loop.
 * So we listen only from the moment at which a test waits or a scope opens, until the next test.
 */

import { importsEnded } from "../../core/lazy_module.ts";
import { sleep, waitAtMost } from "../../internal/timers.ts";
import { title } from "../report/failure.ts";
import type { SpecReport, TestOutcome } from "../report/spec_report.ts";
import type { SpecRun } from "../run/spec_run.ts";
import type { Session } from "./session.ts";

const TEARDOWN_MS = 5_000;

export class Interrupts {
  readonly #session: Session;
  readonly #run: SpecRun;
  readonly #report: SpecReport;
  #stopListening: (() => void) | undefined;
  #ending: Promise<void> | undefined;

  constructor(session: Session, run: SpecRun, report: SpecReport) {
    this.#session = session;
    this.#run = run;
    this.#report = report;
  }

  start(): void {
    const { file, host: { signals } } = this.#session;
    file.onWait = () =>
      this.#stopListening ??= signals?.listen((signal) => {
        const end = (): void => (this.#stop(), signals.end(signal));
        if (file.interruptedBy) end();
        else this.#ending = this.#tearDown(signal).then(end);
      });
  }

  beforeTest(): void {
    const { file } = this.#session;
    if (file.attempts.length + file.scopes.size > 0) file.onWait?.();
    else this.pause();
  }

  /** Stops listening until the next test needs it. */
  pause(): void {
    if (!this.#ending) this.#stop();
  }

  /** Prints a failure at once, since the process will end before its runner does. */
  async show(pending: TestOutcome | Promise<TestOutcome>): Promise<TestOutcome> {
    const outcome = await pending;
    if (outcome.status !== "failed") return outcome;
    this.#session.output.print({ heading: outcome.report });
    return { status: "failed", report: `${this.#session.file.interruptedBy} ended this test.` };
  }

  async finish(): Promise<void> {
    await this.#ending;
    this.#stop();
  }

  #stop(): void {
    this.#stopListening?.();
    this.#stopListening = undefined;
  }

  async #tearDown(signal: string): Promise<void> {
    const [{ file, output }, report] = [this.#session, this.#report];
    const running = [...this.#run.running];
    const heading = `Interrupted by ${signal}. Teardown gets ${TEARDOWN_MS / 1000} s, and a ` +
      `second signal ends it at once.`;
    file.interrupt(signal);
    output.print(running.length > 0 ? { heading } : report.withReplay({ heading }));
    for (const test of running) {
      output.print(report.withReplay({ heading: `Running: ${title(test.test)}` }, test));
    }
    const isDone = await waitAtMost(TEARDOWN_MS, this.#run.abort());
    // The reports of the interrupted tests may still be waiting for their code.
    await importsEnded()?.then(() => sleep(0));
    const problems = report.takeProblems();
    if (problems) output.print({ heading: problems });
    if (!isDone) output.print({ heading: "Teardown did not finish in time." });
    report.problem({ heading: `The run was interrupted by ${signal}.` });
  }
}
