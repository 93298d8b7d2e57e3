/** Maps a plan to Deno's benchmarks. */

import { seededSource } from "../../fixtures/source.ts";
import { isThenable } from "../../internal/kinds.ts";
import type { DenoGlobal } from "../../internal/runtime.ts";
import { now } from "../../internal/timers.ts";
import type { Body } from "../api.ts";
import type { Plan, PlannedTest } from "../plan/plan.ts";
import { scopeReport, testReport, unrunReport } from "../report/failure.ts";
import { oneLine } from "../report/text.ts";
import { Attempt } from "../run/attempt.ts";
import { OpenScopes } from "../run/open_scopes.ts";
import { isBelowState } from "../run/scope_run.ts";
import { runAttempt } from "../run/steps.ts";
import { flatName, joinReports } from "./common.ts";
import { denoReplay } from "./deno.ts";
import { type BenchTimer, denoApi, fail } from "./deno_api.ts";
import { replaySettings } from "./replay.ts";

/** If iterations take under 10 µs in all, Deno ignores `start` and `end` and times the hooks too. */
const SHORTEST_ITERATION_MS = 0.015;

function late(error: unknown): void {
  throw error;
}

export function registerBenchmarks(deno: DenoGlobal, plan: Plan): void {
  const command = denoReplay(deno, "bench");
  const replay = (test?: PlannedTest): string => command(replaySettings(plan, test));
  const problems: string[] = [];
  const scopes = new OpenScopes(
    (scope, failures) => problems.push(scopeReport(scope, failures, replay())),
    late,
  );

  const iterate = async (planned: PlannedTest, timer: BenchTimer): Promise<void> => {
    const started = now();
    await scopes.moveTo(planned);
    const scopeRun = scopes.hold(planned.parent);
    try {
      const blockers = await scopeRun?.enter();
      if (blockers?.length) fail(unrunReport(planned, blockers, replay(planned)));
      const attempt = new Attempt(
        { planned, scopeRun, hostContext: timer, snapshots: refuseSnapshots, late },
        () => seededSource(plan.seed, planned.test.fullName),
      );
      await runAttempt(attempt, timed(planned.test.body!, timer));
      if (attempt.failed) {
        fail(testReport(planned, { attempt, attempts: 1, retried: [] }, replay(planned)));
      }
      if (attempt.skipped) fail(`A benchmark that has started cannot be skipped. Use s.skip().`);
    } finally {
      scopes.release(scopeRun);
    }
    while (now() - started < SHORTEST_ITERATION_MS);
  };

  const finish = async (): Promise<void> => {
    await scopes.closeWithin(plan.root);
    fail(joinReports(...problems.splice(0)));
  };

  const only = plan.focused;
  for (const test of plan.tests) {
    const ignore = test.exclusion !== undefined;
    // Deno awaits a benchmark only if its function is declared async.
    const fn = async (timer: BenchTimer): Promise<void> => await iterate(test, timer);
    denoApi.bench({ name: flatName(test), ignore, only, fn });
  }
  if (plan.tests.some(({ test, exclusion }) => !exclusion && isBelowState(test.parent))) {
    // Deno has no hook after its benchmarks, and awaits nothing but a benchmark.
    const name = `${oneLine(plan.root.scope.name)} > (teardown)`;
    denoApi.bench({ name, ignore: false, only, fn: finish });
    // Deno's --filter may drop that row. Teardown then still starts, but is not waited for.
    (globalThis as unknown as EventTarget).addEventListener("beforeunload", finish);
  }
}

function timed(body: Body, timer: BenchTimer): Body {
  return (t) => {
    timer.start();
    const result = body(t);
    return isThenable(result) ? result.then(() => timer.end()) : timer.end();
  };
}

function refuseSnapshots(): never {
  throw new TypeError("t.snapshot() cannot be used in a benchmark. Move it to a spec.");
}
