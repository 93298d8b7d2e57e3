/** Variables that follow async work across every `await` and callback, on each runtime. */

import { builtin, denoCore } from "./runtime.ts";

export interface AsyncVariable<T> {
  getStore(): T | undefined;
  /** Gives the variable this value for `call`, and for all async work that it starts. */
  run<Result>(value: T, call: () => Result): Result;
}

/** Calls a function with all async variables, the user's too, as they were when it was taken. */
export type Snapshot = <Result>(call: () => Result) => Result;

interface AsyncStorageModule {
  AsyncLocalStorage: new <T>() => AsyncVariable<T>;
  AsyncResource: new (type: string) => { runInAsyncScope: Snapshot };
}

interface DenoAsyncContextApi {
  AsyncVariable: new <T>() => { enter(value: T): unknown; get(): T | undefined };
  getAsyncContext(): unknown;
  setAsyncContext(previous: unknown): void;
}

/** On Deno, `node:async_hooks` only wraps these functions, and takes about 50 ms to load. */
const core = denoApi();

function denoApi(): DenoAsyncContextApi | undefined {
  const core = denoCore<DenoAsyncContextApi>();
  const { enter, get } = core?.AsyncVariable?.prototype ?? {};
  const needed = [enter, get, core?.getAsyncContext, core?.setAsyncContext];
  return needed.every((member) => typeof member === "function") ? core : undefined;
}

let nodeModule: AsyncStorageModule | undefined;

function nodeApi(): AsyncStorageModule {
  return nodeModule ??= builtin<AsyncStorageModule>("node:async_hooks");
}

export function asyncVariable<T>(): AsyncVariable<T> {
  if (!core) return new (nodeApi().AsyncLocalStorage)<T>();
  const variable = new core.AsyncVariable<T>();
  return {
    getStore: () => variable.get(),
    run(value, call) {
      const previous = variable.enter(value);
      try {
        return call();
      } finally {
        core.setAsyncContext(previous);
      }
    },
  };
}

/** A value that is set for the rest of the running code and what that starts. Only Deno has one. */
export function asyncMarker<T>(): { get(): T | undefined; set(value: T): void } | undefined {
  const variable = core && new core.AsyncVariable<T>();
  return variable && { get: () => variable.get(), set: (value) => void variable.enter(value) };
}

export function snapshotContext(): Snapshot {
  if (!core) {
    const resource = new (nodeApi().AsyncResource)("testcase");
    return (call) => resource.runInAsyncScope(call);
  }
  const taken = core.getAsyncContext();
  return (call) => {
    const previous = core.getAsyncContext();
    core.setAsyncContext(taken);
    try {
      return call();
    } finally {
      core.setAsyncContext(previous);
    }
  };
}
