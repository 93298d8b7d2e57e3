/** Tells a spec's reporters what happens, one call at a time. */

import { shortPath } from "../../internal/call_site.ts";
import { Lifetime } from "../../core/lifetime.ts";
import { now } from "../../internal/timers.ts";
import { pathOf, placeOfNode } from "../declare/tree.ts";
import { formatId } from "../plan/hash.ts";
import type { Plan } from "../plan/planned.ts";
import type { Reporter, TestResult } from "../reporter.ts";
import { deadlineIn, overdue } from "../run/timeouts.ts";
import { unrun, type Verdict } from "../run/verdict.ts";
import { declaredOrder } from "./document_reporter.ts";
import { reporterReport } from "./failure.ts";
import { fileReporter, rerunFields } from "./file_reporter.ts";
import type { Output, ReportMessage } from "./output.ts";
import { rerunSettings } from "./replay.ts";

export class Reporters {
  readonly #plan: Plan;
  readonly #output: Output;
  readonly #onFailure: (message: ReportMessage) => void;
  readonly #reporters: Reporter[];
  /** A reporter that fails for every test is reported once. */
  readonly #failed = new Set<Reporter>();
  #counts = { passed: 0, failed: 0, skipped: 0, todo: 0 };
  #startedAt = 0;
  #queue: Promise<void> = Promise.resolve();

  constructor(plan: Plan, output: Output, onFailure: (message: ReportMessage) => void) {
    const { report } = plan.settings;
    this.#plan = plan;
    this.#output = output;
    this.#onFailure = onFailure;
    this.#reporters = [...report ? [fileReporter(report)] : [], ...plan.options.reporters ?? []];
  }

  /** Also gives the results of the tests that the plan leaves out, which no runner will offer. */
  start(): Promise<void> | undefined {
    if (this.#reporters.length === 0) return undefined;
    const { root, tests, focused, seed } = this.#plan;
    this.#counts = { passed: 0, failed: 0, skipped: 0, todo: 0 };
    this.#failed.clear();
    this.#startedAt = now();
    const pending = tests.filter(({ test }) => !test.body).length;
    this.#tell("start", { name: root.scope.name, total: tests.length, pending, focused, seed });
    for (const test of tests) if (test.exclusion) this.result(unrun(test, test.exclusion));
    return this.#queue;
  }

  result(verdict: Verdict): Promise<void> | undefined {
    if (this.#reporters.length === 0) return undefined;
    const { test: planned, status, attempts, durationMs, failures, evidence } = verdict;
    this.#counts[status]++;
    const place = placeOfNode(planned.test);
    // The report file has no log.
    const log = this.#plan.options.reporters ? evidence?.log ?? [] : [];
    const errors = failures.map(({ error }) => error);
    const result: TestResult = {
      id: formatId(planned.hash),
      path: pathOf(planned.test),
      status,
      attempts,
      durationMs: Math.round(durationMs * 1000) / 1000,
      seed: planned.seed,
      file: place ? shortPath(place.file) : "",
      line: place?.line ?? 0,
      errors,
      log: log.map((line) => this.#output.text({ paragraphs: [line], errors })),
    };
    if (verdict.search) result.search = verdict.search;
    declaredOrder.set(result, planned.declared);
    if (status === "failed") {
      const { testFile } = this.#output;
      rerunFields.set(result, {
        testFile: testFile === result.file ? undefined : testFile,
        replay: rerunSettings(this.#plan, verdict),
      });
    }
    return this.#tell("result", result);
  }

  /** `errors` counts the failures outside any test. */
  async end(errors: number): Promise<void> {
    const { root, seed } = this.#plan;
    const durationMs = now() - this.#startedAt;
    await this.#tell("end", { name: root.scope.name, ...this.#counts, errors, durationMs, seed });
  }

  #tell<Method extends keyof Reporter>(
    method: Method,
    event: Parameters<NonNullable<Reporter[Method]>>[0],
  ): Promise<void> {
    const { timeout } = this.#plan.root.options;
    return this.#queue = this.#queue.then(async () => {
      for (const reporter of this.#reporters) {
        if (!reporter[method]) continue;
        const label = `a reporter's ${method}()`;
        const lifetime = new Lifetime({
          deadline: () => deadlineIn(timeout),
          overdue: (step) => overdue(step, timeout),
          late() {},
        });
        await lifetime.perform({ label, call: () => reporter[method]!(event as never) });
        if (!lifetime.failed || this.#failed.has(reporter)) continue;
        this.#failed.add(reporter);
        this.#onFailure(reporterReport(label, lifetime.failures[0].error));
      }
    });
  }
}
