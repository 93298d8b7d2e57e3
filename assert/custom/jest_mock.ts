/** Lets a custom matcher, such as `toHaveBeenCalledOnce`, read any spy as it reads `jest.fn()`. */

import { realProperty, setRealProperty } from "../../core/patch.ts";
import { HISTORY, historyOf } from "../../internal/values/spies.ts";
import { Misuse } from "../misuse.ts";

/** As our spies, and those of `@std/testing`, list their calls. */
interface ListsCalls {
  calls?: { returned?: unknown; threw?: unknown; error?: unknown }[];
}

/**
 * Gives the spies among `values` the properties of a Jest mock while `call` runs. If they kept them,
 * `vi.spyOn` and Testing Library would take them for their own.
 */
export function withJestMocks<T>(values: readonly unknown[], call: () => T): T {
  const spies = values.filter((value): value is object => historyOf(value) !== undefined);
  const counters = new Set(spies.map((spy) => historyOf(spy)!.order?.counter));
  const undos = [...new Set(spies)]
    .filter((spy) => Object.hasOwn(spy, HISTORY) || !("_isMockFunction" in spy))
    .map((spy) => disguise(spy, counters.size === 1));
  try {
    return call();
  } finally {
    for (const undo of undos) undo();
  }
}

function disguise(spy: object, isOrderKnown: boolean): () => void {
  const { name, args, copies, order } = historyOf(spy)!;
  const calls = copies?.map((copy) => copy.args) ?? args;
  const mock = {
    calls,
    lastCall: calls.at(-1),
    results: (spy as ListsCalls).calls?.map((call) =>
      "threw" in call || "error" in call
        ? { type: "throw", value: call.threw ?? call.error }
        : { type: "return", value: call.returned }
    ),
    get invocationCallOrder(): readonly number[] {
      if (order && isOrderKnown) return order.numbers;
      throw new Misuse(
        "these spies do not record in which order they were called. Make them all with spy(t), " +
          "stub or double in one test.",
      );
    },
  };
  const added = Object.entries({ _isMockFunction: true, mock, getMockName: () => name });
  const before = added.map(([key]) => realProperty(spy, key));
  for (const [key, value] of added) setRealProperty(spy, key, { value, configurable: true });
  return () => added.forEach(([key], at) => setRealProperty(spy, key, before[at]));
}
