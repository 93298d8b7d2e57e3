/** Which test the running code belongs to, across every `await` and callback. */

import type { CheckLog } from "./check_log.ts";
import { builtin, denoCore } from "../internal/runtime.ts";

/** What belongs to one attempt. It is empty for a scope's own code, and once the attempt is over. */
export interface TestContext {
  checks?: CheckLog;
  /** The attempt's virtual clock, which only clock/ knows. */
  clock?: unknown;
  /** The attempt's own `fetch`, if it has fake services, which only httpspec/ knows. */
  fetch?: unknown;
  /** The library's sockets in the attempt, if it has any. See traffic.ts. */
  traffic?: { isQuiet(): boolean };
  /** Called when the attempt ends, after its teardown. */
  undos?: (() => unknown)[];
}

interface Storage {
  getStore(): TestContext | undefined;
  run<T>(context: TestContext, call: () => T): T;
  snapshot(): Snapshot;
}

/** Calls a function in the async context, the user's own too, in which it was taken. */
export type Snapshot = <T>(call: () => T) => T;

interface AsyncHooks {
  AsyncLocalStorage: new () => Omit<Storage, "snapshot">;
  AsyncResource: new (type: string) => { runInAsyncScope: Snapshot };
}

interface DenoAsyncContextApi {
  AsyncVariable?: new () => { enter(value: unknown): unknown; get(): TestContext | undefined };
  getAsyncContext?(): unknown;
  setAsyncContext?(previous: unknown): void;
}

/** All that the modules share for the whole process. */
export const processWide: {
  /** How many checks have been started. */
  checks: number;
  /** The attempt that overlaps with nothing, while it runs. */
  alone?: TestContext;
  storage?: Storage;
  /** The properties that tests have replaced, by object. See world.ts. */
  patches?: WeakMap<object, unknown>;
} = { checks: 0 };

/** Calls `call` so that it, and all async work that it starts, belongs to `context`. */
export function runIn<T>(context: TestContext, call: () => T): T {
  return (processWide.storage ??= newStorage()).run(context, call);
}

/** Whether a test or a scope's hook started the running code. */
export function isInContext(): boolean {
  return processWide.storage?.getStore() !== undefined;
}

/** Code that no test started, or whose context a runtime lost, counts for a test that is alone. */
export function currentContext(): TestContext | undefined {
  return processWide.storage?.getStore() ?? processWide.alone;
}

export function snapshotContext(): Snapshot {
  return (processWide.storage ??= newStorage()).snapshot();
}

/** Empties the context, so that work which outlives its attempt sees the real things. */
export function endContext(context: TestContext): void {
  const { undos = [] } = context;
  context.checks = context.undos = undefined;
  context.clock = context.fetch = undefined;
  for (const undo of undos.reverse()) undo();
}

function newStorage(): Storage {
  // Loading node:async_hooks takes Deno about 50 ms, and only wraps these.
  const { AsyncVariable, getAsyncContext, setAsyncContext } = denoCore<DenoAsyncContextApi>() ?? {};
  if (!AsyncVariable || !getAsyncContext || !setAsyncContext) return nodeStorage();
  const variable = new AsyncVariable();
  const callThenRestore = <T>(call: () => T, previous: unknown): T => {
    try {
      return call();
    } finally {
      setAsyncContext(previous);
    }
  };
  return {
    getStore: () => variable.get(),
    run: (context, call) => callThenRestore(call, variable.enter(context)),
    snapshot() {
      const taken = getAsyncContext();
      return (call) => {
        const previous = getAsyncContext();
        setAsyncContext(taken);
        return callThenRestore(call, previous);
      };
    },
  };
}

function nodeStorage(): Storage {
  const { AsyncLocalStorage, AsyncResource } = builtin<AsyncHooks>("node:async_hooks");
  return Object.assign(new AsyncLocalStorage(), {
    snapshot(): Snapshot {
      const resource = new AsyncResource("testcase");
      return (call) => resource.runInAsyncScope(call);
    },
  });
}
