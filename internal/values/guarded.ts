/** Runs a value's own code for the sake of a message, which that code must not break or hang. */

import { builtin, runtime } from "../runtime.ts";

interface NodeVm {
  createContext(): object;
  runInContext(code: string, context: object, options: { timeout: number }): unknown;
}

const LONGEST_MS = 250;

/** A context takes a millisecond to make, and a failure may print hundreds of values. */
const contexts = new WeakMap<NodeVm, object>();

/** Methods that ran out of time or of stack. Each further try would cost as much again. */
const endless = new WeakSet<object>();

/** What the method returns, or undefined if it throws or does not end in time. */
export function callGuarded(method: unknown, self: object, ...args: unknown[]): unknown {
  if (typeof method !== "function" || endless.has(method)) return undefined;
  let result: unknown;
  const run = (): void => {
    try {
      result = Reflect.apply(method, self, args);
      if (result instanceof Promise) result.catch(() => {});
    } catch (error) {
      if (error instanceof RangeError && /call stack/.test(error.message)) endless.add(method);
    }
  };
  try {
    withDeadline(run);
  } catch {
    endless.add(method);
  }
  return result;
}

/** Only node:vm can interrupt a loop. */
function withDeadline(run: () => void): void {
  if (runtime === "other") return run();
  const vm = builtin<NodeVm>("node:vm");
  if (!contexts.has(vm)) contexts.set(vm, vm.createContext());
  vm.runInContext("run()", Object.assign(contexts.get(vm)!, { run }), { timeout: LONGEST_MS });
}
