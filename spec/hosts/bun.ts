/** The host for `bun test`. */

import { builtin, isCi, nodeProcess } from "../../internal/runtime.ts";
import type { Scope, Test } from "../declare/tree.ts";
import { oneLine } from "../report/text.ts";
import { describeSkip, nameWithReason, print } from "./common.ts";
import type { HostedRun, Runner } from "./hosted_run.ts";
import { callerAt, failure, processSignals, snapshotPaths, watchProcess } from "./process.ts";
import { bisectCommand, fileArgument } from "./replay.ts";
import { registerSuites, type SuiteRunner } from "./suites.ts";

/** A running test's own. */
interface BunTestContext {
  expect(value: unknown): { toMatchFileSnapshot(path: string): Promise<void> };
  skip(): never;
}

type Register = (
  name: string,
  body?: (context: BunTestContext) => unknown,
  timeout?: number,
) => unknown;

interface BunTestModule {
  describe: Register;
  test: Register & Record<"concurrent" | "serial" | "skip" | "todo", Register>;
  beforeAll(hook: () => unknown): unknown;
  afterAll(hook: () => unknown, timeout?: number): unknown;
}

interface BunGlobal {
  main: string;
  version: string;
  semver: { order(a: string, b: string): number };
}

const bun = (globalThis as unknown as { Bun: BunGlobal }).Bun;

/** The engine keeps the time. Bun's own limit of 5 s would cut teardown short. */
const NO_TIMEOUT = 0;

/** How many lines of source Bun prints with an error. */
const EXCERPT_LINES = 6;

/** Bun runs all files in one process, and this names the one that it is at. */
export function bunTestFile(): string {
  return bun.main;
}

/**
 * Calls `onStart` when the current file's tests begin, and answers whether there is a runner to do
 * so. Outside `bun test`, every function of `bun:test` throws.
 */
export function joinBunRunner(onStart: () => void): boolean {
  try {
    builtin<BunTestModule>("bun:test").beforeAll(onStart);
    return true;
  } catch {
    return false;
  }
}

export function bunHost(file: string): Runner {
  // Earlier versions count a skipped test as a pass, and let process.exit(0) end the run green.
  if (bun.semver.order(bun.version, "1.5.0") < 0) {
    throw new Error(
      `spec() needs Bun 1.5 or later, and this is ${bun.version}. Run "bun upgrade".`,
    );
  }
  const withContext = testWithContext();
  return {
    testFile: file,
    refusesFocus: isCi(),
    announcesSeed: isCi(),
    register: (run) => registerSuites(suiteRunner(withContext, run), run),
    watch: (watcher) => watchProcess(watcher, false),
    signals: processSignals(false),
    print,
    bisect: bisectCommand(),
    replay: (env) => ({ env, words: ["bun", "test", fileArgument(file, true)] }),
    snapshots(test, context) {
      const nextPath = snapshotPaths(file, test);
      return async (value) =>
        await (context as BunTestContext).expect(value).toMatchFileSnapshot(nextPath());
    },
  };
}

/**
 * Bun's undocumented stand-in for Vitest registers with the same runner, and gives each test a
 * context. Only through that can a test that has started be skipped, or take snapshots while others
 * run. Without it, a skipped test would count as a pass.
 */
function testWithContext(): BunTestModule["test"] {
  const { test } = Object(nodeProcess().getBuiltinModule?.("vitest")) as Partial<BunTestModule>;
  if (typeof test?.concurrent === "function" && typeof test.serial === "function") return test;
  throw new Error(
    `spec() needs the "vitest" module that is built into Bun, and Bun ${bun.version} lacks it. ` +
      `Upgrade @testcase/testcase, or use Bun 1.5.`,
  );
}

function suiteRunner(
  { concurrent, serial }: BunTestModule["test"],
  hosted: HostedRun,
): SuiteRunner {
  const { describe, afterAll, test: { skip, todo } } = builtin<BunTestModule>("bun:test");
  // Bun prints the source above an error's frame, secrets and all, unless the frame is a URL. Its
  // annotations for GitHub need a path, so that stays where it is safe.
  const shownFailure = (node: Scope | Test, report: string): Error =>
    failure(node, report, hosted.hasSecretAt(node, EXCERPT_LINES));
  return {
    suite: (node, name, _mayOverlap, define) => callerAt(node)(describe, name, define),
    test: (node, name, mayOverlap, run) =>
      callerAt(node)(mayOverlap ? concurrent : serial, name, async (context) => {
        const outcome = await run(context);
        if (outcome.status === "failed") throw shownFailure(node, outcome.report);
        if (outcome.status === "passed") return;
        // Bun shows no reason.
        if (outcome.reason) print(`${oneLine(node.fullName)}: ${describeSkip(outcome)}`);
        context.skip();
      }, NO_TIMEOUT),
    ignore: (node, name, exclusion) =>
      exclusion.status === "todo"
        ? callerAt(node)(todo, name)
        : callerAt(node)(skip, nameWithReason(name, exclusion), () => {}),
    after: (node, finish) =>
      afterAll(async () => {
        const report = await finish();
        if (report) throw shownFailure(node, report);
      }, NO_TIMEOUT),
  };
}
