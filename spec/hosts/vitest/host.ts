/** The host for Vitest. */

import { must } from "../../../assert/mod.ts";
import { shortPath } from "../../../internal/call_site.ts";
import { processWide, runOutsideTests } from "../../../core/context.ts";
import { builtin, isCi, readEnv, wantsColor } from "../../../internal/runtime.ts";
import { placeOfNode, type Scope, type Test } from "../../declare/tree.ts";
import { oneLine } from "../../report/text.ts";
import { describeSkip, nameWithReason, print } from "../common.ts";
import type { Signals } from "../host.ts";
import type { HostedRun, Runner } from "../hosted_run.ts";
import {
  callerAt,
  failure,
  processEvents,
  processSignals,
  snapshotPaths,
  watchProcess,
} from "../process.ts";
import { bisectCommand, fileArgument } from "../replay.ts";
import { registerSuites, type SuiteRunner } from "../suites.ts";
import { type VitestApi, type VitestContext, vitestWorker } from "./vitest_runner.ts";
import { setFailuresAside, takeSoftFailures } from "./soft_checks.ts";

/** The engine keeps the time. Vitest's own limit of 5 s would cut teardown short. */
const NO_TIMEOUT = 0;

export function vitestHost(api: VitestApi, file: string): Runner {
  // No signal reaches a thread.
  const { isMainThread } = builtin<{ isMainThread: boolean }>("node:worker_threads");
  return {
    testFile: file,
    refusesFocus: isCi(),
    announcesSeed: isCi(),
    register: (run) => registerSuites(suiteRunner(api, run), run),
    watch(watcher) {
      const undos = [watchProcess(watcher, true), keepCallsReal()];
      return () => undos.forEach((undo) => undo());
    },
    signals: isMainThread ? forkSignals() : undefined,
    print,
    bisect: bisectCommand(),
    replay: (env) => ({
      env,
      words: ["npx", "vitest", "run", ...findingFlags(), fileArgument(file)],
    }),
    takeFailures: (context) => takeSoftFailures(context as VitestContext),
    snapshots(test, context) {
      const nextPath = snapshotPaths(file, test, "vitest");
      return (value) => compareSnapshot(context as VitestContext, value, nextPath());
    },
  };
}

function suiteRunner({ describe, test, afterAll, expect }: VitestApi, run: HostedRun): SuiteRunner {
  // Vitest runs no hook of a suite whose tests are all skipped, and reporters must hear of them.
  let needsStart = run.plan.root.lastTurn < 0;
  const countsChecks = vitestWorker().config?.expect?.requireAssertions;
  const parallel = new Set<Scope>();
  return {
    suite(node, name, mayOverlap, define) {
      // The word says whether a suite overlaps with those beside it, which is its parent's to allow.
      // And Vitest fails a suite that has no test.
      if (mayOverlap) parallel.add(node);
      const options = node.parent
        ? { ...overlap(mayOverlap && parallel.has(node.parent)), skip: !hasTests(node) }
        : { ...overlap(false), shuffle: false };
      callerAt(node)(describe, name, options, define);
    },
    test: (node, name, mayOverlap, runTest) =>
      callerAt(node)(test, name, { ...overlap(mayOverlap), timeout: NO_TIMEOUT }, async (own) => {
        const { checks } = processWide;
        const putBack = setFailuresAside(own);
        const outcome = await runTest(own);
        putBack?.();
        if (outcome.status === "failed") throw shownFailure(node, outcome.report);
        // A skip would hide what a plain hook's `expect.soft` has recorded.
        if (own.task.result?.state === "fail") return;
        if (outcome.status === "todo") own.skip(describeSkip(outcome));
        if (outcome.status === "skipped") own.skip(outcome.reason && oneLine(outcome.reason));
        if (countsChecks && processWide.checks > checks && !expect.getState().assertionCalls) {
          expect.setState({ assertionCalls: 1 });
        }
      }),
    ignore(node, name, exclusion) {
      const shown = nameWithReason(name, exclusion);
      if (needsStart) callerAt(node)(test, shown, {}, (own) => own.skip());
      else if (exclusion.status === "todo") callerAt(node)(test, name, { todo: true });
      else callerAt(node)(test, shown, { skip: true }, () => {});
      needsStart = false;
    },
    after: (node, finish) =>
      afterAll(async () => {
        const report = await finish();
        if (report) throw shownFailure(node, report);
      }, NO_TIMEOUT),
  };
}

/** Vitest 4 needs both words to overrule `sequence.concurrent` or a `describe.concurrent`. */
function overlap(concurrent: boolean): object {
  return { concurrent, sequential: !concurrent };
}

function hasTests({ children }: Scope): boolean {
  return children.some((child) => child.kind === "test" || hasTests(child));
}

function shownFailure(node: Scope | Test, report: string): Error {
  const error = failure(node, report);
  // Vitest paints a message red, and red again after each "39", the code for the usual colour.
  if (wantsColor()) error.message = `\x1b[0m${report.replaceAll("\x1b[39m", "\x1b[039m")}`;
  const place = placeOfNode(node);
  // It prints this in place of the frames, which it would take from the report and show again, and
  // of its own excerpt of the source, in which no secret is hidden.
  const frame = place ? ` ❯ ${oneLine(shortPath(place.file))}:${place.line}:${place.column}` : "";
  return Object.assign(error, { frame: `${frame}\n` });
}

/**
 * For each call to its main process, a `console.log` too, Vitest assigns the global timers and puts
 * them back. That must happen outside the test's world, or it would pass for a second fake clock.
 * Returns the undo.
 */
function keepCallsReal(): () => void {
  const worker = vitestWorker();
  const { rpc } = worker;
  if (!rpc) return () => {};
  worker.rpc = new Proxy(rpc, {
    get(_, key): unknown {
      const member = rpc[key];
      return typeof member !== "function" ? member : new Proxy(member, {
        apply: (call, self, args) => runOutsideTests(() => Reflect.apply(call, self, args)),
      });
    },
  });
  return () => void (worker.rpc = rpc);
}

/**
 * The main process exits on a signal, and a fork that loses it would exit before its teardown.
 * Vitest 5 then kills the fork all the same, within moments.
 */
function forkSignals(): Signals {
  const events = processEvents();
  const signals = processSignals(true);
  return {
    ...signals,
    listen: (listener) =>
      signals.listen((signal) => {
        for (const event of ["disconnect", "error"]) {
          for (const each of events.listeners(event)) events.off(event, each);
          events.on(event, () => {});
        }
        listener(signal);
      }),
    // Vitest has made `process.exit` throw.
    end: () => events.kill(events.pid, "SIGKILL"),
  };
}

/** The flags without which Vitest might not find the file, or would run it in each project. */
function findingFlags(): string[] {
  const { name, root } = vitestWorker().config ?? {};
  // A worker is not told of the configuration file, but a script of package.json may name it.
  const [, config] = /^[^&|;]*\bvitest\b[^&|;]* (?:--config[= ]|-c )([\w./-]+)(?: [^&|;]*)?$/
    .exec(readEnv("npm_lifecycle_script") ?? "") ?? [];
  const folder = root && shortPath(`${root}/`);
  return [config && `--config=${config}`, name ? `--project=${name}` : folder && `--root=${folder}`]
    .filter((flag): flag is string => Boolean(flag));
}

async function compareSnapshot(
  { expect }: VitestContext,
  value: unknown,
  path: string,
): Promise<void> {
  try {
    // Vitest would store a text as it is, so that "1" and 1 were the same snapshot.
    await expect(typeof value === "string" ? `"${value}"` : value).toMatchFileSnapshot(path);
  } catch (error) {
    // Its message holds no difference, which only its own reporters add.
    const { actual, expected } = error as { actual?: unknown; expected?: string };
    if (typeof actual !== "string") throw error;
    const advice = `Run Vitest with --update to store this value in ${shortPath(path)}`;
    if (!expected) throw new Error(`There is no snapshot yet. ${advice}`);
    must.equal(actual, expected, `The snapshot differs. ${advice}`);
    throw error;
  }
}
