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

/** Deno's context is a record, which each of its variables copies when it enters a value. */
interface DenoAsyncContextApi {
  AsyncVariable: new () => { enter(value: unknown): unknown; get(): unknown };
  getAsyncContext(): Record<string, unknown> | undefined;
  setAsyncContext(context: unknown): void;
}

/**
 * On Deno, `node:async_hooks` only wraps these functions, and takes about 50 ms to load. Deno's own
 * variables keep their values in a WeakMap, which makes collecting them cost more than a short run.
 */
const core = denoApi();

function denoApi(): DenoAsyncContextApi | undefined {
  const core = denoCore<DenoAsyncContextApi>();
  const { enter, get } = core?.AsyncVariable?.prototype ?? {};
  const needed = [enter, get, core?.getAsyncContext, core?.setAsyncContext];
  return needed.every((member) => typeof member === "function") && isRecordLike(core!)
    ? core
    : undefined;
}

/** Whether our keys and Deno's variables leave each other alone. */
function isRecordLike(
  { AsyncVariable, getAsyncContext, setAsyncContext }: DenoAsyncContextApi,
): boolean {
  const [previous, first, second] = [getAsyncContext(), new AsyncVariable(), new AsyncVariable()];
  try {
    first.enter(1);
    setAsyncContext({ ...getAsyncContext(), own: 2 });
    second.enter(3);
    return first.get() === 1 && getAsyncContext()?.own === 2;
  } catch {
    return false;
  } finally {
    setAsyncContext(previous);
  }
}

function withEntry(context: object | undefined, key: string, value: unknown): object {
  const copy: Record<string, unknown> = context ? { ...context } : {};
  copy[key] = value;
  return copy;
}

let variables = 0;

/** Differs between two copies of this library. */
function newKey(): string {
  return `${import.meta.url} ${++variables}`;
}

let nodeModule: AsyncStorageModule | undefined;

function nodeApi(): AsyncStorageModule {
  return nodeModule ??= builtin<AsyncStorageModule>("node:async_hooks");
}

export function asyncVariable<T>(): AsyncVariable<T> {
  if (!core) return new (nodeApi().AsyncLocalStorage)<T>();
  const key = newKey();
  return {
    getStore: () => core.getAsyncContext()?.[key] as T | undefined,
    run(value, call) {
      const previous = core.getAsyncContext();
      core.setAsyncContext(withEntry(previous, key, value));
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
  const key = newKey();
  return core && {
    get: () => core.getAsyncContext()?.[key] as T | undefined,
    set: (value) => core.setAsyncContext(withEntry(core.getAsyncContext(), key, value)),
  };
}

export function snapshotContext(): Snapshot {
  if (!core) {
    const resource = new (nodeApi().AsyncResource)("testcase");
    return (call) => resource.runInAsyncScope(call);
  }
  const taken = core.getAsyncContext();
  return (call) => inDenoContext(core, taken, call);
}

/**
 * After an `import()`, Deno leaves the importer's context in place for every callback that has none
 * of its own, such as a server's handler. So the library imports with no context.
 */
export function withoutDenoContext<Result>(call: () => Result): Result {
  return core ? inDenoContext(core, undefined, call) : call();
}

/** Undoes what a user's `import()` has left. It works only in a callback straight from the event loop. */
export function clearDenoContext(): void {
  core?.setAsyncContext(undefined);
}

function inDenoContext<Result>(
  core: DenoAsyncContextApi,
  context: unknown,
  call: () => Result,
): Result {
  const previous = core.getAsyncContext();
  core.setAsyncContext(context);
  try {
    return call();
  } finally {
    core.setAsyncContext(previous);
  }
}
