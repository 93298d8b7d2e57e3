/** Adapters for child processes, which are in flight until they exit, and for file watchers. */

import { builtin, bun, deno } from "../../internal/runtime.ts";
import { now } from "../../internal/timers.ts";
import { type AnyFunction, type Around, type Interceptor, interceptors } from "../intercept.ts";
import { currentScheduler, endWhenSettled } from "../scheduler.ts";
import type { Work } from "../in_flight.ts";
import { noteLocalBytes } from "./requests.ts";
import { mapResults } from "./streams.ts";

/**
 * For this many real milliseconds after its start, a child's output counts as progress. A child that
 * prints for longer is taken for a server, which would otherwise keep the clock at real speed.
 */
const LONGEST_JOB = 4_000;

export function processAdapters(): Interceptor[] {
  const { ChildProcess } = builtin<Record<string, AnyFunction>>("node:child_process");
  const command = deno && Reflect.get(deno, "Command").prototype;
  const shell = bun && Reflect.get(bun, "$").ShellPromise?.prototype;
  return [
    ...interceptors(ChildProcess.prototype, ["spawn"], nodeSpawn),
    ...interceptors(command, ["output"], (real, self, args) => {
      const output = real.apply(self, args);
      return endWhenSettled(startChild(), output);
    }),
    ...interceptors(command, ["spawn"], spawnUntil("status")),
    ...interceptors(bun, ["spawn"], spawnUntil("exited")),
    ...interceptors(shell, ["then"], (real, self, callbacks) => {
      const output = new Promise((resolve, reject) => real.call(self, resolve, reject));
      return endWhenSettled(startChild(), output).then(...callbacks);
    }),
    ...interceptors(builtin("node:fs"), ["watch"], nodeWatch),
    ...interceptors(builtin("node:fs/promises"), ["watch"], iteratedWatch),
    ...interceptors(deno, ["watchFs"], iteratedWatch),
  ];
}

function startChild(): Work | undefined {
  return currentScheduler()?.start("external", "a child process");
}

function startWatching(): Work | undefined {
  return currentScheduler()?.start("external", "a file watcher");
}

const nodeSpawn: Around = (real, child, args) => {
  const result = real.apply(child, args);
  const work = startChild();
  if (!work) return result;
  const until = now() + LONGEST_JOB;
  child.prependOnceListener("close", work.end);
  for (const output of [child.stdout, child.stderr].filter(Boolean)) {
    mapResults(output, "push", (result) => {
      if (now() < until) work.silentMs = 0;
      return result;
    });
  }
  return result;
};

/** `key` names the promise of the child's exit. */
function spawnUntil(key: string): Around {
  return (real, self, args) => {
    const child = real.apply(self, args);
    const [scheduler, work] = [currentScheduler(), startChild()];
    // Its output may still be in a pipe.
    const end = (): void => (work!.end(), noteLocalBytes(scheduler));
    if (work) child[key].then(end, end);
    return child;
  };
}

/** A watcher is in flight until its first event. */
const nodeWatch: Around = (real, self, args) => {
  const watcher = real.apply(self, args);
  const work = startWatching();
  if (work) watcher.prependOnceListener("change", work.end).prependOnceListener("close", work.end);
  return watcher;
};

const iteratedWatch: Around = (real, self, args) => {
  const watcher = real.apply(self, args);
  if (!currentScheduler()) return watcher;
  const tracked = (event: unknown): unknown => endWhenSettled(startWatching(), event);
  return "next" in watcher ? mapResults(watcher, "next", tracked) : mapResults(
    watcher,
    Symbol.asyncIterator,
    (iterator) => mapResults(iterator, "next", tracked),
  );
};
