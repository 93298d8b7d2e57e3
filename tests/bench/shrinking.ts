/**
 * Shrinks the same failures with this library and with fast-check. Each is given the same number of
 * fresh runs to find a failure, and a trial is one call of the property after that failure.
 *
 *     deno run -A tests/bench/shrinking.ts
 */

import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { challenges, variants } from "../fixtures/shrink/challenge.ts";
import {
  type Problem,
  problems,
  RUNS,
  solve,
  solveByExploring,
} from "../fixtures/shrink/problems.ts";
import { printTable } from "./table.ts";

interface Rival {
  arbitrary: fc.Arbitrary<unknown>;
  /** For where fast-check's idea of the simplest differs from ours, and is as good. */
  isMinimum?(value: never): boolean;
}

/** The result for one seed. Undefined if no fresh run failed. */
type Outcome = { minimal: boolean; trials: number } | undefined;

const upTo = (max: number) => fc.integer({ min: 0, max });
const list = fc.array(upTo(1000), { maxLength: 20, size: "max" });
const pair = (max: number) => fc.tuple(upTo(max), upTo(max));
const lists = fc.array(fc.array(upTo(1000), { maxLength: 8 }), { maxLength: 8 });
const word = fc.string({ minLength: 1, maxLength: 24 });
const date = fc.date({
  min: new Date("2000-01-01T00:00Z"),
  max: new Date("2049-12-31T23:59:59.999Z"),
  noInvalidDate: true,
});
const user = fc.record({
  id: fc.uuid({ version: 4 }),
  name: word,
  age: fc.integer({ min: 18, max: 99 }),
  admin: fc.boolean(),
  joined: date,
  tags: fc.array(word, { maxLength: 5 }),
}, { noNullPrototype: true });

const inAnyOrder = (...wanted: number[]) => (found: number[]) =>
  isDeepStrictEqual(found.toSorted((a, b) => a - b), wanted);

const rivals: Partial<Record<keyof typeof problems, Rival>> = {
  "an integer from 1,000 up": { arbitrary: upTo(1_000_000) },
  "a list with an element from 900 up": { arbitrary: list },
  "an unsorted list": { arbitrary: list },
  "a list of three distinct values": { arbitrary: list, isMinimum: inAnyOrder(0, 1, 2) },
  "a string that is not ASCII": {
    arbitrary: fc.string({ unit: "grapheme", minLength: 1, maxLength: 12 }),
    isMinimum: (text: string) => [...text].length === 1,
  },
  "a record with one bad field": {
    arbitrary: user,
    isMinimum: (found: { name: string }) =>
      found.name.length === 1 &&
      isDeepStrictEqual({ ...found, name: "a" }, problems["a record with one bad field"].minimum),
  },
  "two equal numbers": { arbitrary: pair(20) },
  "two numbers close together": { arbitrary: pair(1000) },
  "two numbers that sum past a bound": {
    arbitrary: pair(1000),
    isMinimum: ([a, b]: number[]) => a + b === 1501,
  },
  "a list that sums past a bound": {
    arbitrary: list,
    isMinimum: (xs: number[]) => xs.length === 3 && xs[0] + xs[1] + xs[2] === 2501,
  },
  "a list with a repeat": { arbitrary: list },
  "nested lists with one bad element": { arbitrary: lists },
  "nested lists of five distinct values": {
    arbitrary: lists,
    isMinimum: (found: number[][]) => found.length === 1 && inAnyOrder(0, 1, 2, 3, 4)(found[0]),
  },
  "a length drawn first": {
    arbitrary: fc.integer({ min: 1, max: 100 }).chain((length) =>
      fc.array(upTo(1000), { minLength: length, maxLength: length })
    ),
  },
  "a negative range": { arbitrary: fc.integer({ min: -1e6, max: -10 }) },
  "a range around zero": {
    arbitrary: fc.integer({ min: -1e6, max: 1e6 }),
    isMinimum: (n: number) => Math.abs(n) === 500,
  },
  "every seventh number": { arbitrary: upTo(1_000_000) },
  "an error of rounding": { arbitrary: upTo(1_000_000) },
  "a float": { arbitrary: fc.double({ min: -1000, max: 1000, noNaN: true }) },
  "a bigint": { arbitrary: fc.bigInt({ min: 0n, max: 2n ** 128n }) },
  "a date": { arbitrary: date },
};

async function ours(problem: Problem<unknown>, seed: number): Promise<Outcome> {
  const result = await solve(problem, seed);
  if (!result) return undefined;
  return { minimal: isDeepStrictEqual(result.value, problem.minimum), trials: result.trials };
}

async function theirs(problem: Problem<unknown>, rival: Rival, seed: number): Promise<Outcome> {
  let last: { value: unknown } | undefined;
  let trials = 0;
  const holds = (value: unknown): boolean => {
    if (last) trials++;
    const fails = problem.fails(value);
    if (fails) last = { value };
    return !fails;
  };
  const error = await fc.assert(fc.property(rival.arbitrary, holds), { seed, numRuns: RUNS })
    .catch((error) => error);
  if (!last) {
    if (error) throw error;
    return undefined;
  }
  // It moves on from each case that fails, so the last of them is the one that it reports.
  const { value } = last;
  return {
    minimal: rival.isMinimum?.(value as never) ?? isDeepStrictEqual(value, problem.minimum),
    trials,
  };
}

function summary(outcomes: Outcome[]): string[] {
  const found = outcomes.filter((outcome) => outcome !== undefined);
  const trials = found.reduce((total, outcome) => total + outcome.trials, 0) / found.length;
  return [
    `${found.filter((outcome) => outcome.minimal).length}/${found.length}`,
    trials.toFixed(0),
  ];
}

/** Prints Markdown tables: how many of the failures found reached the minimum, and mean trials. */
export async function compareShrinking(seeds = 100): Promise<void> {
  const rows = [["Problem", "Minimum", "Trials", "fast-check: minimum", "fast-check: trials"]];
  for (const [name, rival] of Object.entries(rivals)) {
    const problem = problems[name as keyof typeof problems];
    const each = Array.from({ length: seeds }, (_, seed) => seed);
    rows.push([
      name,
      ...summary(await Promise.all(each.map((seed) => ours(problem, seed)))),
      ...summary(await Promise.all(each.map((seed) => theirs(problem, rival, seed)))),
    ]);
  }
  printTable(rows);
  console.log();

  const publicRows = [["Shrinking challenge", "Found", "Minimum", "Trials"]];
  for (const [name, challenge] of Object.entries({ ...challenges, ...variants })) {
    const outcomes: Outcome[] = [];
    for (let seed = 0; seed < seeds; seed++) {
      const result = await solveByExploring(challenge, seed);
      if (result) outcomes.push({ minimal: challenge.isMinimum(result.value), ...result });
    }
    publicRows.push([name, `${outcomes.length}/${seeds}`, ...summary(outcomes)]);
  }
  printTable(publicRows);
}

if (import.meta.main) await compareShrinking();
