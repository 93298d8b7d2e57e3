import assert from "node:assert/strict";
import { match, must } from "../../assert/mod.ts";
import { spec } from "../../spec/mod.ts";
import { failure, messageOf, refused, untyped } from "./support.ts";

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
    "match.error(RangeError)": [match.error(RangeError), [new RangeError()], [new Error(), "a"]],
    'match.error(Error, "out")': [match.error(Error, "out"), [new TypeError("sold out")], [
      new Error("in"),
      { message: "out" },
      "out",
    ]],
    "match.error(Error, /^a/g)": [match.error(Error, /^a/g), [new Error("a"), new Error("ab")], [
      new Error("ba"),
    ]],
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

  s.test("match.error gives throws and rejects the error's type, and needs something to look for", async () => {
    const error = new AggregateError([1], "sold out");
    const wanted = match.error(AggregateError, "sold");
    must.equal(
      must.throws(() => {
        throw error;
      }, wanted).errors,
      [1],
    );
    must.equal((await must.rejects(Promise.reject(error), wanted)).errors, [1]);
    await refused(() => match.error(Error, ""), /would check nothing/);
    await refused(() => match.error(untyped("sold")), /must be a class/);
  });

  s.test("no matcher stands for a property that is not there", () => {
    failure(() => must.equal<object>({}, { a: match.not(match.any()) }));
  });
});
