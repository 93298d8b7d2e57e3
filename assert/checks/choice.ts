import { markExpected } from "../../core/check_log.ts";
import { processWide } from "../../core/context.ts";
import { isThenable } from "../../internal/values/kinds.ts";
import { plural } from "../../internal/printable.ts";
import { AssertionError } from "../assertion_error.ts";
import { print } from "../diff/print.ts";
import { undecidedFailures } from "../doubt.ts";
import { isAsyncFunction, Misuse, requireFunction } from "../misuse.ts";
import { summarize } from "../summary.ts";
import { attempt, type CallResult, settle } from "./errors.ts";
import { itemsOf } from "./items.ts";
import type { CheckResult } from "./verdict.ts";

/** The blocks to choose from, and how to speak of them. */
interface Alternatives {
  count: number;
  run(at: number): unknown;
  label(at: number): string;
  noun: "item" | "block";
}

export function oneOf(actual: unknown, check: unknown): CheckResult | Promise<CheckResult> {
  const items = itemsOf("the first argument", actual);
  const test = requireFunction("the check", check);
  const verdict = choose({
    count: items.length,
    run: (at) => decisively(test, items[at], at),
    label: (at) => `[${at}] ${print(items[at], 72)}\n`,
    noun: "item",
  });
  return isAsyncFunction(test) ? Promise.resolve(verdict) : verdict;
}

/**
 * Calls an item's check. An expression such as `(user) => user.admin` that gives `undefined` has
 * checked nothing, but would look like a block that passed.
 */
function decisively(test: (...args: unknown[]) => unknown, item: unknown, at: number): unknown {
  const before = processWide.checks;
  const vet = (answer: unknown): unknown => {
    if (answer !== undefined || processWide.checks > before) return answer;
    if (Function.prototype.toString.call(test).endsWith("}")) return answer;
    throw new Misuse(
      `the check returned undefined for ${print(item, 72)}. Return true or false, or put its ` +
        `body in braces if it fails by throwing.`,
    );
  };
  const result = test(item, at);
  return isThenable(result) ? Promise.resolve(result).then(vet) : vet(result);
}

export function anyOf(given: unknown): CheckResult | Promise<CheckResult> {
  const define = requireFunction("the first argument", given);
  const blocks: (() => unknown)[] = [];
  let open = true;
  const test = (block: unknown): void => {
    if (!open) throw new Misuse("any.test came after anyOf had ended. Await what leads up to it.");
    blocks.push(requireFunction("the block of any.test", block));
  };
  const run = (): CheckResult | Promise<CheckResult> => {
    open = false;
    return chooseBlock(blocks);
  };
  const defined = define({ test });
  return isThenable(defined) ? Promise.resolve(defined).then(run) : run();
}

/** The verdict on blocks that are each called with `args`. */
export function chooseBlock(
  blocks: ((...args: unknown[]) => unknown)[],
  ...args: unknown[]
): CheckResult | Promise<CheckResult> {
  if (blocks.length === 0) throw new Misuse("there is no block to try. Give at least one.");
  const verdict = choose({
    count: blocks.length,
    run: (at) => blocks[at](...args),
    label: (at) => `${at + 1})`,
    noun: "block",
  });
  return blocks.some(isAsyncFunction) ? Promise.resolve(verdict) : verdict;
}

/** Runs blocks one at a time until one passes. It stays synchronous as long as they do. */
function choose(choice: Alternatives, errors: unknown[] = []): CheckResult | Promise<CheckResult> {
  while (errors.length < choice.count) {
    const outcome = attempt(() => choice.run(errors.length));
    if (!outcome.threw && isThenable(outcome.value)) {
      return settle(outcome.value).then((settled) =>
        passed(settled, errors) ? verdictOn(choice, errors) : choose(choice, errors)
      );
    }
    if (passed(outcome, errors)) break;
  }
  return verdictOn(choice, errors);
}

/** Whether a block passed. If not, its failure joins `errors`. */
function passed(outcome: CallResult, errors: unknown[]): boolean {
  if (outcome.threw) {
    if (outcome.error instanceof Misuse) throw outcome.error;
    markExpected(outcome.error);
    errors.push(outcome.error);
    return false;
  }
  if (outcome.value || outcome.value === undefined) return true;
  const error = new AssertionError(`It returned ${print(outcome.value)}.`);
  error.stack = ""; // It would point into this file.
  errors.push(error);
  return false;
}

function isClearFailure(error: unknown): boolean {
  return error instanceof AssertionError && !undecidedFailures.has(error);
}

function verdictOn({ count, noun, label }: Alternatives, errors: unknown[]): CheckResult {
  const holds = errors.length < count;
  return {
    holds,
    // A block that crashed, or could not tell, has not shown that its item is unfit.
    opposite: !holds && errors.every(isClearFailure),
    isUndecided: !holds && !errors.every(isClearFailure),
    errors: holds ? undefined : errors,
    explain(not) {
      if (holds) {
        return `Expected no ${noun} to pass, but this one did: ${label(errors.length)}`.trimEnd();
      }
      if (count === 0) return `Expected one ${noun} to pass, but there are none.`;
      const lead = not
        ? `Expected every ${noun} to fail a check, but some threw other errors or could not tell.`
        : `Expected one of ${plural(count, noun)} to pass, but none did.`;
      return `${lead}\n\n${summarize(errors, label)}`;
    },
  };
}
