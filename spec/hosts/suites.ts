/** Maps a plan to a runner that collects suites and tests first and then calls them itself. */

import type { Scope, Test } from "../declare/tree.ts";
import type { Exclusion, PlannedScope, PlannedTest } from "../plan/planned.ts";
import { LEFT_OUT } from "../plan/select.ts";
import { oneLine } from "../report/text.ts";
import type { TestOutcome } from "../report/spec_report.ts";
import type { HostedRun } from "./hosted_run.ts";
import { flatName } from "./common.ts";
import { runCompact } from "./compact.ts";

/** `mayOverlap` lets the runner offer tests together. The engine's gate decides which do overlap. */
export interface SuiteRunner {
  suite(node: Scope, name: string, mayOverlap: boolean, define: () => void): void;
  test(
    node: Scope | Test,
    name: string,
    mayOverlap: boolean,
    run: (context: unknown) => Promise<TestOutcome>,
  ): void;
  ignore(node: Scope | Test, name: string, exclusion: Exclusion): void;
  /** Runs after the current suite, and fails it if it resolves to a report. */
  after(node: Scope, finish: () => Promise<string | undefined>): void;
}

export function registerSuites(runner: SuiteRunner, run: HostedRun): void {
  const { root, tests, layout } = run.plan;

  const addTest = (test: PlannedTest, name: string): void => {
    const exclusion = run.exclusionOf(test);
    if (exclusion) runner.ignore(test.test, name, exclusion);
    else runner.test(test.test, name, isParallel(test), (context) => run.test(test, context));
  };

  const addChildren = ({ children }: PlannedScope): void => {
    for (const child of children) {
      if (child.kind === "test") addTest(child, oneLine(child.test.name));
      else {
        const name = oneLine(child.scope.name);
        runner.suite(child.scope, name, isParallel(child), () => addChildren(child));
      }
    }
  };

  const addWholeSpec = (): void => {
    const name = "all tests";
    if (tests.every((test) => run.exclusionOf(test))) {
      return runner.ignore(root.scope, name, LEFT_OUT);
    }
    runner.test(root.scope, name, false, async (context) => {
      const { report, counts, ignored } = await runCompact(run, context);
      if (report) return { status: "failed", report };
      run.print(counts);
      return ignored < tests.length ? { status: "passed" } : LEFT_OUT;
    });
  };

  const mayOverlap = layout === "flat" ? tests.some(isParallel) : isParallel(root);
  runner.suite(root.scope, oneLine(root.scope.name), mayOverlap, () => {
    if (layout === "compact" || tests.length === 0) addWholeSpec();
    else if (layout === "flat") tests.forEach((test) => addTest(test, flatName(test, 1)));
    else addChildren(root);
    // One hook for all scopes, since Bun lets no tests overlap across a hook.
    runner.after(root.scope, () => run.finish());
  });
}

function isParallel({ options }: PlannedScope | PlannedTest): boolean {
  return options.limits.length > 0;
}
