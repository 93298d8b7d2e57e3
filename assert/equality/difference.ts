/** Where two values differ. */

import { show } from "../../internal/values/inspect.ts";
import { printAccess } from "../../internal/printable.ts";
import { Undecided } from "../misuse.ts";

/** Stands for the side that lacks a property, item or entry. */
export const ABSENT: unique symbol = Symbol("absent");

/** A way down into a value: a property or index, an entry by its key, or a member of a Set. */
export type PathStep = PropertyKey | { entry: unknown } | { member: true };

/** Two values at the same place. */
export interface Pair {
  actual: unknown;
  expected: unknown;
  step?: PathStep;
  parent?: Pair;
}

/** The first pair that is unequal, with the reason where printing the pair would not show it. */
export interface Difference {
  at: Pair;
  reason?:
    | "type"
    | "tag"
    | "enumerable"
    | "cycle"
    | "identity"
    | "unreadable"
    | "disguised"
    | "equals"
    | "rule"
    | "doubles"
    | "members";
}

/**
 * A comparison in progress. It yields each pair that it needs compared and is resumed with the
 * result, so it reads like recursion while its depth is kept off the call stack.
 */
export type Walk<Result = Difference | undefined> = Generator<Pair, Result, Difference | undefined>;

/** How many steps are printed at each end of a long path. */
const END = 12;

/** The path to a pair, as in `[3].tags.get("a")`. Empty at the top. */
export function pathOf(pair: Pair | undefined): string {
  const steps: PathStep[] = [];
  for (let at = pair; at; at = at.parent) if (at.step !== undefined) steps.push(at.step);
  steps.reverse();
  const print = (some: PathStep[]): string => some.map(printStep).join("");
  if (steps.length <= 3 * END) return print(steps);
  return `${print(steps.slice(0, END))} … ${steps.length - 2 * END} more steps … ` +
    print(steps.slice(-END));
}

function printStep(step: PathStep): string {
  if (typeof step === "object") {
    return "entry" in step ? `.get(${show(step.entry, 60, { oneLine: true })})` : ".<member>";
  }
  return printAccess(step);
}

/** The end of a comparison in which a getter, proxy or predicate threw. */
export function unreadable(pair: Pair | undefined, cause: unknown): Undecided {
  const path = pathOf(pair);
  const thrown = show(cause, 500, { oneLine: true });
  return new Undecided(`Comparing the values${path && ` at ${path}`} threw ${thrown}.`, {
    cause,
  });
}
