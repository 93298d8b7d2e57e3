// Apart from the test against Jest, since the two packages overwrite each other's global state.

import { spec } from "../../../mod.ts";
import { load } from "../support.ts";
import { type Lenience, neverMoreLenient, textOf } from "./compare.ts";

/** Where Jest's own check passes too, and is right to. */
function isVitestsMistake({ method, isNegated, actual, args }: Lenience) {
  const [found, wanted] = [textOf(actual), textOf(args)];
  // Its toMatchObject skips symbol keys.
  if (method === "toMatchObject") return isNegated && wanted.includes("Symbol(key)");
  // It drops an undefined property before it asks the matcher, which may accept undefined.
  return !isNegated && found.includes("undefined") && /\bnot[.(]/.test(wanted);
}

spec("no check is more lenient than Vitest's of that name", { timeout: 600_000 }, (s) => {
  neverMoreLenient(s, async () => {
    const { expect, vi } = await load("vitest");
    return { expect, fn: vi.fn };
  }, isVitestsMistake);
});
