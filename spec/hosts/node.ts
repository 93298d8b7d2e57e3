/** The host for `node --test`. */

import { toPath, userFrames } from "../../internal/call_site.ts";
import { builtin, isCi, nodeProcess, readEnv } from "../../internal/runtime.ts";
import type { Scope, Test } from "../declare/tree.ts";
import { oneLine } from "../report/text.ts";
import { OUTSIDE, print } from "./common.ts";
import type { Runner } from "./hosted_run.ts";
import {
  callerAt,
  failure,
  processEvents,
  processSignals,
  snapshotPaths,
  watchProcess,
  writeNow,
} from "./process.ts";
import { bisectCommand, fileArgument } from "./replay.ts";
import { registerSuites, type SuiteRunner } from "./suites.ts";

interface NodeTestContext {
  skip(reason?: string): void;
  todo(reason?: string): void;
  assert?: { fileSnapshot?(value: unknown, path: string, options: object): void };
}

interface NodeTest {
  describe(name: string, options: object, define: () => void): unknown;
  it(name: string, options: object, body?: (context: NodeTestContext) => Promise<void>): unknown;
  after(hook: () => Promise<void>): unknown;
}

/** Whether `node --test` started this process for one file, rather than running all in its own. */
function isIsolated(): boolean {
  return Boolean(readEnv("NODE_TEST_CONTEXT"));
}

export function isNodeRunner(): boolean {
  return isIsolated() || nodeProcess().execArgv.includes("--test");
}

/** The test file that is being loaded. */
export function nodeTestFile(): string {
  if (isIsolated()) return nodeProcess().argv[1];
  // The caller may be a helper, and a replay of that would pass without running anything.
  const outermost = userFrames(wholeStack())
    .findLast(({ place }) => !/[\\/]node_modules[\\/]/.test(place.file));
  return toPath(outermost?.place.file ?? "");
}

function wholeStack(): string {
  const v8Error = Error as unknown as { stackTraceLimit: number };
  const limit = v8Error.stackTraceLimit;
  v8Error.stackTraceLimit = Infinity;
  const { stack = "" } = new Error();
  v8Error.stackTraceLimit = limit;
  return stack;
}

export function nodeHost(file: string): Runner {
  const runner = suiteRunner(builtin("node:test"));
  return {
    testFile: file,
    afterDeclaring: isIsolated() ? (callback) => processEvents().on("exit", callback) : undefined,
    refusesFocus: isCi(),
    announcesSeed: isCi(),
    register: (run) => registerSuites(runner, run),
    // Node's own listeners would end the test that they blame, in the middle of its teardown.
    watch: (watcher) => watchProcess(watcher, true),
    signals: processSignals(isIsolated()),
    print,
    bisect: bisectCommand(),
    replay: (env) => ({ env, words: ["node", ...loadingFlags(), "--test", asPattern(file)] }),
    snapshots(test, context) {
      const nextPath = snapshotPaths(file, test);
      // deno-lint-ignore require-await
      return async (value) => {
        const { assert } = context as NodeTestContext;
        if (!assert?.fileSnapshot) {
          const version = nodeProcess().versions.node;
          throw new Error(`t.snapshot() needs Node 22.14 or later, and this is ${version}.`);
        }
        assert.fileSnapshot(value, nextPath(), { serializers: [serialize] });
      };
    },
  };
}

function suiteRunner({ describe, it, after }: NodeTest): SuiteRunner {
  const atRoot = builtin<{ AsyncResource: { bind<F>(call: F): F } }>("node:async_hooks")
    .AsyncResource.bind((call: () => void) => call());
  const shift = columnShift();
  const at = (node: Scope | Test) => callerAt(node, shift);
  return {
    suite: (node, name, concurrency, define) => at(node)(describe, name, { concurrency }, define),
    test: (node, name, _mayOverlap, run) =>
      at(node)(it, name, {}, async (context) => {
        const outcome = await run(context);
        if (outcome.status === "failed") throw failure(node, outcome.report);
        if (outcome.status === "passed") return;
        context[outcome.status === "todo" ? "todo" : "skip"](
          outcome.reason && oneLine(outcome.reason),
        );
      }),
    ignore: (node, name, { status, reason }) =>
      at(node)(
        it,
        name,
        status === "todo" ? { todo: true } : { skip: reason ? oneLine(reason) : true },
      ),
    after: (node, finish) =>
      at(node)(after, async () => {
        const report = await finish();
        if (!report) return;
        // A failed hook is in no JUnit file, and some versions exit with 0 for it. So a further
        // test fails. If Node's filter drops that, the exit code fails the file.
        const unshown = (): void => writeNow(1, report);
        processEvents().on("exit", unshown);
        nodeProcess().exitCode = 1;
        atRoot(() =>
          at(node)(it, `${oneLine(node.name)}, ${OUTSIDE}`, {}, () => {
            processEvents().off("exit", unshown);
            return Promise.reject(failure(node, report));
          })
        );
      }),
  };
}

/**
 * With --test-rerun-failures, Node passes a test unrun if one at the same place passed before. Rows
 * of a table share a place and change order, so it would pass the one that failed. Columns that no
 * earlier run had make it run them all.
 */
function columnShift(): number {
  const { execArgv, env } = nodeProcess();
  const reruns = [...execArgv, env.NODE_OPTIONS].some((flag) => flag?.includes("-rerun-failures"));
  return reruns ? crypto.getRandomValues(new Uint32Array(1))[0] >>> 2 : 0;
}

/** Node's default is JSON, under which any two Maps are the same snapshot. */
function serialize(value: unknown): string {
  const whole = { depth: Infinity, maxArrayLength: Infinity, maxStringLength: Infinity };
  return builtin<{ inspect(value: unknown, options: object): string }>("node:util")
    .inspect(value, { ...whole, sorted: true, compact: false, breakLength: Infinity }) + "\n";
}

const WITH_VALUE =
  /^(-r|-C|--(?:import|require|loader|experimental-loader|conditions|env-file(?:-if-exists)?))(?:=(.*))?$/s;
const SWITCH =
  /^--(?:experimental-(?:strip-types|transform-types|sqlite|test-module-mocks)|expose[-_]gc|enable-source-maps)$/;
const LONG_NAMES: Record<string, string> = {
  "-r": "--require",
  "-C": "--conditions",
  "--loader": "--experimental-loader",
};

/** The flags of this process without which the test file might not load. Node 24 has some twice. */
function loadingFlags(): string[] {
  const flags = new Map<string, string[]>();
  for (const [index, flag] of nodeProcess().execArgv.entries()) {
    const [, name, given] = WITH_VALUE.exec(flag) ?? [];
    const value = given ?? nodeProcess().execArgv[index + 1];
    if (name) flags.set(`${LONG_NAMES[name] ?? name}=${value}`, given ? [flag] : [flag, value]);
    else if (SWITCH.test(flag)) flags.set(flag, [flag]);
  }
  return [...flags.values()].flat();
}

/** From version 21, Node reads the path as a glob, and passes if that matches nothing. */
function asPattern(file: string): string {
  const path = fileArgument(file);
  return parseInt(nodeProcess().versions.node!) < 21
    ? path
    : path.replace(/[[*?(]/g, "[$&]").replace(/[{}]/g, "?");
}
