/** The host for `bun test`. */

import { builtin, nodeProcess } from "../../internal/runtime.ts";
import { withEnvironment } from "../../internal/shell.ts";
import { oneLine } from "../report/text.ts";
import { describeSkip, nameWithReason, print } from "./common.ts";
import type { Host } from "./host.ts";
import { callerAt, failure, guardExit, isCi, snapshotPaths } from "./process.ts";
import { assignments, fileArgument } from "./replay.ts";
import { registerSuites, type SuiteRunner } from "./suites.ts";

/** A running test's own. */
interface Context {
  expect(value: unknown): { toMatchFileSnapshot(path: string): Promise<void> };
  skip(): never;
}

type Body = (...given: [Context?]) => unknown;
type Register = (name: string, body?: Body, timeout?: number) => unknown;

interface BunTest {
  describe: Register;
  test: Register & Record<"concurrent" | "serial" | "skip" | "todo", Register>;
  beforeAll(hook: () => unknown): unknown;
  afterAll(hook: () => unknown, timeout?: number): unknown;
}

const bun = (globalThis as unknown as { Bun: { main: string; version: string } }).Bun;

/** The engine keeps the time. Bun's own limit of 5 s would cut teardown short. */
const NO_TIMEOUT = 0;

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
    builtin<BunTest>("bun:test").beforeAll(onStart);
    return true;
  } catch {
    return false;
  }
}

export function bunHost(file: string): Host {
  const runner = suiteRunner(builtin("bun:test"));
  return {
    refusesFocus: isCi(),
    register: (run) => registerSuites(runner, run),
    // Bun calls no listener for stray errors. It shows them, and fails the test that is running.
    watch: guardExit,
    print,
    replay: (settings) =>
      withEnvironment(assignments(settings), ["bun", "test", fileArgument(file, true)]),
    snapshots(test, context) {
      const nextPath = snapshotPaths(file, test);
      return async (value) => {
        if (!context) {
          throw new Error(`t.snapshot() needs Bun 1.5 or later, and this is ${bun.version}.`);
        }
        await (context as Context).expect(value).toMatchFileSnapshot(nextPath());
      };
    },
  };
}

/**
 * Bun's built-in "vitest" module registers with the same runner, and gives each test a context.
 * Only through that can a test that has started be skipped, or take snapshots while others run.
 */
function testWithContext(): BunTest["test"] | undefined {
  return (nodeProcess().getBuiltinModule!("vitest") as BunTest | undefined)?.test;
}

function suiteRunner({ describe, afterAll, test }: BunTest): SuiteRunner {
  const { concurrent, serial } = testWithContext() ?? test;
  const { skip, todo } = test;
  return {
    suite: (node, name, _mayOverlap, define) => callerAt(node)(describe, name, define),
    test: (node, name, mayOverlap, run) =>
      // A declared parameter would make a plain Bun test wait for a "done" callback.
      callerAt(node)(mayOverlap ? concurrent : serial, name, async (...[context]) => {
        const outcome = await run(context);
        if (outcome.status === "failed") throw failure(node, outcome.report);
        if (outcome.status === "passed") return;
        // Bun shows no reason.
        if (outcome.reason || !context) {
          print(`${oneLine(node.fullName)}: ${describeSkip(outcome)}`);
        }
        context?.skip();
      }, NO_TIMEOUT),
    ignore: (node, name, exclusion) =>
      exclusion.status === "todo"
        ? callerAt(node)(todo, name)
        : callerAt(node)(skip, nameWithReason(name, exclusion), () => {}),
    after: (node, finish) =>
      afterAll(async () => {
        const report = await finish();
        if (report) throw failure(node, report);
      }, NO_TIMEOUT),
  };
}
