import assert from "node:assert/strict";
import { expect, match, must } from "../../../assert/mod.ts";
import { Random } from "../../../fixtures/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { failure, messageOf, untyped } from "../support.ts";

const bytes = Uint8Array.of(1, 2, 3);
const map = new Map([["a", { n: 1 }], ["b", { n: 2 }]]);
const user = { name: "a", address: { city: "Oslo", zip: 1 }, pets: [{ kind: "cat", age: 2 }] };

spec("collections", (s) => {
  s.describe("contains takes", (s) => {
    s.table({
      "a substring": ["tea", "ea", "ae"],
      "a run of bytes": [bytes, Uint8Array.of(2, 3), Uint8Array.of(1, 3)],
      "one byte": [bytes.buffer, 2, 4],
      "an equal item": [new Set([{ n: 1 }]), { n: 1 }, {}],
      "an item that is an array": [[[1, 2], 3], [1, 2], [2, 1]],
      "an item that is an empty array": [[[]], [], [1]],
      "several items": [[1, 2, 3], [3, 1], [4, 5]],
      "a matcher": [[1, "a"], match.any(String), match.any(Date)],
      "entries of a Map": [map, new Map([["b", { n: 2 }]]), new Map([["b", { n: 1 }]])],
      "headers, in any case": [new Headers({ a: "1" }), { A: "1" }, { a: "2" }],
      "a repeated parameter": [new URLSearchParams("a=1&a=2"), { a: "2" }, { a: "3" }],
      "a nested subset": [user, { address: { zip: 1 } }, { address: { zip: 2 } }],
      "a subset inside an array": [user, { pets: [{ age: 2 }] }, { pets: [] }],
      "a subset of an instance": [new Response(), { status: 200 }, { status: 500 }],
      "an undefined that is there": [{ a: undefined }, { a: undefined }, { b: undefined }],
      "no Map for an array": [{ a: [] }, { a: [] }, { a: new Map() }],
      "no object for an array": [{ a: [] }, { a: [] }, { a: {} }],
      "no object for a date": [{ a: new Date(0) }, { a: new Date(0) }, { a: {} }],
    }, (_, row) => {
      const [container, present, absent] = untyped(row);
      must.contains(container, present);
      must.notContains(container, absent);
      failure(() => must.contains(container, absent));
      failure(() => must.notContains(container, present));
    });
  });

  s.test("of several items, contains wants all and notContains none", () => {
    assert.match(messageOf(() => must.contains([1, 2], [1, 9])), /Missing:\n {2}9$/);
    assert.match(messageOf(() => must.notContains([1, 2], [1, 9])), /Found:\n {2}1$/);
  });

  s.test("a Map's failure shows what it has under the key", () => {
    const message = messageOf(() => must.contains(map, new Map([["b", { n: 3 }]])));
    assert.match(message, /it has:\n {2}\["b", \{ n: 2 \}\]$/);
  });

  s.test("a cyclic subset ends", () => {
    const [whole, part] = [{ n: 1, extra: 1, self: {} }, { n: 1, self: {} }];
    [whole.self, part.self] = [whole, part];
    must.contains(whole, part);
  });

  s.test("an iterator is read once, and its items are shown", () => {
    assert.match(messageOf(() => must.containsAll([1, 2].values(), [3])), /^Expected \[1, 2\] /);
  });

  s.test("containsInOrder uses each item once, and takes substrings", () => {
    failure(() => must.containsInOrder([1, 2], [1, 1]));
    must.containsInOrder("open, read, close", ["open", "close"]);
    failure(() => must.containsInOrder("abc", ["ab", "bc"]));
    assert.match(messageOf(() => must.containsInOrder([1], [1, 7])), /7 is missing/);
  });

  s.test("containsExactly counts", () => {
    must.containsExactly([], []);
    assert.match(messageOf(() => must.containsExactly([1, 1], [1])), /It has 2 items, not 1/);
    expect([1]).not.toContainExactly([1, 1]);
  });

  s.test("a matcher gives way to a value that needs its item", () => {
    must.containsExactly([1, 2], [match.any(Number), 1]);
    must.equal(new Set([1, 2]), new Set([match.any(Number), match.closeTo(1, 0)]));
    must.equal(
      new Map([["a", 1], ["b", 1]]),
      new Map<unknown, 1>([[match.any(), 1], ["a", 1]]) as never,
    );
    failure(() => must.containsExactly([1, "a"], [match.any(Number), 1]));
  });

  s.describe("ten times the objects take about ten times the reads", (s) => {
    type Item = { id: number; deep: object };
    const loosened = (items: Item[]) => items.map(({ id }) => ({ id, deep: match.any() }));
    const keyed = (items: Item[]) => new Map(items.map((item) => [item, 1]));
    s.table({
      Set: (a: Item[], b: Item[]) => must.equal(new Set(a), new Set(b)),
      Map: (a: Item[], b: Item[]) => must.equal(keyed(a), keyed(b)),
      containsExactly: (a: Item[], b: Item[]) => must.containsExactly(a, b),
      containsAll: (a: Item[], b: Item[]) => must.containsAll(a, b),
      "with matchers": (a: Item[], b: Item[]) => must.containsExactly(a, loosened(b)),
      "with duplicates": (a: Item[]) =>
        must.containsExactly(a.map(() => a[0]), a.map(() => ({ ...a[0] }))),
      "with one too many": (a: Item[]) =>
        failure(() =>
          must.containsExactly(a.map(() => a[0]).with(0, a[1]), a.map(() => ({ ...a[0] })))
        ),
      "wholly different": (a: Item[], b: Item[]) =>
        failure(() => must.containsExactly(a, b.map(({ id }) => ({ id, deep: {} })))),
      unique: (a: Item[]) => must.unique(a),
    }, (_, run) => {
      const readsFor = (length: number) => {
        let reads = 0;
        const make = () =>
          Array.from({ length }, (_, n) => ({
            get id() {
              reads++;
              return n;
            },
            deep: { at: new Date(n) },
          }));
        run(make(), new Random(1).shuffle(make()));
        return reads;
      };
      must.less(readsFor(5000), 12 * readsFor(500));
    });
  });
});
