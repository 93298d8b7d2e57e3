/** What the Node, Bun and Vitest hosts share: the process, errors, snapshot files and call places. */

import { type Place, toPath } from "../../internal/call_site.ts";
import { builtin, nodeProcess, runtime } from "../../internal/runtime.ts";
import { isWindows } from "../../internal/shell.ts";
import { now } from "../../internal/timers.ts";
import { placeOfNode, type Scope, type Test } from "../declare/tree.ts";
import { formatId } from "../plan/hash.ts";
import type { PlannedTest } from "../plan/planned.ts";
import { print } from "./common.ts";
import type { Signals, Watcher } from "./host.ts";

type Listener = (error: unknown) => void;

export interface ProcessEvents {
  on(event: string, listener: Listener): void;
  off(event: string, listener: Listener): void;
  listeners(event: string): Listener[];
  exit(code: number): never;
  kill(pid: number, signal: string): void;
  pid: number;
}

export function processEvents(): ProcessEvents {
  return nodeProcess() as unknown as ProcessEvents;
}

/**
 * Hears of stray errors, and of `process.exit(0)`, which both runners take for success. With
 * `isExclusive`, the listeners that there are hear nothing meanwhile. Returns the undo.
 */
export function watchProcess(watcher: Watcher, isExclusive: boolean): () => void {
  const events = processEvents();
  const onExit = (): void => {
    nodeProcess().exitCode ||= 1;
    const report = watcher.exiting();
    // There is none after a signal. With the runner gone, a write would throw and stop the exit.
    if (report) writeNow(2, report);
  };
  const undos = ["uncaughtException", "unhandledRejection", "exit"].map((event) => {
    const own = event === "exit" ? onExit : watcher.stray;
    const others = isExclusive && event !== "exit" ? events.listeners(event) : [];
    for (const listener of others) events.off(event, listener);
    events.on(event, own);
    return () => {
      events.off(event, own);
      for (const listener of others) events.on(event, listener);
    };
  });
  return () => undos.forEach((undo) => undo());
}

/** For a process that is ending, whose streams are no longer flushed. */
export function writeNow(file: number | string, text: string): void {
  builtin<{ writeFileSync(file: number | string, text: string): void }>("node:fs")
    .writeFileSync(file, `${text}\n`);
}

/** With `isChild`, the runner is another process, which passes a signal on as SIGTERM and exits. */
export function processSignals(isChild: boolean): Signals {
  const events = processEvents();
  let first: number | undefined;
  return {
    listen(listener) {
      const undos = ["SIGINT", "SIGTERM"].map((signal) => {
        const heard = (): void => {
          // The runner's SIGTERM can be heard before the SIGINT that caused it.
          const isEcho = isChild && now() - (first ?? -Infinity) < 1_000;
          // With the runner gone, a write fails.
          if (!first) (nodeProcess().stdout as unknown as ProcessEvents).on("error", () => {});
          first ??= now();
          if (!isEcho) listener(signal);
        };
        events.on(signal, heard);
        return () => events.off(signal, heard);
      });
      return () => undos.forEach((undo) => undo());
    },
    print(text) {
      try {
        writeNow(isChild && !isWindows() ? "/dev/tty" : 2, text);
      } catch {
        print(text); // There is no terminal. The runner may still be there to pass it on.
      }
    },
    end(signal) {
      events.exit(signal === "SIGINT" ? 130 : 143);
    },
  };
}

/** The report as an Error whose only frame is the user's declaration. */
export function failure(node: Scope | Test, report: string, asUrl = false): Error {
  const place = placeOfNode(node);
  const error = new Error(report);
  Object.defineProperty(error, "name", { value: "Failed", configurable: true, writable: true });
  error.stack = `Failed: ${report}` +
    (place
      ? `\n    at ${asUrl ? "file://" : ""}${toPath(place.file)}:${place.line}:${place.column}`
      : "");
  return error;
}

/**
 * Returns the function that names one attempt's snapshot files. A file for each snapshot, because
 * the runners number their ordinary snapshots across retries, key them by names that change with
 * the layout, and drop the ones that a filtered update does not see.
 */
export function snapshotPaths(
  testFile: string,
  { test, hash }: PlannedTest,
  runner: string = runtime,
): () => string {
  // Runners write values differently. Besides, Node would run a folder named like a test file.
  const folder = testFile.replace(/[^\\/]*$/, `__snapshots__/$&-${runner}`);
  const words = test.name.toLowerCase().match(/[a-z\d]+/g)?.join("-").slice(0, 60) ?? "test";
  let count = 0;
  return () => `${folder}/${words}.${formatId(hash)}.${++count}.snap`;
}

type Caller = <Args extends unknown[]>(register: (...args: Args) => unknown, ...args: Args) => void;

const CALLER = "(f, ...args) => { f(...args); }";
const callers = new Map<Place, Caller | undefined>();
const direct: Caller = (register, ...args) => void register(...args);

/**
 * A runner takes a test's place from the code that registers it, which would be this library. This
 * returns a function that calls the runner from a one-line script at the user's place, or directly
 * if no such script can be made.
 */
export function callerAt(node: Scope | Test, columnShift = 0): Caller {
  const place = placeOfNode(node);
  if (place && !callers.has(place)) callers.set(place, compileCaller(place, columnShift));
  const caller = place && callers.get(place);
  if (caller || columnShift === 0) return caller ?? direct;
  throw new Error(
    `spec() cannot give its tests places of their own here, so --test-rerun-failures would pass ` +
      `some without running them. Remove that flag, and use TESTCASE_FAILED.`,
  );
}

function compileCaller(place: Place, columnShift: number): Caller | undefined {
  try {
    const vm = builtin<{ runInThisContext(code: string, options: object): unknown }>("node:vm");
    const caller = vm.runInThisContext(CALLER, {
      // Under the file's absolute name, Node would count the script in the file's coverage, and
      // Bun would move its line by the file's source map.
      filename: builtin<{ relative(from: string, to: string): string }>("node:path")
        .relative(".", toPath(place.file)),
      lineOffset: place.line - 1,
      columnOffset: place.column - 1 - CALLER.indexOf("f(") + columnShift,
    });
    return typeof caller === "function" ? caller as Caller : undefined;
  } catch {
    return undefined; // The runtime lacks the function, or forbids code from strings.
  }
}
