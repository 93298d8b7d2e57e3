/** Runs one check for a face: vets its arguments, judges, and words and delivers a failure. */

import { callUserCode } from "../core/caller.ts";
import { type CheckLog, logLabel, logThrown } from "../core/check_log.ts";
import { currentContext, processWide } from "../core/context.ts";
import { markAsMisuse } from "../internal/errors.ts";
import { show } from "../internal/values/inspect.ts";
import { plural } from "../internal/printable.ts";
import { type CallStack, callStack, errorAt } from "../internal/stack_start.ts";
import type { Track } from "../core/pending_calls.ts";
import { AssertionError, type AssertionErrorOptions } from "./assertion_error.ts";
import type { Check } from "./checks/table.ts";
import type { CheckResult } from "./checks/verdict.ts";
import { print } from "./diff/print.ts";
import { undecidedFailures, watchDoubts } from "./doubt.ts";
import { attribute, isPromise, Misuse, Undecided, wrongKind } from "./misuse.ts";
import { cut } from "./summary.ts";

/** One use of a check. */
export interface CheckCall {
  /** As the user wrote it, such as `must.equal`. */
  name: string;
  check: Check;
  negated: boolean;
  /** The check's arguments, and then the message if there is one. */
  args: unknown[];
  /** The function that the user called, which is where the stack is cut. */
  entry: (...args: never[]) => unknown;
  /** Takes a failure. Without it, failures are thrown. */
  report?: (error: AssertionError) => void;
  track?: Track;
  /** That of the test whose face this is. An imported face has none. */
  log?: CheckLog;
}

/** In bytes. Together they stay under 10 KB. */
const LONGEST_NOTE = 1500;
const LONGEST_MESSAGE = 9800;

/** Returns, or resolves to, the check's value; or whether it held, if failures are reported. */
export function perform(call: CheckCall): unknown {
  processWide.checks++;
  const log = call.log ?? currentContext()?.checks;
  if (log) log.hasRun = true;
  let verdict: CheckResult | Promise<CheckResult>;
  try {
    vetArguments(call);
    const { result, doubt } = watchDoubts(() => judge(call));
    verdict = doubt === undefined || "then" in result ? result : inDoubt(result, doubt, call);
  } catch (error) {
    verdict = verdictOnError(error, call, callStack(call.entry));
  }
  if (!("then" in verdict)) return conclude(verdict, call);
  // By the time the promise settles, the user's frames are gone.
  const site = callStack(call.entry);
  const result = verdict.then(
    (settled) => conclude(settled, call, site),
    (error) => conclude(verdictOnError(error, call, site), call, site),
  );
  return call.track ? call.track(call.name, result) : result;
}

function judge({ check, args, negated }: CheckCall): CheckResult | Promise<CheckResult> {
  const verdict = check.judge(...args.slice(0, check.arity));
  if (!negated || "then" in verdict || !(verdict.opposite ?? !verdict.holds)) return verdict;
  const refutation = verdict.refuteNegation?.();
  return refutation ? { ...verdict, opposite: false, explain: () => refutation } : verdict;
}

/** A verdict that a matcher's doubt may have decided. One that holds did not need that matcher. */
function inDoubt(verdict: CheckResult, doubt: string, call: CheckCall): CheckResult {
  if (verdict.holds || verdict.opposite === false) return verdict;
  const explain: CheckResult["explain"] = (not) =>
    not ? `${call.name} cannot tell whether it holds. ${doubt}` : verdict.explain(not);
  return { ...verdict, opposite: false, isUndecided: true, explain };
}

function vetArguments({ check: { arity, optional = 0 }, args }: CheckCall): void {
  if (args.length < arity - optional || args.length > arity + 1) {
    throw new Misuse(`got ${args.length < arity ? "too few" : "too many"} arguments.`);
  }
  const message = args[arity];
  if (message !== undefined && typeof message !== "string" && typeof message !== "function") {
    throw wrongKind("the message", "a string or a function that returns one", message);
  }
}

/** A misuse is thrown on. Anything else that interrupts a check fails it, and its negation too. */
function verdictOnError(error: unknown, call: CheckCall, site: CallStack): CheckResult {
  if (error instanceof Misuse) throw attribute(error, call.name, site);
  const undecided = error instanceof Undecided;
  return {
    holds: false,
    opposite: false,
    isUndecided: true,
    expected: call.check.arity > 1 ? call.args[1] : undefined,
    ...(!undecided ? { cause: error } : "cause" in error ? { cause: error.cause } : {}),
    explain: () =>
      undecided
        ? error.message
        : `${call.name} could not finish: ${print(error, 1000)} was thrown.`,
  };
}

function conclude(verdict: CheckResult, call: CheckCall, site?: CallStack): unknown {
  const held = call.negated ? verdict.opposite ?? !verdict.holds : verdict.holds;
  const unawaited = hasUnawaitedPromise(call);
  if (held && !unawaited) {
    if (verdict.mistakes) noteLabel(verdict, call, site);
    return call.report ? true : verdict.value;
  }
  site ??= callStack(call.entry);
  if (held) {
    const advice = 'Await it, or check that it is a promise with "instanceOf".';
    throw attribute(new Misuse(`got a promise where a value is meant. ${advice}`), call.name, site);
  }
  const text = wording(verdict, call) +
    (unawaited ? "\nOne value is a promise. Is an await missing?" : "");
  const failure = new AssertionError(cut(text, LONGEST_MESSAGE), details(verdict, call));
  const error = errorAt(failure, site);
  if (unawaited) markAsMisuse(error);
  if (verdict.isUndecided) undecidedFailures.add(error);
  if (call.report) {
    call.report(error);
    return false;
  }
  if (call.log) logThrown(call.log, error);
  throw error;
}

/** Other libraries check a text after the class. Here it is the message of a failure. */
function noteLabel(verdict: CheckResult, call: CheckCall, site?: CallStack): void {
  const log = call.log ?? currentContext()?.checks;
  const label = call.args[call.check.arity];
  // `expect` takes its message elsewhere, where nobody mistakes it.
  if (!log || typeof label !== "string" || call.name.startsWith("expect")) return;
  if (!verdict.mistakes!(label)) return;
  const text = `${call.name} takes ${print(label)} only as a label, and the error's message does ` +
    `not have it. To check the message, use match.error(Class, text).`;
  logLabel(log, errorAt(new AssertionError(text), site ?? callStack(call.entry)));
}

/** A promise is truthy and unlike any value, so a forgotten `await` would pass many checks. */
function hasUnawaitedPromise({ check, args }: CheckCall): boolean {
  if (check.promises === "both") return isPromise(args[0]) !== isPromise(args[1]);
  return check.promises !== "any" && isPromise(args[0]);
}

function details(verdict: CheckResult, { check, args }: CheckCall): AssertionErrorOptions {
  const options: AssertionErrorOptions = {};
  if (check.arity > 0) {
    options.actual = "actual" in verdict ? verdict.actual : args[0];
    options.expected = verdict.expected;
  }
  if ("cause" in verdict) options.cause = verdict.cause;
  if (verdict.errors) options.errors = verdict.errors;
  return options;
}

/** The user's message, then the check's own. Neither may hide the failure by throwing. */
function wording(verdict: CheckResult, { name, check, args, negated }: CheckCall): string {
  const message = args[check.arity];
  let note: string;
  let explanation: string;
  try {
    note = String(
      (typeof message === "function" ? callUserCode(message, undefined, []) : message) ?? "",
    );
  } catch (error) {
    note = `(The message function threw ${show(error, 200)}.)`;
  }
  try {
    explanation = verdict.explain(negated ? "not " : "");
  } catch (error) {
    const given = args.slice(0, check.arity).map((value) =>
      `\n  ${show(value, 1000, { oneLine: true })}`
    );
    explanation =
      `${name} failed on ${plural(given.length, "value")} that could not be read in full ` +
      `(${show(error, 200)} was thrown):${given.join("")}`;
  }
  const parts = [explanation ? cut(note, LONGEST_NOTE) : note, explanation];
  return parts.filter(Boolean).join("\n") || `${name} was called.`;
}
