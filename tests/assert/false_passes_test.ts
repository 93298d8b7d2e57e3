import assert from "node:assert/strict";
import { asserter, expect, match, must } from "../../assert/mod.ts";
import { spec, spy } from "../../mod.ts";
import { failure, messageOf, refused, untyped } from "./support.ts";

const promise = Promise.resolve(false);
const loosely = untyped(must);
const misuse = () => loosely.contains(1, 1);
const raise = () => {
  throw new RangeError("boom");
};

class Price {
  #cents = 1;
  get cents() {
    return this.#cents;
  }
}

type Refusal = [() => unknown, RegExp];

spec("false passes", (s) => {
  s.describe("refuses", (s) => {
    const rows: Record<string, Refusal> = {
      "an empty substring": [() => must.contains("a", ""), /empty/],
      "an empty prefix": [() => must.startsWith("a", ""), /empty/],
      "no items": [() => must.contains([1], []), /empty/],
      "no bytes": [() => must.contains(Uint8Array.of(1), new Uint8Array()), /empty/],
      "no entries": [() => must.contains(new Map(), new Map()), /empty/],
      "an empty subset": [() => must.contains({ a: 1 }, {}), /empty/],
      "all of nothing": [() => must.containsAll([1], []), /empty/],
      "not any of nothing": [() => expect([1]).not.toContainAny([]), /empty/],
      "nothing in order": [() => must.containsInOrder([1], []), /empty/],
      "no methods": [() => must.hasMethods({}, []), /empty/],
      "no block": [() => must.anyOf(() => {}), /no block/],
      "an empty error text": [() => must.throws(raise, ""), /empty/],
      "a number in a string": [() => loosely.notContains("a", 1), /must be a string/],
      "a key for a Map": [() => loosely.notContains(new Map([["a", 1]]), "a"), /a Map of some/],
      "a key for an object": [() => loosely.notContains({ a: 1 }, "a"), /plain object/],
      "text in bytes": [() => loosely.notContains(Uint8Array.of(97), "a"), /must be bytes/],
      "undefined as a container": [() => loosely.notContains(undefined, 1), /undefined/],
      "null as a collection": [() => loosely.notEmpty(null), /null/],
      "a string as a pattern": [() => loosely.notMatches("a", "b"), /RegExp/],
      "a string in an order": [() => loosely.less("10", 9), /number/],
      "a date against a number": [() => loosely.greater(new Date(), 0), /two dates/],
      "an endless tolerance": [() => must.closeTo(1, 2, Infinity), /finite/],
      "digits as a tolerance": [() => expect(0.9).toBeCloseTo(0.3, 5), /\{ tolerance: 5 \}/],
      "a promise as truthy": [() => must.ok(promise), /Await it/],
      "a promise as present": [() => must.notNil(promise), /Await it/],
      "a promise as unequal": [() => loosely.notEqual(promise, false), /Await it/],
      "an expected promise": [() => loosely.notSame(false, promise), /Await it/],
      "a promise under not": [() => expect(promise).not.toBeFalse(), /Await it/],
      "a promise as a container": [() => loosely.notContains(promise, { a: 1 }), /Await it/],
      "a promise as an item": [() => loosely.notContains([false], promise), /Await it/],
      "an async function for notThrows": [() => must.notThrows(async () => await raise()), /async/],
      "a returned promise for throws": [
        () => expect(() => Promise.reject(1)).not.toThrow(),
        /async/,
      ],
      "a generator, which never runs": [() => must.notThrows(function* () {}), /generator/],
      "a value for throws": [() => loosely.throws(undefined), /must be a function/],
      "a value for resolves": [() => loosely.resolves(1), /must be a promise/],
      "a plain result for resolves": [() => loosely.resolves(() => 1), /must be a promise/],
      "a predicate as the expected error": [() => loosely.throws(raise, () => false), /a class/],
      "not throwing one kind": [() => expect(raise).not.toThrow(TypeError), /any other error/],
      "a class for errorIs": [() => expect(new Error()).not.toBeError(Error), /errorAs/],
      "an async predicate": [() => match.satisfies("a", untyped(async () => await false)), /async/],
      "a predicate's promise": [
        () => must.that(1, match.not(match.satisfies("a", untyped(() => promise)))),
        /async/,
      ],
      "a predicate with no answer": [
        () => expect(1).not.to(match.satisfies("a", untyped(() => {}))),
        /true or false/,
      ],
      "a look-alike matcher": [
        () => must.that(1, { description: "", matches: () => true }),
        /a matcher/,
      ],
      "a matcher for identity": [() => loosely.notSame(1, match.any()), /identity/],
      "an undefined class": [() => match.any(untyped(undefined)), /a class/],
      "misuse inside anyOf": [
        () => must.anyOf((any) => [misuse, () => {}].forEach(any.test)),
        /^must\.contains:/,
      ],
      "misuse inside an async oneOf": [
        () => must.oneOf([1], async () => await misuse()),
        /^must\.contains:/,
      ],
      "misuse as the awaited error": [() => must.throws(misuse), /^must\.contains:/],
      "misuse on should": [() => untyped(asserter(() => {})).contains(1, 1), /^should\.contains:/],
      "private state as JSON": [() => must.equalJson(new Price(), "{}"), /JSON can hold/],
      "a predicate that gives undefined": [
        () => loosely.oneOf([{}], (user: { admin?: true }) => user.admin),
        /returned undefined/,
      ],
      "an async predicate that gives undefined": [
        () => loosely.oneOf([[]], async (list: number[]) => await list.find(Boolean)),
        /returned undefined/,
      ],
      "no tolerance": [() => untyped(expect(0.3)).toBeCloseTo(0.3), /the tolerance must be/],
      "a time that is not one": [() => must.notWithin(NaN, promise), /milliseconds/],
    };
    s.table(rows, (_, [block, message]) => refused(block, message));
  });

  s.test("NaN and invalid dates fail every order check, and every negation", () => {
    for (const [a, b] of [[NaN, 1], [1, NaN], [new Date(NaN), new Date(0)]]) {
      for (const start of [expect(a), expect(a).not]) {
        assert.match(messageOf(() => start.toBeLessThan(b)), /has no place in any order/);
        failure(() => start.toBeGreaterThanOrEqual(b));
        failure(() => start.toBeCloseTo(b, { tolerance: 1 }));
      }
    }
  });

  s.describe("a matcher that cannot read its value fails every negation", (s) => {
    const json = match.json({ a: 1 });
    s.table<[unreadable: unknown, matcher: unknown, matching: unknown, reason: RegExp]>({
      "bad JSON": ["{oops", json, '{"a":1}', /is not valid JSON/],
      "a repeated key": ['{"a":1,"a":2}', json, '{"a":1}', /"a"/],
      "bad UTF-8": [Uint8Array.of(0x22, 0xff, 0x22), json, '{"a":1}', /UTF-8/],
      "parsed JSON": [{ a: 1 }, json, '{"a":1}', /neither text nor bytes/],
      "JSON in JSON": ['"{oops"', match.json(json), '"{\\"a\\":1}"', /is not valid JSON/],
      "NaN": [NaN, match.closeTo(1, 1), 1, /no distance/],
      "an invalid date": [new Date(NaN), match.closeTo(new Date(0), 1), new Date(1), /no distance/],
    }, (t, row) => {
      const [value, matcher, matching, reason] = untyped(row);
      const send = spy(t);
      send(value);
      for (
        const negation of [
          () => must.notEqual(value, matcher),
          () => must.notEqual({ body: [value] }, { body: [matcher] }),
          () => must.notContains([value], matcher),
          () => must.notContains({ body: value }, { body: matcher }),
          () => must.that(value, match.not(matcher)),
          () => must.notEqual(value, match.not(matcher)),
          () => expect(value).not.to(matcher),
          () => expect(value).not.toStrictEqual(matcher),
          () => expect([value]).not.toContainAny([matcher]),
          () => expect(send).not.toHaveBeenCalledWith(matcher),
          () => expect([value]).not.toHaveOneThat((item) => must.that(item, matcher)),
        ]
      ) assert.match(messageOf(negation), reason);
      // A search still goes on to a value that matches.
      must.contains([value, matching], matcher);
      must.containsExactly([value, matching], [matcher, match.any()]);
      must.oneOf([value, matching], (item) => must.that(item, matcher));
    });
  });

  s.test("a check that could not tell does not show that no item fits", () => {
    failure(() => expect(["{"]).not.toHaveOneThat((text) => must.equalJson(text, "1")));
    failure(() => expect([NaN]).not.toHaveOneThat((n) => must.less(n, 1)));
    expect([2]).not.toHaveOneThat((n) => must.less(n, 1));
  });

  s.test("a matcher that reads its value and says no lets a negation pass", () => {
    must.notEqual('{"a":2}', match.json({ a: 1 }));
    loosely.that(1, match.not(match.regexp(/1/)));
  });

  s.test("a namespace or a prototype equals only itself, and prints its name", () => {
    const all = [Math, JSON, Reflect, Atomics, Intl, Temporal, Temporal.Now];
    const prototypes = [Object, Array, Date, Price, class extends Price {}].map((c) => c.prototype);
    for (const [at, value] of [...all, ...prototypes].entries()) {
      must.equal([value], [value]);
      for (const other of [{}, [], ...[...all, ...prototypes].toSpliced(at, 1)]) {
        failure(() => must.equal(value, other));
        failure(() => must.equal({ a: other }, { a: value }));
      }
    }
    assert.match(messageOf(() => must.equal<object>(Math, {})), /actual: +\[Math\]/);
    must.contains(Math, { PI: Math.PI });
  });

  s.test("closeTo does not round bigints", () => {
    failure(() => must.closeTo(2n ** 64n + 2n, 2n ** 64n, 1));
    must.closeTo(2n ** 64n + 1n, 2n ** 64n, 1);
    must.closeTo(Infinity, Infinity, 0);
  });

  s.test("a global or sticky pattern gives the same answer every time", () => {
    for (const pattern of [/a/g, /a/y]) {
      pattern.lastIndex = 1;
      failure(() => must.notMatches("a", pattern));
      must.equal(["a", "a"], [match.regexp(pattern), match.regexp(pattern)]);
      assert.equal(pattern.lastIndex, 1);
    }
  });

  s.test("one of no items fails", () => {
    assert.match(messageOf(() => must.oneOf([], () => {})), /there are none/);
  });

  s.test("a block that returns something falsy has failed", () => {
    failure(() => must.oneOf([0, null, "", false], (item) => item));
  });

  s.test("a check passes with undefined if it asserted, or has a body in braces", () => {
    must.oneOf([1, 2], (n) => must.equal(n, 2));
    must.oneOf([1, 2], (n) => {
      assert.equal(n, 2);
    });
  });

  s.test("a check that crashed does not show that no item fits", () => {
    assert.match(messageOf(() => expect([1]).not.toHaveOneThat(raise)), /threw other errors/);
  });

  s.test("a predicate that throws fails under not too", () => {
    failure(() => must.that(1, match.not(match.satisfies("a", raise))));
  });

  s.test("a function that throws at once has not rejected", async () => {
    await assert.rejects(must.rejects(raise), /threw RangeError\("boom"\) at once/);
  });

  s.test("a failure on an error's fields names the field, and a bare pattern", () => {
    assert.match(
      messageOf(() => must.throws(raise, { message: /boom/ })),
      /differ at \.message[^]*wrap it in match\.regexp/,
    );
  });

  s.test("a failure on a promise asks about await", () => {
    assert.match(messageOf(() => loosely.equal(promise, false)), /await missing/);
  });
});
