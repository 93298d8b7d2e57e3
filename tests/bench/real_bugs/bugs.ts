/**
 * Bugs in released versions of npm packages. The properties are model-written. Each bug has an
 * example that fails in the `broken` version and passes in the `fixed` one, which `main.ts` checks.
 */

// deno-lint-ignore-file no-explicit-any

import { isDeepStrictEqual as same } from "node:util";
import type { InputName } from "./inputs.ts";

export interface RealBug {
  readonly name: string;
  readonly package: string;
  readonly broken: string;
  readonly fixed: string;
  readonly input: InputName;
  readonly example: unknown;
  /** The property. To throw is to fail. */
  holds(library: any, value: any): boolean;
}

/** The time zone in which the examples with dates fail. */
export const TIME_ZONE = "America/New_York";

type Property = RealBug["holds"];

const dumps: Property = (yaml, value) => same(yaml.load(yaml.dump(value)), value);
const parses: Property = (it, value) => same(it.parse(it.stringify(value)), value);
const evaluates = (code: string, value: unknown) => same((0, eval)(`(${code})`), value);
const parsesField: Property = (it, a) => same(it.parse(it.stringify({ a })).a, a);
const findsChanges: Property = (diff, [a, b]) =>
  (diff({ a }, { a: b }).length === 0) === same(a, b);
const survivesIso: Property = ({ DateTime }, date) =>
  +DateTime.fromISO(DateTime.fromJSDate(date, { zone: "utc" }).toISO(), { zone: "utc" }) === +date;

const twice = { a: "1" };
const BRACKET = { arrayFormat: "bracket" };

// deno-fmt-ignore
const ROWS: [string, string, string, string, InputName, unknown, Property][] = [
  ["a number with an exponent", "js-yaml", "3.4.3", "3.4.4", "json", 1e-7, dumps],
  ["a line break and a space first", "js-yaml", "3.11.0", "3.12.0", "json", { a: "\n a" }, dumps],
  ["a negative number in hex", "js-yaml", "3.10.0", "3.11.0", "anyInt", -5,
    (yaml, n) => yaml.load(yaml.dump(n, { styles: { "!!int": "hexadecimal" } })) === n],
  ["a document marker as a key", "yaml", "2.2.0", "2.2.1", "json", { "--- a": 1 }, parses],
  ["negative zero", "yaml", "2.8.1", "2.8.2", "anyNumber", -0, parses],
  ["NUL before a digit", "json5", "2.1.0", "2.1.1", "json", "\x001", parses],
  ["the same object twice", "qs", "6.10.0", "6.10.1", "anyValue", { b: twice, c: twice },
    (qs, a) => typeof qs.stringify({ a }) === "string"],
  ["a surrogate pair across two chunks", "qs", "6.15.0", "6.17.2", "anyString",
    "a".repeat(1023) + "\u{1f600}", parsesField],
  ["null in an array", "query-string", "6.0.0", "6.1.0", "query", { b: ["a", null] },
    (it, query) => same({ ...it.parse(it.stringify(query, BRACKET), BRACKET) }, query)],
  ["NaN", "fast-deep-equal", "1.1.0", "2.0.0", "anyValue", [NaN],
    (equal, value) => equal(value, structuredClone(value))],
  ["an array equals an object", "deep-equal", "1.1.1", "2.0.1", "two json", [[], {}],
    (equal, [a, b]) => equal(a, b, { strict: true }) === same(a, b)],
  ["a control character", "devalue", "4.2.2", "4.2.3", "anyValue", "\x01", parses],
  ["a view of part of a buffer", "devalue", "5.2.0", "5.3.2", "anyValue",
    new Uint8Array([1, 2, 3]).subarray(1), parses],
  // deno-lint-ignore no-sparse-arrays
  ["a sparse array", "serialize-javascript", "4.0.0", "5.0.0", "anyValue", [, 1],
    (serialize, value) => evaluates(serialize(value), value)],
  ["a backslash at the end of a key", "superjson", "2.2.2", "2.2.3", "anyValue",
    { "a\\": { b: new Date(0) } }, parses],
  ["a negative fraction", "ms", "2.1.1", "2.1.2", "anyNumber", -10.5,
    (ms, n) => ms(`${n}ms`) === n],
  ["a separator in the fraction", "bytes", "3.1.0", "3.1.1", "anyInt", 1100,
    (bytes, n) => !/\.\d*,/.test(bytes(n, { decimalPlaces: 4, thousandsSeparator: "," }))],
  ["a year of under four digits", "dayjs", "1.11.7", "1.11.8", "anyDate", new Date("0500-06-01"),
    (dayjs, date) => /^\d{4}/.test(dayjs(date).format("YYYY"))],
  ["a day across daylight saving", "dayjs", "1.7.5", "1.7.7", "date", new Date("2020-03-07T17:00Z"),
    (dayjs, date) => dayjs(date).add(1, "day").hour() === date.getHours()],
  ["setting a shorter month", "dayjs", "1.8.0", "1.8.12", "date", new Date("2020-01-31T12:00Z"),
    (dayjs, date) => dayjs(date).set("month", 1).month() === 1],
  ["a year of six digits", "luxon", "2.2.0", "2.3.0", "anyDate", new Date("-000005-06-01"), survivesIso],
  ["a leap day before the year 100", "luxon", "3.2.1", "3.3.0", "anyDate", new Date("0000-02-29"), survivesIso],
  ["no days in a repeated hour", "date-fns", "2.13.0", "2.14.0", "date", new Date("2020-11-01T06:30Z"),
    ({ addDays }, date) => +addDays(date, 0) === +date],
  ["a month to the end of February", "date-fns", "2.16.1", "2.17.0", "date", new Date("2021-01-31T17:00Z"),
    ({ addMonths, differenceInMonths }, date) => differenceInMonths(addMonths(date, 1), date) === 1],
  ["an array becomes an object", "fast-json-patch", "3.0.0-1", "3.1.0", "two json", [[], {}],
    ({ applyPatch, compare }, [a, b]) =>
      same(applyPatch({ a: structuredClone(a) }, compare({ a }, { a: b })).newDocument, { a: b })],
  ["an array beside an object", "microdiff", "1.3.2", "1.4.0", "two json", [[], {}], findsChanges],
  ["an object becomes null", "microdiff", "1.0.0", "1.2.0", "two json", [{ b: 1 }, null], findsChanges],
  ["a carriage return in a line", "diff", "5.2.0", "6.0.0", "two strings", ["a\rb\n", "a\rc\n"],
    ({ applyPatch, createPatch }, [a, b]) => applyPatch(a, createPatch("f", a, b)) === b],
  ["an empty argument", "shell-quote", "1.8.1", "1.8.2", "strings", ["a", ""],
    ({ parse, quote }, words) => same(parse(quote(words)), words)],
  ["a backslash at the end of a string", "smol-toml", "1.0.0", "1.1.4", "anyString", "\\", parsesField],
  ["a whole number past 2^53", "smol-toml", "1.6.0", "1.9.1", "json", 1e20, parsesField],
  ["negative zero in code", "javascript-stringify", "1.6.0", "2.0.0", "anyValue", [-0],
    (it, value) => evaluates((it.stringify ?? it)(value), value)],
];

export const REAL_BUGS: readonly RealBug[] = ROWS.map((
  [name, from, broken, fixed, input, example, holds],
) => ({ name: `${from}: ${name}`, package: from, broken, fixed, input, example, holds }));
