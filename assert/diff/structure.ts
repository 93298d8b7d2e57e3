/** A diff that follows the structure of two values, and asks equality which parts differ. */

import {
  bytesOf,
  contentsOf,
  type Entry,
  type Fields,
  isObject,
  kindOf,
  type Type,
  typeOf,
} from "../../internal/values/kinds.ts";
import { LABEL } from "../../internal/values/inspect.ts";
import { isProcessEnv } from "../../internal/values/introspect.ts";
import { plural, printKey } from "../../internal/printable.ts";
import { ownText } from "../../internal/values/own_text.ts";
import { doubleNames } from "../../internal/values/spies.ts";
import { Comparer } from "../equality/comparer.ts";
import { ABSENT } from "../equality/difference.ts";
import { isBytes, loosen } from "../equality/loose.ts";
import type { Mode } from "../equality/mode.ts";
import { pairUp } from "../equality/pairing.ts";
import { hasRule } from "../equality/registry.ts";
import { extraFields, hasHoles, hiddenState, keysOf, sameType } from "../equality/state.ts";
import { isMatcher } from "../matcher.ts";
import { align, fold } from "./align.ts";
import { diffBytes } from "./bytes.ts";
import { type Line, nested } from "./line.ts";
import { markupLines } from "./markup.ts";
import { print } from "./print.ts";
import { diffText, excerpt, firstMismatch, isMultiline } from "./text.ts";

/** Two values that face each other in the diff. */
interface DiffRow {
  label(): string;
  actual: unknown;
  expected: unknown;
  same: boolean;
}

/** How many pairs a diff may compare in all. */
export const DIFF_EFFORT = 250_000;
const DEEPEST = 12;
const CONTAINERS = ["plain", "instance", "array", "typed", "map", "set", "pairs", "error"];

/** Whether a diff would show more of two values than printing each does. */
export function isDiffable(actual: unknown, expected: unknown): boolean {
  if (typeof actual === "string" && typeof expected === "string") {
    return isMultiline(actual, expected);
  }
  if (!isObject(actual) || !isObject(expected) || isMatcher(expected) || hasRule(actual)) {
    return false;
  }
  if (isProcessEnv(actual) || isProcessEnv(expected)) return false;
  const [type, other] = [typeOf(actual), typeOf(expected)];
  if (type.kind === "node" && other.kind === "node") {
    const [found, wanted] = [markupLines(actual), markupLines(expected)];
    return found !== wanted && isMultiline(found, wanted);
  }
  if (!sameType(actual, type, expected, other) || differInText(actual, expected)) return false;
  if (type.kind === "domList") return true;
  if (LABEL in actual || LABEL in expected) return false;
  if (doubleNames.has(actual) && doubleNames.has(expected)) return false;
  const hidden = hiddenState(actual, type);
  if (hidden === "equals" || hidden === "unreadable") return false;
  return type.kind === "buffer" || CONTAINERS.includes(type.kind);
}

/** Whether both stand for a value, as Decimals do, and printing them shows how they differ. */
export function differInText(actual: unknown, expected: unknown): boolean {
  return [actual, expected].every((side) => isObject(side) && ownText(side, typeOf(side))?.whole) &&
    print(actual) !== print(expected);
}

/** Prints two unequal values, each on one line. Long strings are cut around their difference. */
export function printBoth(actual: unknown, expected: unknown): [actual: string, expected: string] {
  if (typeof actual !== "string" || typeof expected !== "string") {
    return [print(actual), print(expected)];
  }
  const index = firstMismatch(actual, expected);
  return [excerpt(actual, index), excerpt(expected, index)];
}

/** The lines of the diff of two unequal values, worked out as they are asked for. */
export function diffValues(actual: unknown, expected: unknown, mode: Mode): Iterable<Line> {
  return new Differ(mode).lines({ label: () => "", actual, expected, same: false });
}

class Differ {
  readonly #comparer: Comparer;
  readonly #ancestors: DiffRow[] = [];

  constructor(mode: Mode) {
    this.#comparer = new Comparer(mode, DIFF_EFFORT);
  }

  *lines(row: DiffRow): Generator<Line> {
    const label = row.label();
    const sides = [row.actual, row.expected];
    const [actual, expected] = this.#comparer.mode.loose ? sides.map(loosen) : sides;
    if (!isDiffable(actual, expected)) {
      const [found, wanted] = printBoth(actual, expected);
      if (expected !== ABSENT) yield { sign: "-", text: label + wanted };
      if (actual !== ABSENT) yield { sign: "+", text: label + found };
    } else if (typeof actual === "string") {
      yield* titled(label.trimEnd(), diffText(actual, expected as string));
    } else if (kindOf(actual) === "node") {
      yield* titled(label.trimEnd(), diffText(markupLines(actual), markupLines(expected)));
    } else if (isBytes(actual) && bytesDiffer(actual, expected as object)) {
      yield* titled(label.trimEnd(), diffBytes(bytesOf(actual), bytesOf(expected as object)));
    } else if (this.#ancestors.some((up) => up.actual === actual && up.expected === expected)) {
      yield { sign: "~", text: `${label}[Circular]` };
    } else if (this.#ancestors.length === DEEPEST) {
      yield { sign: "~", text: `${label}… differs further down` };
    } else {
      this.#ancestors.push(row);
      yield* this.#container(label, actual as object, expected as object);
      this.#ancestors.pop();
    }
  }

  *#container(label: string, actual: object, expected: object): Generator<Line> {
    const type = typeOf(actual);
    const isList = type.kind === "array" || type.kind === "typed" || type.kind === "domList";
    const isRecord = type.kind === "plain" || type.kind === "instance" || type.kind === "error";
    const name = type.kind === "plain" || type.name === "Array" ? "" : `${type.name} `;
    yield { sign: " ", text: label + name + (isList ? "[" : "{") };
    // A record's first field tends to be the id or name that tells which record this is.
    for (const row of fold(this.#rows(actual, expected, type), 1, isRecord ? 1 : 0)) {
      if (typeof row === "number") {
        yield { sign: "~", text: `  … ${plural(row, isRecord ? "equal field" : "equal item")}` };
      } else if (row.same) {
        yield { sign: " ", text: `  ${row.label()}${print(row.actual, 72)}` };
      } else {
        yield* nested(this.lines(row));
      }
    }
    yield { sign: " ", text: isList ? "]" : "}" };
  }

  *#rows(actual: object, expected: object, type: Type): Generator<DiffRow> {
    const sides = [actual, expected];
    const { kind } = type;
    if (kind === "domList") {
      return yield* this.#items([...actual as unknown[]], [...expected as unknown[]]);
    }
    const sparse = kind === "array" &&
      sides.some((side) => hasHoles(side as unknown[], keysOf(side, type)));
    if ((kind === "array" && !sparse) || kind === "typed") {
      yield* this.#items(actual as unknown[], expected as unknown[]);
    } else if (kind === "set" || kind === "map" || kind === "pairs") {
      const [left, right] = sides.map((side) => [...contentsOf<Entry>(side, type)]);
      if (kind === "set") yield* this.#members(left, right);
      else if (kind === "map") yield* this.#entries(left, right);
      else yield* this.#pairs(left, right);
    }
    const [left, right] = sides.map((side) => {
      const keys = [...(sparse ? [...Object.keys(side), "length"] : []), ...keysOf(side, type)];
      const own = keys.map((key): Entry => [key, (side as Fields)[key]]);
      return new Map([...extraFields(side, type), ...own]);
    });
    const { jest } = this.#comparer.mode;
    for (
      const [side, other] of jest === "equal" || jest === "subset"
        ? [[left, right], [right, left]]
        : []
    ) {
      for (const [key, value] of side) {
        const ignored = jest === "subset" ? side === left : value === undefined;
        if (ignored && !other.has(key)) side.delete(key);
      }
    }
    yield* this.#byKey(left, right, (key) => `${printKey(key as PropertyKey)}: `);
  }

  *#items(actual: unknown[], expected: unknown[]): Generator<DiffRow> {
    const equal = (a: number, e: number) => this.#comparer.equal(actual[a], expected[e]);
    for (const { actual: a, expected: e, same } of align(actual.length, expected.length, equal)) {
      yield {
        label: () => `[${a ?? e}] `,
        actual: a === undefined ? ABSENT : actual[a],
        expected: e === undefined ? ABSENT : expected[e],
        same,
      };
    }
  }

  *#pairs(actual: Entry[], expected: Entry[]): Generator<DiffRow> {
    const sameName = (a: number, e: number) => actual[a][0] === expected[e][0];
    for (const { actual: a, expected: e } of align(actual.length, expected.length, sameName)) {
      const side = (entries: Entry[], at?: number) =>
        new Map(at === undefined ? [] : [entries[at]]);
      yield* this.#byKey(side(actual, a), side(expected, e), entryLabel);
    }
  }

  *#members(actual: unknown[], expected: unknown[]): Generator<DiffRow> {
    const { shared, extra, missing } = this.#split(actual, expected);
    const label = () => "";
    for (const member of shared) yield { label, actual: member, expected: member, same: true };
    if (extra.length === 1 && missing.length === 1) {
      yield { label, actual: extra[0], expected: missing[0], same: false };
      return;
    }
    // In turns, so that a diff which is cut still shows both sides.
    for (let at = 0; at < Math.max(extra.length, missing.length); at++) {
      if (at < missing.length) yield { label, actual: ABSENT, expected: missing[at], same: false };
      if (at < extra.length) yield { label, actual: extra[at], expected: ABSENT, same: false };
    }
  }

  *#entries(actual: Entry[], expected: Entry[]): Generator<DiffRow> {
    if (![actual, expected].some((entries) => entries.some(([key]) => isObject(key)))) {
      return yield* this.#byKey(new Map(actual), new Map(expected), entryLabel);
    }
    const { shared, extra, missing } = this.#split(actual, expected);
    yield* this.#byKey(new Map(shared), new Map(shared), entryLabel);
    for (const [key, value] of extra) {
      const at = missing.findIndex(([other]) => this.#comparer.equal(key, other));
      const wanted = at < 0 ? ABSENT : missing.splice(at, 1)[0][1];
      yield { label: () => entryLabel(key), actual: value, expected: wanted, same: false };
    }
    yield* this.#byKey(new Map(), new Map(missing), entryLabel);
  }

  #split<T>(actual: T[], expected: T[]): { shared: T[]; extra: T[]; missing: T[] } {
    const left = this.#comparer.run(pairUp(actual, expected, this.#comparer, { thorough: true }));
    const extra = new Set(left.extra);
    return {
      shared: actual.filter((_, at) => !extra.has(at)),
      extra: actual.filter((_, at) => extra.has(at)),
      missing: left.missing.map((at) => expected[at]),
    };
  }

  *#byKey(
    actual: Map<unknown, unknown>,
    expected: Map<unknown, unknown>,
    label: (key: unknown) => string,
  ): Generator<DiffRow> {
    for (const [key, value] of actual) {
      const wanted = expected.has(key) ? expected.get(key) : ABSENT;
      const same = wanted !== ABSENT && this.#comparer.equal(value, wanted);
      yield { label: () => label(key), actual: value, expected: wanted, same };
    }
    for (const [key, wanted] of expected) {
      if (!actual.has(key)) {
        yield { label: () => label(key), actual: ABSENT, expected: wanted, same: false };
      }
    }
  }
}

function entryLabel(key: unknown): string {
  return `${print(key, 72)} => `;
}

function bytesDiffer(actual: object, expected: object): boolean {
  return !new Comparer().equal(bytesOf(actual), bytesOf(expected));
}

function* titled(title: string, lines: Iterable<Line>): Generator<Line> {
  if (title) yield { sign: " ", text: title };
  yield* title ? nested(lines) : lines;
}
