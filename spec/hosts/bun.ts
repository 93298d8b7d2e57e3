/** The host for `bun test`. */

import { builtin } from "../../internal/runtime.ts";
import { withEnvironment } from "../../internal/shell.ts";
import { oneLine } from "../report/text.ts";
import { describeSkip, nameWithReason, print } from "./common.ts";
import type { Host } from "./host.ts";
import { callerAt, failure, guardExit, isCi, snapshotPaths } from "./process.ts";
import { assignments, fileArgument } from "./replay.ts";
import { registerSuites, type SuiteRunner } from "./suites.ts";

type Register = (name: string, body?: () => unknown, timeout?: number) => unknown;

interface BunTest {
  describe: Register;
  test: Register & Record<"concurrent" | "serial" | "skip" | "todo", Register>;
  beforeAll(hook: () => unknown): unknown;
  afterAll(hook: () => unknown, timeout?: number): unknown;
  expect(value: unknown): { toMatchFileSnapshot?(path: string): Promise<void> };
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
  const api = builtin<BunTest>("bun:test");
  const runner = suiteRunner(api);
  return {
    refusesFocus: isCi(),
    register: (run) => registerSuites(runner, run),
    // Bun calls no listener for stray errors. It shows them, and fails the test that is running.
    watch: guardExit,
    print,
    replay: (settings) =>
      withEnvironment(assignments(settings), ["bun", "test", fileArgument(file, true)]),
    snapshots(test) {
      const nextPath = snapshotPaths(file, test);
      return async (value) => {
        if (test.rules.caps.length > 0) {
          throw new Error(
            "Bun takes no snapshots in parallel tests. Call s.sequential() in this test's scope.",
          );
        }
        const expectation = api.expect(value);
        if (!expectation.toMatchFileSnapshot) {
          throw new Error(`t.snapshot() needs Bun 1.5 or later, and this is ${bun.version}.`);
        }
        await expectation.toMatchFileSnapshot(nextPath());
      };
    },
  };
}

function suiteRunner(api: BunTest): SuiteRunner {
  const { describe, afterAll, test } = api;
  const { concurrent, serial, skip, todo } = test;
  return {
    suite: (node, name, _mayOverlap, define) => callerAt(node)(describe, name, define),
    test: (node, name, mayOverlap, run) =>
      callerAt(node)(mayOverlap ? concurrent : serial, name, async () => {
        const outcome = await run(api);
        if (outcome.status === "failed") throw failure(node, outcome.report);
        // Bun cannot skip a test that has started.
        if (outcome.status !== "passed") {
          print(`${oneLine(node.fullName)}: ${describeSkip(outcome)}`);
        }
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
