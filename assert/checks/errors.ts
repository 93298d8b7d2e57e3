import { callUserCode } from "../../core/caller.ts";
import { markExpected } from "../../core/check_log.ts";
import { type Fields, isObject, isThenable, kindOf } from "../../internal/values/kinds.ts";
import { explainDifference } from "../diff/explain.ts";
import { print, printList } from "../diff/print.ts";
import { Comparer } from "../equality/comparer.ts";
import type { Mode } from "../equality/mode.ts";
import { isMatcher, ValueMatcher } from "../matcher.ts";
import {
  isAsyncFunction,
  Misuse,
  refusePromise,
  requireClass,
  requireFunction,
  Undecided,
  vacuous,
  wrongKind,
} from "../misuse.ts";
import { isRecord } from "./containers.ts";
import { containsSubset } from "./contains.ts";
import { mentions, requirePattern } from "./text.ts";
import { nameOf } from "./values.ts";
import type { CheckResult } from "./verdict.ts";

/** How a call or a promise ended. */
export type CallResult = { threw: false; value: unknown } | { threw: true; error: unknown };

/** A `cause` getter can make up a chain that never ends. */
const LONGEST_CHAIN = 200_000;

const USE_ASYNC = 'Use "rejects" or "resolves", and await it.';

/** Calls a function and tells how it ended. */
export function attempt(call: () => unknown): CallResult {
  try {
    return { threw: false, value: callUserCode(call, undefined, []) };
  } catch (error) {
    return { threw: true, error };
  }
}

/** Waits for a promise and tells how it ended. */
export async function settle(promise: unknown): Promise<CallResult> {
  try {
    return { threw: false, value: await promise };
  } catch (error) {
    return { threw: true, error };
  }
}

function callSync(given: unknown): CallResult {
  const call = requireFunction("the first argument", given);
  if (isAsyncFunction(call)) {
    throw new Misuse(`the function is async, but nothing waits for it here. ${USE_ASYNC}`);
  }
  const outcome = attempt(call);
  if (!outcome.threw) refusePromise("the function", outcome.value, USE_ASYNC);
  return outcome;
}

function callAsync(given: unknown): Promise<CallResult> {
  if (isThenable(given)) return settle(given);
  if (typeof given !== "function") {
    throw wrongKind("the first argument", "a promise, or a function that returns one", given);
  }
  const outcome = attempt(given as () => unknown);
  if (outcome.threw) {
    if (outcome.error instanceof Misuse) throw outcome.error;
    const text = `Expected a promise, but the function threw ${
      print(outcome.error, 1000)
    } at once.`;
    throw new Undecided(text, { cause: outcome.error });
  }
  if (!isThenable(outcome.value)) {
    throw wrongKind("the function's result", "a promise", outcome.value);
  }
  return settle(outcome.value);
}

export function throws(call: unknown, expected: unknown): CheckResult {
  return throwsUnder({}, call, expected);
}

/** `mode` is for comparing with an expected Error. */
export function throwsUnder(mode: Mode, call: unknown, expected: unknown): CheckResult {
  const filter = errorFilter(expected, mode);
  return failing(callSync(call), filter, ["function to throw", "returned", "threw"]);
}

export async function rejects(promise: unknown, expected: unknown): Promise<CheckResult> {
  const filter = errorFilter(expected);
  const words: ErrorPhrases = ["promise to reject", "resolved to", "rejected with"];
  return failing(await callAsync(promise), filter, words);
}

export function notThrows(call: unknown): CheckResult {
  return succeeding(callSync(call), "function not to throw, but it threw");
}

export async function resolves(promise: unknown): Promise<CheckResult> {
  return succeeding(await callAsync(promise), "promise to resolve, but it rejected with");
}

function succeeding(outcome: CallResult, words: string): CheckResult {
  if (!outcome.threw) return { holds: true, value: outcome.value, explain: () => "" };
  const { error } = outcome;
  if (error instanceof Misuse) throw error;
  const explain = () => `Expected the ${words} ${print(error, 1000)}.`;
  return { holds: false, actual: error, cause: error, explain };
}

type ErrorPhrases = [goal: string, succeeded: string, failed: string];

/** Which errors will do. */
interface Filter {
  expected: unknown;
  describe(): string;
  test(error: unknown): boolean;
  detail?(error: unknown): string;
}

function failing(
  outcome: CallResult,
  filter: Filter | undefined,
  words: ErrorPhrases,
): CheckResult {
  const [goal, succeeded, failed] = words;
  const expected = filter?.expected;
  const say = (verb: string, value: unknown): string => {
    const wanted = filter ? ` ${goal.endsWith("reject") ? "with " : ""}${filter.describe()}` : "";
    return `Expected the ${goal}${wanted}, but it ${verb} ${print(value, 1000)}.`;
  };
  if (!outcome.threw) {
    const { value } = outcome;
    return { holds: false, actual: value, expected, explain: () => say(succeeded, value) };
  }
  const { error } = outcome;
  // A check that was called wrongly is not the error that the test was waiting for.
  if (!filter && error instanceof Misuse) throw error;
  const explain = () => say(failed, error) + (filter?.detail?.(error) ?? "");
  const holds = filter?.test(error) ?? true;
  markExpected(error);
  const mistakes = typeof expected === "function"
    ? (label: string) => !mentions(error, label)
    : undefined;
  return { holds, value: error, actual: error, expected, cause: error, explain, mistakes };
}

function errorFilter(expected: unknown, mode?: Mode): Filter | undefined {
  if (expected === undefined) return undefined;
  const kind = kindOf(expected);
  if (typeof expected === "function") {
    const type = requireClass("the expected error, if a function,", expected);
    return { expected, describe: () => nameOf(type), test: (error) => error instanceof type };
  }
  if (typeof expected === "string" || kind === "regexp") {
    const wanted = requirePattern(expected);
    const describe = () => `an error with ${print(wanted)} in its message`;
    return { expected, describe, test: (error) => mentions(error, wanted) };
  }
  if (isRecord(expected)) {
    if (Reflect.ownKeys(expected).length === 0) throw vacuous("the expected error");
    return {
      expected,
      describe: () => `an error that contains ${print(expected)}`,
      test: (error) => isObject(error) && containsSubset(error, expected).holds,
      detail: (error) => isObject(error) ? `\n${containsSubset(error, expected).explain("")}` : "",
    };
  }
  if (kind !== "error" && !isMatcher(expected)) {
    const wanted = "a class, a string, a RegExp, an Error, a plain object or a matcher";
    throw wrongKind("the expected error", wanted, expected);
  }
  const difference = (error: unknown) => new Comparer(mode).difference(error, expected);
  return {
    expected,
    describe: () => print(expected),
    test: (error) => !difference(error),
    detail(error) {
      const why = kind === "error"
        ? explainDifference("They should be equal", difference(error)!)
        : ValueMatcher.from(expected)!.whyNot(error);
      return why ? `\n${why}` : "";
    },
  };
}

/** The error and all that it wraps, outermost first. */
function chainOf(error: unknown): unknown[] {
  if (typeof error === "function") throw wrongKind("the actual value", "an error", error);
  const chain = new Set([error]);
  for (const link of chain) {
    if (!isObject(link)) continue;
    if (chain.size > LONGEST_CHAIN) throw new Undecided("The chain of causes does not end.");
    const { cause, errors, error, suppressed } = link as Fields;
    const wrapped = "suppressed" in link ? [error, suppressed] : [];
    for (const inner of [cause, ...(Array.isArray(errors) ? errors : []), ...wrapped]) {
      if (inner !== undefined) chain.add(inner);
    }
  }
  return [...chain];
}

function inChain(error: unknown, filter: Filter): CheckResult {
  const chain = chainOf(error);
  const index = chain.findIndex(filter.test);
  return {
    holds: index >= 0,
    value: chain[index],
    expected: filter.expected,
    explain: (not) =>
      `Expected ${print(error)} ${not}to be or wrap ${filter.describe()}.` +
      (not ? printList("Found", [chain[index]]) : printList("It wraps", chain.slice(1))),
  };
}

export function errorIs(error: unknown, expected: unknown): CheckResult {
  if (typeof expected === "function" || expected === undefined || expected === null) {
    throw wrongKind("the second argument", 'an error (for a class, use "errorAs")', expected);
  }
  const comparer = new Comparer();
  const test = (link: unknown) => comparer.equal(link, expected);
  return inChain(error, { expected, describe: () => print(expected), test });
}

export function errorAs(error: unknown, type: unknown): CheckResult {
  return inChain(error, errorFilter(requireClass("the second argument", type))!);
}

export function errorContains(error: unknown, text: unknown): CheckResult {
  return inChain(error, errorFilter(requirePattern(text))!);
}
