/** Tells a spec's reporters what happens, one call at a time. */

import { shortPath } from "../../internal/call_site.ts";
import { now } from "../../internal/timers.ts";
import { pathOf, placeOfNode } from "../declare/tree.ts";
import { formatId } from "../plan/hash.ts";
import type { Plan, PlannedTest } from "../plan/plan.ts";
import { type Failure, Lifetime } from "../run/lifetime.ts";
import type { Problems } from "../run/problems.ts";
import type { Verdict } from "../run/run_test.ts";
import { declaredOrder } from "./document_reporter.ts";
import { formatError } from "./errors.ts";
import { fileReporter } from "./file_reporter.ts";
import type { Reporter, TestResult } from "./reporter.ts";
import { hide, secretsOf } from "./secrets.ts";
import { indented } from "./text.ts";

type Status = TestResult["status"];

export class Audience {
  hasEnded = false;
  readonly #plan: Plan;
  readonly #problems: Problems;
  readonly #reporters: Reporter[];
  /** A reporter that fails for every test is reported once. */
  readonly #failed = new Set<Reporter>();
  #counts = { passed: 0, failed: 0, skipped: 0, todo: 0 };
  #startedAt = 0;
  #queue: Promise<void> = Promise.resolve();

  constructor(plan: Plan, problems: Problems) {
    const { report } = plan.settings;
    this.#plan = plan;
    this.#problems = problems;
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
    for (const test of tests) if (test.exclusion) this.result(test, test.exclusion.status);
    return this.#queue;
  }

  /** `detail` is the verdict, or the failures that kept the test from starting. */
  result(
    planned: PlannedTest,
    status: Status,
    detail: Verdict | Failure[] = [],
    durationMs = 0,
  ): Promise<void> | undefined {
    if (this.#reporters.length === 0) return undefined;
    this.#counts[status]++;
    const [verdict, failures] = Array.isArray(detail)
      ? [undefined, detail]
      : [detail, detail.attempt.lifetime.failures];
    const place = placeOfNode(planned.test);
    const result: TestResult = {
      id: formatId(planned.hash),
      path: pathOf(planned.test),
      status,
      attempts: verdict?.attempts ?? 0,
      durationMs: Math.round(durationMs * 1000) / 1000,
      seed: this.#plan.seed,
      file: place ? shortPath(place.file) : "",
      line: place?.line ?? 0,
      errors: failures.map(({ error }) => error),
      log: verdict ? logOf(verdict) : [],
    };
    declaredOrder.set(result, planned.declared);
    return this.#tell("result", result);
  }

  async end(): Promise<void> {
    const { root, seed } = this.#plan;
    this.hasEnded = true;
    const durationMs = now() - this.#startedAt;
    const errors = this.#problems.count;
    await this.#tell("end", { name: root.scope.name, ...this.#counts, errors, durationMs, seed });
  }

  #tell<Method extends keyof Reporter>(
    method: Method,
    event: Parameters<NonNullable<Reporter[Method]>>[0],
  ): Promise<void> {
    return this.#queue = this.#queue.then(async () => {
      for (const reporter of this.#reporters) {
        if (!reporter[method]) continue;
        const label = `a reporter's ${method}()`;
        const lifetime = new Lifetime(this.#plan.root.rules.timeout, { late() {} });
        const call = () => reporter[method]!(event as never);
        await lifetime.perform({ label, call }, lifetime.newDeadline());
        const [failure] = lifetime.failures;
        if (!failure || this.#failed.has(reporter)) continue;
        this.#failed.add(reporter);
        this.#problems.add(
          `Reporting failed in ${label}.\n\n${indented(formatError(failure.error))}`,
        );
      }
    });
  }
}

function logOf({ attempt }: Verdict): string[] {
  const { lines } = attempt.evidence;
  const secrets = lines.length > 0 ? secretsOf(attempt) : [];
  return lines.map((line) => hide(line, secrets));
}
