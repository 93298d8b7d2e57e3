/** Maps a plan to Deno's benchmarks. */

import { importsEnded } from "../../../core/lazy_module.ts";
import { seededSource } from "../../../fixtures/source.ts";
import { isThenable } from "../../../internal/values/kinds.ts";
import type { DenoGlobal } from "../../../internal/runtime.ts";
import { now } from "../../../internal/timers.ts";
import type { Body } from "../../spec_types.ts";
import type { Plan, PlannedTest } from "../../plan/planned.ts";
import { SpecReport } from "../../report/spec_report.ts";
import { oneLine } from "../../report/text.ts";
import { OpenScopes } from "../../run/open_scopes.ts";
import { isBelowState } from "../../run/scope_run.ts";
import { runAttempt } from "../../run/attempt/run_attempt.ts";
import { unrun } from "../../run/verdict.ts";
import { flatName } from "../common.ts";
import { denoHost } from "./host.ts";
import { type BenchTimer, denoApi, fail, globalEvents } from "./deno_runner.ts";
import { Session } from "../session.ts";

/** If iterations take under 10 µs in all, Deno ignores `start` and `end` and times the hooks too. */
const SHORTEST_ITERATION_MS = 0.015;

export function registerBenchmarks(deno: DenoGlobal, plan: Plan): void {
  const { file, output } = new Session(denoHost(deno, "bench"), plan.settings);
  const listener = new SpecReport({ ...plan, settings: { ...plan.settings, report: "" } }, output);
  const scopes = new OpenScopes({ file, listener });

  const iterate = async (planned: PlannedTest, timer: BenchTimer): Promise<void> => {
    await importsEnded();
    const started = now();
    await scopes.moveTo(planned);
    const scopeRun = scopes.hold(planned.parent);
    const blockers = await scopeRun?.enter();
    const verdict = blockers?.length
      ? unrun(planned, { status: "failed" }, blockers)
      : await runAttempt(
        {
          file,
          listener,
          planned,
          scopeRun,
          hostContext: timer,
          host: { snapshots: refuseSnapshots },
        },
        { newSource: () => seededSource(plan.seed, planned.test.fullName) },
        timed(planned.test.body!, timer),
      );
    scopes.release(scopeRun);
    const outcome = await listener.verdict(verdict);
    if (outcome.status === "failed") fail(outcome.report);
    if (outcome.status === "skipped") {
      fail(`A benchmark that has started cannot be skipped. Use s.skip().`);
    }
    while (now() - started < SHORTEST_ITERATION_MS);
  };

  const finish = async (): Promise<void> => {
    await scopes.closeWithin(plan.root);
    fail(listener.takeProblems());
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
    globalEvents.addEventListener("beforeunload", finish);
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
