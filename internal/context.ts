/** Which test the running code belongs to, across every `await` and callback. */

import type { CheckLog } from "./check_log.ts";
import { builtin, deno } from "./runtime.ts";

/** What belongs to one attempt. It is empty for a scope's own code, and once the attempt is over. */
export interface TestContext {
  checks?: CheckLog;
}

interface Storage {
  getStore(): TestContext | undefined;
  run<T>(context: TestContext, call: () => T): T;
}

interface DenoCore {
  AsyncVariable?: new () => { enter(value: unknown): unknown; get(): TestContext | undefined };
  setAsyncContext?(previous: unknown): void;
}

/** All that the modules share for the whole process. */
export const processWide: {
  /** How many checks have been started. */
  checks: number;
  /** The attempt that overlaps with nothing, while it runs. */
  alone?: TestContext;
  storage?: Storage;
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

function newStorage(): Storage {
  // Loading node:async_hooks takes Deno about 50 ms, and only wraps these two.
  const internals = deno && Reflect.get(deno, Reflect.get(deno, "internal"));
  const { AsyncVariable, setAsyncContext }: DenoCore = internals?.core ?? {};
  if (!AsyncVariable || !setAsyncContext) {
    return new (builtin<{ AsyncLocalStorage: new () => Storage }>("node:async_hooks")
      .AsyncLocalStorage)();
  }
  const variable = new AsyncVariable();
  return {
    getStore: () => variable.get(),
    run(context, call) {
      const previous = variable.enter(context);
      try {
        return call();
      } finally {
        setAsyncContext(previous);
      }
    },
  };
}
