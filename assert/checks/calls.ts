/** The checks on spies, of this library and of others. */

import { HeadAndTail } from "../../internal/head_and_tail.ts";
import { plural, visible } from "../../internal/printable.ts";
import { type CallHistory, historyOf } from "../../internal/values/spies.ts";
import { explainDifference } from "../diff/explain.ts";
import { nearest } from "../diff/nearest.ts";
import { indent, print } from "../diff/print.ts";
import { Comparer } from "../equality/comparer.ts";
import type { Mode } from "../equality/mode.ts";
import { Misuse, vacuous, wrongKind } from "../misuse.ts";
import type { CheckResult } from "./verdict.ts";

type Args = readonly unknown[];

const CALLS_AT_EACH_END = 5;

export function called(spy: unknown): CheckResult {
  const history = requireSpy(spy);
  return verdictOn(history, history.args.length > 0, () => "");
}

export function calledTimes(spy: unknown, count: unknown): CheckResult {
  const history = requireSpy(spy);
  if (!Number.isInteger(count) || count as number < 0) {
    throw wrongKind("the count", "a whole number from 0", count);
  }
  const manner = () => ` ${plural(count as number, "time")}`;
  return verdictOn(history, history.args.length === count, manner, count);
}

export function calledWith(spy: unknown, expected: unknown): CheckResult {
  return someCallWith(spy, expected, false);
}

/** The arguments that `someCallWith` compares, each list with the index of its call. */
export function argumentsOfCalls(spy: unknown, isLastOnly: boolean): [at: number, args: Args][] {
  const history = requireSpy(spy);
  const indexes = [...history.args.keys()].slice(isLastOnly ? -1 : 0);
  return indexes.map((at) => [at, argsAt(history, at)]);
}

export function someCallWith(
  spy: unknown,
  expected: unknown,
  isLastOnly: boolean,
  mode?: Mode,
): CheckResult {
  const history = requireSpy(spy);
  if (!Array.isArray(expected)) throw wrongKind("the arguments", "an array", expected);
  const comparer = new Comparer(mode);
  const last = history.args.length - 1;
  const found = history.args.findIndex((_, at) =>
    (!isLastOnly || at === last) && comparer.equal(argsAt(history, at), expected)
  );
  const manner = () => `${isLastOnly ? " last" : ""} with ${printArgs(expected)}`;
  return verdictOn(history, found >= 0, manner, expected, () => {
    if (found >= 0) return `Call ${found + 1} has these arguments.`;
    const at = isLastOnly ? last : nearest(argsAtCalls(history), expected);
    const args = argsAt(history, at);
    const which = isLastOnly || last === 0 ? "" : ", the nearest,";
    const lead = `Expected the arguments of call ${at + 1}${which} to be equal`;
    return explainDifference(lead, comparer.difference(args, expected)!, mode) +
      (history.copies?.[at].isPartial
        ? "\nThey were too large to copy in full, so the rest is compared as it is now."
        : args.some((arg, index) => !Object.is(arg, history.args[at][index]))
        ? "\nAn argument was changed after the call. It is compared as it was at the call."
        : "");
  });
}

export function calledInOrder(spies: unknown): CheckResult {
  if (!Array.isArray(spies)) throw wrongKind("the spies", "an array", spies);
  if (spies.length === 0) throw vacuous("the list of spies");
  const histories = Array.from(spies, (spy) => requireSpy(spy, "each item"));
  if (histories.some(({ order }) => !order || order.counter !== histories[0].order?.counter)) {
    throw new Misuse(
      "these spies do not record in which order they were called. Make them all with spy(t), " +
        "stub or double in one test, or all with one of Vitest, Bun and sinon.",
    );
  }
  let reached: number | undefined = -1;
  const stuck = histories.findIndex(({ order }) =>
    (reached = order!.numbers.find((number) => number > reached!)) === undefined
  );
  const distinct = histories.filter((_, at) => spies.indexOf(spies[at]) === at);
  return {
    holds: stuck < 0,
    get actual(): unknown {
      return distinct.map(argsAtCalls);
    },
    explain(): string {
      const names = histories.map(nameOf);
      const calls = distinct
        .flatMap((history) => history.order!.numbers.map((number, at) => ({ history, number, at })))
        .sort((a, b) => a.number - b.number);
      const after = histories[stuck].args.length > 0 ? ` after ${names[stuck - 1]}` : "";
      return `Expected calls of ${names.join(", then ")}, ` +
        `but ${names[stuck]} was never called${after}.` + listCalls(calls);
    },
  };
}

function requireSpy(value: unknown, role = "the actual value"): CallHistory {
  const history = historyOf(value);
  if (history) return history;
  const wanted =
    "a spy (from spy, stub or double, or of @std/testing, Vitest, Bun, node:test or sinon)";
  throw wrongKind(role, wanted, value);
}

/** "Expected <spy> [not] to be called <manner>", with the calls that it had. */
function verdictOn(
  history: CallHistory,
  holds: boolean,
  manner: () => string,
  expected?: unknown,
  detail?: () => string,
): CheckResult {
  return {
    holds,
    expected,
    // All the calls, since a report hides the credentials that it finds in an error's values.
    get actual(): unknown {
      return argsAtCalls(history);
    },
    explain(not): string {
      const claim = `Expected ${nameOf(history)} ${not}to be called${manner()}`;
      const { length } = history.args;
      if (length === 0) return `${claim}, but it was never called.`;
      const calls = listCalls(history.args.map((_, at) => ({ history, at })));
      return detail
        ? `${claim}.${calls}\n${detail()}`
        : `${claim}, but it was called ${plural(length, "time")}.${calls}`;
    },
  };
}

/** The arguments as they were. One that has not changed is given itself, for a matcher to know. */
function argsAt({ args, copies }: CallHistory, at: number): Args {
  return copies?.[at].args.map((copy, index) => {
    const live = args[at][index];
    return Object.is(live, copy) || !isUnchanged(live, copy) ? copy : live;
  }) ?? args[at];
}

function isUnchanged(live: unknown, copy: unknown): boolean {
  try {
    return new Comparer().equal(live, copy);
  } catch {
    return false;
  }
}

function argsAtCalls({ args, copies }: CallHistory): readonly Args[] {
  return copies?.map((copy) => copy.args) ?? args;
}

function nameOf({ name }: CallHistory): string {
  return visible(name || "spy");
}

function printArgs(args: Args): string {
  return `(${print([...args], 300).replace(/^\[|\]$/g, "")})`;
}

function listCalls(calls: { history: CallHistory; at: number }[]): string {
  const shown = new HeadAndTail<number>(CALLS_AT_EACH_END);
  calls.forEach((_, index) => shown.add(index));
  const lines = shown.list((count) => `… ${count} more`).map((index) => {
    if (typeof index === "string") return index;
    const { history, at } = calls[index];
    return `${index + 1}. ${nameOf(history)}${printArgs(argsAt(history, at))}`;
  });
  return lines.length > 0 ? `\n${indent(lines.join("\n"))}` : "";
}
