import { isThenable } from "../internal/values/kinds.ts";
import { type CallStack, callStack, errorAt } from "../internal/stack_start.ts";
import type { Track } from "../core/pending_calls.ts";
import { AssertionError } from "./assertion_error.ts";
import { attempt, type CallResult, settle } from "./checks/errors.ts";
import { createShould } from "./faces.ts";
import { attribute, Misuse, requireFunction } from "./misuse.ts";
import { cut, summarize } from "./summary.ts";
import type { Should } from "./types.ts";

/**
 * Soft assertions: runs a block whose checks do not stop at a failure, then throws all their
 * failures as one. If the block is async, await the result. It fails if the block ends while one of
 * its async checks is pending, and a check that fails after the end throws at once.
 *
 * @example
 * ```ts
 * import { softly } from "@testcase/testcase/assert";
 *
 * const url = new URL("https://example.com/tea?count=2");
 * softly((should) => {
 *   should.equal(url.pathname, "/tea");
 *   should.contains(url.searchParams, { count: "2" });
 * });
 * ```
 */
export function softly<T>(block: (should: Should) => T): T {
  requireFunction("softly: the argument", block);
  const [site, misuseSite] = [callStack(softly), callStack(softly)];
  const errors: unknown[] = [];
  const pending: string[] = [];
  let ended = false;

  const report = (error: AssertionError): void => {
    if (ended) throw error;
    errors.push(error);
  };
  const track: Track = (call, promise) => {
    pending.push(call);
    return promise.finally(() => pending.splice(pending.indexOf(call), 1));
  };
  const end = (outcome: CallResult): T => {
    ended = true;
    if (outcome.threw) errors.push(outcome.error);
    if (pending.length > 0) {
      const misuse = new Misuse(`the block ended while ${pending[0]} was pending. Await it.`);
      errors.push(attribute(misuse, "softly", misuseSite));
    }
    if (outcome.threw || errors.length > 0) throw combine(errors, site);
    return outcome.value as T;
  };

  const outcome = attempt(() => block(createShould(report, track)));
  if (outcome.threw || !isThenable(outcome.value)) return end(outcome);
  return settle(outcome.value).then(end) as T;
}

function combine(errors: unknown[], site: CallStack): unknown {
  if (errors.length === 1) return errors[0];
  const text = cut(`There were ${errors.length} failures.\n\n${summarize(errors)}`, 9800);
  // A misuse stays one, so that an enclosing anyOf does not take it for a block that failed.
  if (errors.some((error) => error instanceof Misuse)) {
    return attribute(new Misuse(text), "softly", site);
  }
  return errorAt(new AssertionError(text, { errors }), site);
}
