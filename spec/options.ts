/** The options of specs, scopes and tests, and their validation. */

import { FAULT_KINDS, type FaultKind } from "../core/simulator.ts";
import { show } from "../internal/values/inspect.ts";
import { isGenerator } from "../internal/functions.ts";
import type { Reporter } from "./reporter.ts";

/** The order in which a scope's children run. `interleaved` also mixes tests across scopes. */
export type Order = NonNullable<Options["order"]>;

/** How tests map to the runner's own: a tree, one for each test, or one for the whole spec. */
export type Layout = NonNullable<SpecOptions["layout"]>;

/** Options of a scope or a test. Everything below inherits them, and settings override them. */
export interface Options {
  /** Milliseconds for each attempt, and again for each cleanup. 10,000 by default; 0 for none. */
  timeout?: number;
  /** More attempts after a failure, with fresh variables and the same random values. */
  retry?: number;
  /** Repeats a test this often with fresh, uniform random values, and shrinks a failure. */
  runs?: number;
  /**
   * Property-based testing, or fuzzing: makes this many runs in which `t.random` favours edge
   * cases, and shrinks a failure. It takes priority over `runs`.
   */
  explore?: number;
  /**
   * Fault injection: runs the test once for each call to a fake service or a `remote`, and each way
   * in which that can fail. `most` (1) is the most separate faults in a run. `except` leaves out
   * routes, origins and `name.method`s. `kinds` selects from:
   *
   * - `refused`: the connection is refused.
   * - `lost`: the call arrives, and the connection is reset before the reply.
   * - `slow`: the reply takes ten virtual minutes. It needs an automatic clock.
   * - `cut`: the connection is closed in mid-body.
   * - `unavailable`, `throttled`: a proxy answers 503 with an HTML page, or 429.
   * - `error`: the call arrives, and gets a 500.
   * - `point`: a call of `t.faults.point` returns true.
   *
   * A `remote` gets only the first three.
   */
  faults?: boolean | { most?: number; kinds?: readonly FaultKind[]; except?: readonly string[] };
  /** Searches for race conditions: 200 runs, or `explore`'s number, with calls in different orders. */
  races?: boolean;
  /** Regression cases: tokens from failure reports, added to the inherited ones. They run first. */
  cases?: readonly string[];
  /** Fails a test that may have checked nothing, as when it ran no check or caught a failed one. */
  strict?: boolean;
  /** Tags, added to the inherited ones. */
  tags?: readonly string[];
  /** True, or the reason, to skip. An empty text does not skip. Nothing below can undo it. */
  skip?: boolean | string;
  /** Skips until that moment: a `Date`, or a day such as `"2027-03-01"`, which starts in UTC. */
  skipUntil?: Date | string;
  /** True, or the reason, for a known bug. Its failure counts as `todo`, and a pass fails. */
  failing?: boolean | string;
  /** Runs only this and whatever else is focused. */
  only?: boolean;
  /** `random` by default. */
  order?: "random" | "defined" | "reverse" | "interleaved";
  /** After a failure here, starts no more tests here. */
  failFast?: boolean;
}

/** Options of a table, which each of its tests gets. */
export interface TableOptions<Row> extends Options {
  /** The name of a row's test, in place of its key. In an array, the key is the index. */
  name?: (row: Row, key: string) => string;
}

/** Options of a whole spec. */
export interface SpecOptions extends Options {
  /** Any safe integer. Random by default. */
  seed?: number;
  /** `nested` by default. */
  layout?: "nested" | "flat" | "compact";
  /** They get every result, as the runner does. */
  reporters?: readonly Reporter[];
  /** Passed on to `Deno.test`. Other runtimes ignore it. */
  deno?: {
    permissions?: "inherit" | "none" | object;
    sanitizeOps?: boolean;
    sanitizeResources?: boolean;
    sanitizeExit?: boolean;
  };
}

/** Shared by all tests without options, of which there may be very many. */
export const NO_OPTIONS: Options = Object.freeze({});

export const ORDERS: readonly Order[] = ["random", "defined", "reverse", "interleaved"];
export const LAYOUTS: readonly Layout[] = ["nested", "flat", "compact"];
export const MOST_RUNS = 1_000_000;
const MOST_FAULTS = 100;
const MOST_RETRIES = 1_000;

/** What an option must be, in words and as a test. */
type OptionRule = [expected: string, holds: (value: unknown) => boolean];
type OptionRules = Record<string, OptionRule>;

export const flag: OptionRule = ["true or false", (value) => typeof value === "boolean"];

const flagOrReason: OptionRule = [
  "true, false or a reason",
  (value) => ["boolean", "string"].includes(typeof value),
];

/** Parsers take February 30 for a day in March, so the day must come back as it was written. */
function isDay(value: unknown): boolean {
  if (value instanceof Date) return !Number.isNaN(value.getTime());
  return typeof value === "string" && /^\d{4}-\d\d-\d\d$/.test(value) &&
    new Date(value).toJSON()?.startsWith(value) === true;
}

export function wholeNumber(least: number, most: number): OptionRule {
  return [
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && least <= Number(value) && Number(value) <= most,
  ];
}

function oneOf(choices: readonly unknown[]): OptionRule {
  return [`one of ${choices.join(", ")}`, (value) => choices.includes(value)];
}

function listOf(items: string, holds: (value: unknown) => boolean): OptionRule {
  return [`an array of ${items}`, (value) => Array.isArray(value) && value.every(holds)];
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A comma or an outer space would make the tag impossible to name in a setting. */
function isTag(value: unknown): boolean {
  return typeof value === "string" && value !== "" && value === value.trim() &&
    !value.includes(",");
}

function isReporter(value: unknown): boolean {
  if (!isRecord(value)) return false;
  const methods = [value.start, value.result, value.end].filter((each) => each !== undefined);
  return methods.every((method) => typeof method === "function" && !isGenerator(method));
}

const FAULT_RULES: OptionRules = {
  most: wholeNumber(1, MOST_FAULTS),
  kinds: [
    `an array of one or more of ${FAULT_KINDS.join(", ")}`,
    (value) =>
      Array.isArray(value) && value.length > 0 && value.every((kind) => FAULT_KINDS.includes(kind)),
  ],
  except: listOf("routes, origins or name.methods", (value) => typeof value === "string"),
};

export const SCOPE_RULES: OptionRules = {
  timeout: [
    "a number of milliseconds, or 0 for none",
    (value) => Number.isFinite(value) && Number(value) >= 0,
  ],
  retry: wholeNumber(0, MOST_RETRIES),
  runs: wholeNumber(1, MOST_RUNS),
  explore: wholeNumber(1, MOST_RUNS),
  faults: [
    "true, false or { most, kinds, except }",
    (value) => typeof value === "boolean" || isRecord(value),
  ],
  races: flag,
  cases: listOf("the tokens that failure reports print", (value) => typeof value === "string"),
  tags: listOf("tags, each a string with no comma and no space at either end", isTag),
  skip: flagOrReason,
  skipUntil: [`a valid Date, or a day that is written as "2027-03-01"`, isDay],
  failing: flagOrReason,
  strict: flag,
  only: flag,
  order: oneOf(ORDERS),
  failFast: flag,
};

export const TABLE_RULES: OptionRules = {
  ...SCOPE_RULES,
  name: ["a function that gives a row's name", (value) => typeof value === "function"],
};

export const SPEC_RULES: OptionRules = {
  ...SCOPE_RULES,
  seed: ["a safe integer", Number.isSafeInteger],
  layout: oneOf(LAYOUTS),
  reporters: listOf("objects with the functions start, result or end", isReporter),
  deno: ["an object", isRecord],
};

export const DENO_RULES: OptionRules = {
  permissions: [
    `"inherit", "none" or an object`,
    (value) => value === "inherit" || value === "none" || isRecord(value),
  ],
  sanitizeOps: flag,
  sanitizeResources: flag,
  sanitizeExit: flag,
};

export const PARALLEL_RULES: OptionRules = { limit: wholeNumber(1, 1_000_000) };

/** What is wrong with the options, as the end of a sentence about the call, if anything is. */
export function findOptionProblem(options: unknown, rules: OptionRules): string | undefined {
  if (!isRecord(options)) return `takes its options as an object, but got ${show(options, 100)}.`;
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      return "timeout" in rules && Object.hasOwn(SPEC_RULES, name)
        ? `cannot take the option "${name}", which is for a whole spec. Give it to spec().`
        : `has no option ${JSON.stringify(name)}. It takes ${Object.keys(rules).join(", ")}.`;
    }
    const [expected, holds] = rules[name];
    if (value !== undefined && !holds(value)) {
      return `needs "${name}" to be ${expected}, but got ${show(value, 100)}.`;
    }
    const inner = name === "faults" && isRecord(value) && findOptionProblem(value, FAULT_RULES);
    if (inner) return `has "faults", which ${inner}`;
  }
  return undefined;
}
