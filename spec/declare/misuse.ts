/** Refuses calls that cannot mean what they say, naming the call, the place and the fix. */

import { type CallSite, withSite } from "../../internal/call_site.ts";
import { isGenerator } from "../../internal/functions.ts";
import { show } from "../../internal/values/inspect.ts";

/** A call that a user made: its name as they wrote it, such as `s.before`, and its place. */
export interface ApiCall {
  name: string;
  site: CallSite;
}

/** Completes "... got a t". */
export const ANOTHER_COPY: string =
  "from another installed copy of @testcase/testcase. Variables and " +
  "helpers work only with the copy that made them: have both packages use one, as a peer " +
  "dependency or with npm dedupe.";

/** The error for a misused call. `problem` continues the sentence that the call begins. */
export function misuse(call: ApiCall, problem: string): TypeError {
  return new TypeError(`${withSite(`${call.name}()`, call.site)} ${problem}`);
}

export function requireText(call: ApiCall, what: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw misuse(call, `needs a string as ${what}, but got ${show(value, 100)}.`);
}

export function requireFunction<F>(call: ApiCall, what: string, value: F): F {
  if (typeof value === "function") return value;
  throw misuse(call, `needs a function as ${what}, but got ${show(value, 100)}.`);
}

/**
 * A function that the engine calls with `parameters` arguments and then counts as done. A
 * generator would never start, and a `done` callback would never be waited for.
 */
export function requireStep<F>(call: ApiCall, what: string, value: F, parameters = 1): F {
  const step = requireFunction(call, what, value) as () => unknown;
  if (isGenerator(step)) {
    throw misuse(call, `got a generator as ${what}, and its code would never run. Remove the *.`);
  }
  if (step.length > parameters) {
    throw misuse(
      call,
      `got ${what} with ${step.length} parameters, but passes ${parameters}. ` +
        `There is no "done" callback: return a promise instead.`,
    );
  }
  return value;
}
