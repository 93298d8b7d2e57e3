import assert from "node:assert/strict";
import { match, must } from "../../assert/mod.ts";
import { spec } from "../../spec/mod.ts";
import { failure, messageOf, untyped } from "./support.ts";

spec("matchers", (s) => {
  s.table({
    "match.any()": [match.any(), [0, "", false], [null, undefined]],
    "match.any(String)": [match.any(String), ["", Object("a")], [1, null]],
    "match.any(BigInt)": [match.any(BigInt), [1n], [1]],
    "match.any(Object)": [match.any(Object), [{}, Object.create(null)], [null, 1, "a"]],
    "match.any(Error)": [match.any(Error), [new TypeError()], [{ message: "" }]],
    "match.regexp(/1/)": [match.regexp(/1/), ["a1"], ["a", 1]],
    "match.closeTo(1, 0.5)": [match.closeTo(1, 0.5), [1.5, 1n], [1.6, NaN, "1", new Date(1)]],
    "match.closeTo(1970-01-01T00:00:00.000Z, 5)": [match.closeTo(new Date(0), 5), [new Date(5)], [
      new Date(6),
      0,
    ]],
    "match.json({ a: match.any() })": [match.json({ a: match.any() }), ['{ "a": 1 }'], ["{}", "{", {
      a: 1,
    }]],
    "<even>": [match.satisfies("even", (n) => n % 2 === 0), [2], [3]],
    "match.not(match.any())": [match.not(match.any()), [null], [0]],
  }, (t, row) => {
    const [matcher, accepted, rejected] = untyped(row);
    const bury = (value: unknown) => ({ list: [new Map([["key", new Set([value])]])] });
    for (const value of accepted) must.equal(bury(value), bury(matcher));
    for (const value of rejected) {
      assert.ok(
        messageOf(() => must.equal(bury(value), bury(matcher))).includes(matcher.description),
      );
    }
    assert.ok(t.name.endsWith(matcher.description));
  });

  s.test("no matcher stands for a property that is not there", () => {
    failure(() => must.equal<object>({}, { a: match.not(match.any()) }));
  });
});
