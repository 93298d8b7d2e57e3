import assert from "node:assert/strict";
import * as fc from "fast-check";
import { align } from "../../../assert/diff/align.ts";
import { asserter, match, must } from "../../../assert/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { failure, untyped } from "../support.ts";

const holds = asserter(() => {});
const check = <T>(values: fc.Arbitrary<T>, law: (value: T) => unknown) =>
  fc.assert(fc.property(values, (value) => void law(value)), { seed: 20240229, numRuns: 300 });

const anything = fc.anything({
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
  maxDepth: 4,
});

/** One way to change a value in place for every part of it. */
function changes(value: unknown): (() => unknown)[] {
  const fresh = "\0changed";
  if (typeof value !== "object" || value === null) return [];
  if (value instanceof Date) return [() => value.setTime(value.getTime() === 1 ? 2 : 1)];
  if (ArrayBuffer.isView(value)) {
    const numbers = value as Uint8Array;
    const like = (old: unknown, n: number) => untyped(typeof old === "bigint" ? BigInt(n) : n);
    return Array.from(
      numbers,
      (old, at) => () => numbers[at] = like(old, Number(old) === 1 ? 2 : 1),
    );
  }
  if (value instanceof Set || value instanceof Map) {
    return [...value.entries()].flatMap(([key, item]) => [
      () => value.delete(key),
      () => value instanceof Map ? value.set(key, fresh) : value.delete(key) && value.add(fresh),
      ...changes(key),
      ...changes(item),
    ]);
  }
  const add = () => Reflect.set(value, fresh, undefined);
  if (value instanceof String) return [add];
  return Object.entries(value).flatMap(([key, item]) => [
    () => Reflect.deleteProperty(value, key),
    () => Object.defineProperty(value, key, { value: fresh }),
    ...changes(item),
  ]).concat(add);
}

/** Whether the tests can each take an item of their own, by trying every way. */
function assignable(items: number[], tests: number[][]): boolean {
  return tests.length === 0 ||
    items.some((item, at) =>
      tests[0].includes(item) && assignable(items.toSpliced(at, 1), tests.slice(1))
    );
}

spec("laws", (s) => {
  s.test("a value equals itself and its clone", () =>
    check(anything, (value) => {
      must.equal(value, value);
      must.equal(value, structuredClone(value));
      must.equal(structuredClone(value), value);
    }));

  s.test("equality is symmetric", () => {
    const small = fc.anything({
      values: [fc.constantFrom(0, 1)],
      key: fc.constant("a"),
      maxKeys: 2,
      maxDepth: 2,
      withSet: true,
      withMap: true,
    });
    check(fc.tuple(small, small), ([a, b]) => assert.equal(holds.equal(a, b), holds.equal(b, a)));
  });

  s.test("any one change anywhere is noticed, and shows in the message", () =>
    check(fc.tuple(anything, fc.nat()), ([inner, pick]) => {
      const [value, changed] = [[inner], structuredClone([inner])];
      const options = changes(changed);
      options[pick % options.length]();
      failure(() => must.equal(changed, value));
      assert.match(failure(() => must.equal(value, changed)).message, /^Expected the values/);
      assert.doesNotMatch(failure(() => must.equal(value, changed)).message, /cannot be read/);
    }));

  s.test("the order of a Set's members does not matter", () =>
    check(fc.array(anything, { minLength: 5 }), (items) => {
      must.equal(new Set(items), new Set(structuredClone(items).reverse()));
    }));

  s.test("containsExactly finds a pairing whenever there is one", () => {
    const digit = fc.nat(3);
    check(
      fc.array(fc.tuple(digit, fc.array(digit, { minLength: 1, maxLength: 3 })), { maxLength: 7 }),
      (rows) => {
        const [items, tests] = [rows.map(([item]) => item), rows.map(([, test]) => test)];
        const expected = tests.map((test) => ({
          n: test.length === 1
            ? test[0]
            : match.satisfies<number>("listed", (n) => test.includes(n)),
        }));
        assert.equal(
          holds.containsExactly(items.map((n) => ({ n })), expected),
          assignable(items, tests),
        );
      },
    );
  });

  s.test("a diff lists every item of both sides once, in order", () => {
    const list = fc.array(fc.nat(3), { maxLength: 60, size: "max" });
    check(fc.tuple(list, list), ([a, b]) => {
      const rows = [...align(a.length, b.length, (i, j) => a[i] === b[j])];
      assert.deepEqual(rows.flatMap((row) => row.actual ?? []), [...a.keys()]);
      assert.deepEqual(rows.flatMap((row) => row.expected ?? []), [...b.keys()]);
      for (const row of rows) must.equal(row.same, a[row.actual!] === b[row.expected!]);
    });
  });

  s.test("equalJson reads what JSON.parse reads, and no more", () =>
    check(
      fc.tuple(fc.json(), fc.nat(), fc.constantFrom("", ...',:"\\{}[]-.e \n')),
      ([json, at, typo]) => {
        must.equalJson(json, JSON.stringify(JSON.parse(json), null, 2));
        const text = json.slice(0, at % json.length) + typo + json.slice(at % json.length + 1);
        assert.equal(holds.equalJson(text, text), holds.notThrows(() => JSON.parse(untyped(text))));
      },
    ));
});
