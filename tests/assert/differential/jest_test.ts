import { spec } from "../../../mod.ts";
import { load } from "../support.ts";
import { type Lenience, neverMoreLenient, textOf } from "./compare.ts";

/**
 * Where Vitest's own check passes too, and is right to. Jest overlooks many differences that Vitest
 * sees, such as the class of an error, so Vitest alone is the judge of negations.
 */
function isJestsMistake({ method, isNegated, actual, args }: Lenience) {
  const hasSize = method === "toHaveLength" && (actual instanceof Set || actual instanceof Map);
  return isNegated || hasSize || textOf(args).includes("Invalid Date");
}

/** As much of `jest.fn` as the checks read. */
function fn() {
  const calls: unknown[][] = [];
  const mock = { _isMockFunction: true, mock: { calls }, getMockName: () => "fn" };
  return Object.assign((...args: unknown[]) => void calls.push(args), mock);
}

spec("no check is more lenient than Jest's of that name", { timeout: 600_000 }, (s) => {
  neverMoreLenient(s, async () => {
    return { expect: (await load("expect")).expect, fn };
  }, isJestsMistake);
});
