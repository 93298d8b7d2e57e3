/** Parses the `TESTCASE_*` settings. */

import { parseToken } from "../fixtures/cases/token.ts";
import { deno, nodeProcess, permitted } from "../internal/runtime.ts";
import { parseSeed, readSetting, settingArguments } from "../internal/settings.ts";
import { type FailedTests, readFailedTests } from "./failed_tests.ts";
import { type Layout, LAYOUTS, MOST_RUNS, type Order, ORDERS } from "./options.ts";

/** The settings of a run. Whatever is unset is left to the options. */
export interface Settings {
  seed?: number;
  order?: Order;
  /** In lower case, as is `excludeTags`. */
  includeTags?: string[];
  excludeTags?: string[];
  filter?: (fullName: string) => boolean;
  ids?: Set<string>;
  failed?: FailedTests;
  shard?: { index: number; count: number };
  layout?: Layout;
  failFast?: boolean;
  strict?: boolean;
  timeout?: number;
  runs?: number;
  explore?: number;
  /** For how long each test that explores goes on, in place of a number of runs. */
  exploreMs?: number;
  /** The token of the only case to run. */
  case?: string;
  /** For one test under `TESTCASE_FAILED`: the token of the case that it failed with. */
  failedCase?: string;
  /** An exact number of trials for shrinking, in place of its limits. */
  shrinks?: number;
  report?: string;
  /** The text of the settings that decide which tests run and in what order, for a replay. */
  selection?: Record<string, string | undefined>;
}

/** Thrown by a parser, and completed with the setting's name and value by `parseSettings`. */
class InvalidSetting extends Error {}

function keyword<Word extends string>(text: string, words: readonly Word[]): Word {
  const word = words.find((word) => word === text.toLowerCase());
  if (word === undefined) throw new InvalidSetting(`one of ${words.join(", ")}`);
  return word;
}

function list(text: string): string[] | undefined {
  const items = text.toLowerCase().split(",").map((item) => item.trim()).filter(Boolean);
  return items.length > 0 ? items : undefined;
}

function count(text: string, least: number, most: number, expected: string): number {
  if (/^\d+$/.test(text) && least <= Number(text) && Number(text) <= most) return Number(text);
  throw new InvalidSetting(expected);
}

function runCount(text: string): number {
  return count(text, 1, MOST_RUNS, `a whole number from 1 to ${MOST_RUNS}`);
}

function exploring(text: string): Settings {
  const [, amount, unit] = /^(\d{1,6}(?:\.\d+)?)\s*([sm])$/i.exec(text) ?? [];
  if (Number(amount) > 0) return { exploreMs: Number(amount) * (/s/i.test(unit) ? 1_000 : 60_000) };
  const expected = `a whole number from 1 to ${MOST_RUNS}, or a time such as 30s or 5m`;
  return { explore: count(text, 1, MOST_RUNS, expected) };
}

function ids(text: string): Set<string> | undefined {
  const items = list(text);
  if (items?.some((id) => !/^[\da-f]{8}$/.test(id))) {
    throw new InvalidSetting("ids of 8 hex digits, as in a replay line, with commas between them");
  }
  return items && new Set(items);
}

function filter(text: string): (fullName: string) => boolean {
  const [, source, flags] = /^\/(.+)\/([imsu]*)$/s.exec(text) ?? [];
  if (source === undefined) {
    const part = text.toLowerCase();
    return (fullName) => fullName.toLowerCase().includes(part);
  }
  try {
    const pattern = new RegExp(source, flags);
    return (fullName) => pattern.test(fullName);
  } catch (error) {
    throw new InvalidSetting(`a part of a name or a valid /regex/ (${(error as Error).message})`);
  }
}

function shard(text: string): Settings["shard"] {
  const [, index, count] = (/^(\d{1,9})\s*\/\s*(\d{1,9})$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidSetting("a shard and the number of shards, from 1/3 to 3/3 for three shards");
}

const YES = ["true", "1", "yes", "on"];
const NO = ["false", "0", "no", "off"];

function yesOrNo(text: string): boolean {
  return YES.includes(keyword(text, [...YES, ...NO]));
}

const PARSERS: Record<string, (text: string) => Settings> = {
  TESTCASE_SEED: (text) => ({ seed: parseSeed(text) }),
  // Where both are set, the later entry wins.
  TESTCASE_ORDERING: (text) => ({ order: keyword(text, ORDERS) }),
  TESTCASE_ORDER: (text) => ({ order: keyword(text, ORDERS) }),
  TESTCASE_TAG_INCLUDE: (text) => ({ includeTags: list(text) }),
  TESTCASE_TAG_EXCLUDE: (text) => ({ excludeTags: list(text) }),
  TESTCASE_FILTER: (text) => ({ filter: filter(text) }),
  TESTCASE_ID: (text) => ({ ids: ids(text) }),
  TESTCASE_FAILED: (path) => ({ failed: readFailedTests(path, parseSettings) }),
  TESTCASE_SHARD: (text) => ({ shard: shard(text) }),
  TESTCASE_LAYOUT: (text) => ({ layout: keyword(text, LAYOUTS) }),
  TESTCASE_FAIL_FAST: (text) => ({ failFast: yesOrNo(text) }),
  TESTCASE_STRICT: (text) => ({ strict: yesOrNo(text) }),
  TESTCASE_TIMEOUT: (text) => ({
    timeout: count(text, 0, Number.MAX_SAFE_INTEGER, "whole milliseconds, or 0 for none"),
  }),
  TESTCASE_RUNS: (text) => ({ runs: runCount(text) }),
  TESTCASE_EXPLORE: exploring,
  TESTCASE_CASE: (token) => (parseToken(token, "TESTCASE_CASE"), { case: token }),
  TESTCASE_SHRINKS: (text) => ({
    shrinks: count(text, 0, MOST_RUNS, `a whole number from 0 to ${MOST_RUNS}`),
  }),
  TESTCASE_REPORT: (report) => ({ report }),
};

/** Parses settings by name. Throws for a bad value or an unknown name, with the valid ones. */
export function parseSettings(given: Record<string, string | undefined>): Settings {
  for (const [name, text] of Object.entries(given)) {
    if (text?.trim() && !Object.hasOwn(PARSERS, name)) {
      throw new RangeError(
        `${JSON.stringify(name)} is not a setting. The settings are ` +
          `${Object.keys(PARSERS).sort().join(", ")}.`,
      );
    }
  }
  const selection: Record<string, string> = {};
  const settings: Settings = { selection };
  for (const [name, parse] of Object.entries(PARSERS)) {
    const text = given[name]?.trim();
    if (text && /_(?:ORDER|TAG|FILTER|ID|FAILED|SHARD)/.test(name)) selection[name] = text;
    try {
      if (text) Object.assign(settings, parse(text));
    } catch (error) {
      if (!(error instanceof InvalidSetting)) throw error;
      throw new RangeError(`${name} must be ${error.message}, but it is ${JSON.stringify(text)}.`);
    }
  }
  return settings;
}

/** The settings of this process, from the environment and from the words after `--`. */
export function loadSettings(): Settings {
  const given: Record<string, string | undefined> = {};
  // Listing the environment takes the whole permission, which asking for one name does not.
  const environment = !deno
    ? nodeProcess().env
    : permitted({ name: "env" })
    ? deno.env.toObject()
    : {};
  for (const name of Object.keys(environment)) {
    if (name.startsWith("TESTCASE_")) given[name] = environment[name];
  }
  for (const name of Object.keys(PARSERS)) given[name] = readSetting(name);
  for (const [name, value] of settingArguments()) {
    if (value === undefined) {
      throw new RangeError(`${name} has no value. Write it as one word: ${name}=value.`);
    }
    // An argument beats the environment under either spelling.
    if (name === "TESTCASE_ORDERING") given.TESTCASE_ORDER = value;
    given[name] = value;
  }
  return parseSettings(given);
}
