import { kindOf, typeOf } from "../../internal/values/kinds.ts";
import { print } from "../diff/print.ts";
import { scalarOf } from "../equality/state.ts";
import { Misuse, wrongKind } from "../misuse.ts";
import { type CheckResult, claim, type Judge, withDetail } from "./verdict.ts";

type Amount = number | bigint;

/** The number that a number, bigint or Date stands for, and undefined for anything else. */
export function amountOf(value: unknown): Amount | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  return kindOf(value) === "date"
    ? scalarOf(value as Date, typeOf(value as Date)) as number
    : undefined;
}

/** Like `amountOf`, but refuses anything else. */
export function requireAmount(role: string, value: unknown): Amount {
  const amount = amountOf(value);
  if (amount === undefined) throw wrongKind(role, "a number, a bigint or a Date", value);
  return amount;
}

/** Returns the tolerance if a check with it can both pass and fail. */
export function requireTolerance(value: unknown): Amount {
  if ((typeof value === "bigint" || Number.isFinite(value)) && value as Amount >= 0) {
    return value as Amount;
  }
  throw wrongKind("the tolerance", "a finite number, 0 or more (in ms for dates)", value);
}

/** How far apart two amounts are. Bigints are not rounded. */
export function distance(a: Amount, b: Amount): Amount {
  if (a === b) return 0;
  const whole = (amount: Amount) => typeof amount === "bigint" || Number.isInteger(amount);
  const exact = (typeof a === "bigint" || typeof b === "bigint") && whole(a) && whole(b);
  const difference = exact ? BigInt(a) - BigInt(b) : Number(a) - Number(b);
  return difference < 0 ? -difference : difference;
}

function judge(
  actual: unknown,
  expected: unknown,
  decide: (actual: Amount, expected: Amount) => CheckResult,
): CheckResult {
  const left = requireAmount("the actual value", actual);
  const right = requireAmount("the expected value", expected);
  if (typeof actual === "object" !== (typeof expected === "object")) {
    throw new Misuse(
      `cannot compare ${print(actual)} with ${print(expected)}. Give two dates or two numbers.`,
    );
  }
  const verdict = decide(left, right);
  if (!Number.isNaN(left) && !Number.isNaN(right)) return verdict;
  const culprit = Number.isNaN(left) ? actual : expected;
  return withDetail(
    { ...verdict, holds: false, opposite: false, isUndecided: true },
    () => ` ${print(culprit)} has no place in any order.`,
  );
}

function ordering(verb: string, test: (actual: Amount, expected: Amount) => boolean): Judge {
  return (actual, expected) =>
    judge(actual, expected, (a, b) => claim(test(a, b), actual, verb, expected));
}

export const greater: Judge = ordering("be greater than", (a, b) => a > b);
export const greaterOrEqual: Judge = ordering("be greater than or equal to", (a, b) => a >= b);
export const less: Judge = ordering("be less than", (a, b) => a < b);
export const lessOrEqual: Judge = ordering("be less than or equal to", (a, b) => a <= b);

export function closeTo(actual: unknown, expected: unknown, tolerance: unknown): CheckResult {
  const most = requireTolerance(tolerance);
  const unit = typeof actual === "object" ? " ms" : "";
  return judge(actual, expected, (a, b) => {
    const apart = distance(a, b);
    return {
      holds: apart <= most,
      expected,
      explain: (not) =>
        `Expected ${print(actual)} ${not}to be within ${most}${unit} of ${print(expected)}. ` +
        `They are ${apart}${unit} apart.`,
    };
  });
}
