// Plain Deno.test and node:assert: every spec leans on these checks, so they are judged from outside.

import assert from "node:assert/strict";
import sinon from "sinon";
import { createExpect, createMust, createShould } from "../../../assert/faces.ts";
import { CHECKS } from "../../../assert/checks/table.ts";
import { asserter, AssertionError, expect, match, type Must, must } from "../../../assert/mod.ts";
import type { AnyOf } from "../../../assert/expected.ts";
import { failure, lines, plain, refused, untyped } from "../support.ts";

const boom = new RangeError("boom");
const wrapped = new Error("outer", { cause: new AggregateError([boom], "several") });
const raise = () => {
  throw boom;
};
const never = () => new Promise(() => {});
const big = (n: number) => must.greater(n, 5);
const unequal = (actual: string, expected: string, subject = "the values") =>
  lines(`Expected ${subject} to be equal.`, `  expected: ${expected}`, `  actual:   ${actual}`);

/** One of sinon's, which need no test around them, after these calls. */
function spyOf(...calls: unknown[][]) {
  const made = sinon.spy(function send(..._: unknown[]) {});
  for (const args of calls) made(...args);
  return made;
}
const [first, second] = [spyOf([1]), spyOf([2])];

type Row = [fluent: string, passing: unknown[], failing: unknown[], message: string | RegExp];

// deno-fmt-ignore
const ROWS: Record<Exclude<keyof Must, "fail">, Row> = {
  equal: ["toEqual", [{ a: [1] }, { a: [1] }], [1, 2], unequal("1", "2")],
  notEqual: ["not.toEqual", [1, 2], [[1], [1]], "Expected [1] not to equal [1]."],
  same: ["toBe", [boom, boom], [{}, {}], 'Expected {} to be the same as {}.\nThey are equal, but two objects. Use "equal" to compare what they hold.'],
  notSame: ["not.toBe", [{}, {}], [NaN, NaN], "Expected NaN not to be the same as NaN."],
  equalJson: ["toEqualJson", ['{"a": 1}', { a: 1 }], ["1", "2"], unequal("1", "2", "the JSON")],
  equalLoose: ["toEqualLoose", [[1n, "a"], [1, Uint8Array.of(97)]], [1n, 2], unequal("1", "2")],
  equalFold: ["toEqualFold", ["Straße", "STRASSE"], ["ı", "i"], 'Expected "ı" to equal, ignoring case, "i".\nAt index 0: expected "I" (U+0049), found "ı" (U+0131).'],
  true: ["toBeTrue", [true], [1], "Expected 1 to be true."],
  false: ["toBeFalse", [false], [0], "Expected 0 to be false."],
  ok: ["toBeTruthy", ["a"], [""], 'Expected "" to be truthy.'],
  nil: ["toBeNil", [undefined], [0], "Expected 0 to be null or undefined."],
  notNil: ["not.toBeNil", [0], [null], "Expected null not to be null or undefined."],
  empty: ["toBeEmpty", [new Map()], [{ a: 1 }], "Expected { a: 1 } to be empty."],
  notEmpty: ["not.toBeEmpty", [new Headers({ a: "1" })], [[]], "Expected [] not to be empty."],
  length: ["toHaveLength", [new Set([1]), 1], ["ab", 3], 'Expected "ab" to have length 3. Its length is 2.'],
  instanceOf: ["toBeInstanceOf", [boom, Error], [{}, Map], "Expected {} to be an instance of Map."],
  hasMethods: ["toHaveMethods", [[], ["map", Symbol.iterator]], [{ a() {}, b: 1 }, ["a", "b"]], 'Expected { a: [Function a], b: 1 } to have the methods ["a", "b"]. It lacks ["b"].'],
  greater: ["toBeGreaterThan", [2n, 1], [1, 1], "Expected 1 to be greater than 1."],
  greaterOrEqual: ["toBeGreaterThanOrEqual", [1, 1], [0, 1], "Expected 0 to be greater than or equal to 1."],
  less: ["toBeLessThan", [new Date(0), new Date(1)], [1n, 1n], "Expected 1n to be less than 1n."],
  lessOrEqual: ["toBeLessThanOrEqual", [1, 1], [2, 1], "Expected 2 to be less than or equal to 1."],
  closeTo: ["toBeCloseTo", [1, 1.5, 0.5], [1, 2, 0.5], "Expected 1 to be within 0.5 of 2. They are 1 apart."],
  matches: ["toMatch", ["tea", /e/], ["tea", /x/], 'Expected "tea" to match /x/.'],
  notMatches: ["not.toMatch", ["tea", /x/], ["tea", /e/g], 'Expected "tea" not to match /e/g.\nFound at index 1: "tea"'],
  startsWith: ["toStartWith", ["tea", "te"], ["tea", "ea"], 'Expected "tea" to start with "ea".\nAt index 0: expected "e" (U+0065), found "t" (U+0074).'],
  endsWith: ["toEndWith", ["tea", "ea"], ["tea", "te"], 'Expected "tea" to end with "te".\nIt ends with "tea".'],
  contains: ["toContain", [[{ a: 1 }], { a: 1 }], [[1], 2], "Expected [1] to contain 2."],
  notContains: ["not.toContain", [[1], 2], [[1, 2], 2], "Expected [1, 2] not to contain 2.\nFound at index 1."],
  containsAll: ["toContainAll", [[1, 2, 3], [3, 1]], [[1], [1, 2]], "Expected [1] to contain all of [1, 2].\nMissing:\n  2"],
  containsAny: ["toContainAny", ["tea", ["x", "ea"]], [[1], [2, 3]], "Expected [1] to contain any of [2, 3]."],
  containsExactly: ["toContainExactly", [[1, 2, 1], [1, 1, 2]], [[1, 2, 2], [1, 1, 2]], "Expected [1, 2, 2] to contain exactly, in any order, [1, 1, 2].\nMissing:\n  1\nNot expected:\n  2"],
  containsInOrder: ["toContainInOrder", [[1, 2, 3], [1, 3]], [[1, 2], [2, 1]], "Expected [1, 2] to contain, in this order, [2, 1].\n1 does not come after 2, at index 1."],
  unique: ["toBeUnique", [[[1], [2]]], [[[1], 2, [1]]], "Expected [[1], 2, [1]] to hold only unique items.\n[0] and [2] are both [1]."],
  throws: ["toThrow", [raise, undefined], [() => 1, undefined], "Expected the function to throw, but it returned 1."],
  notThrows: ["not.toThrow", [() => 1], [raise], 'Expected the function not to throw, but it threw RangeError("boom").'],
  rejects: ["toReject", [() => Promise.reject(boom), undefined], [Promise.resolve(1), undefined], "Expected the promise to reject, but it resolved to 1."],
  resolves: ["toResolve", [Promise.resolve(1)], [() => Promise.reject(boom)], 'Expected the promise to resolve, but it rejected with RangeError("boom").'],
  errorIs: ["toBeError", [wrapped, new RangeError("boom")], [boom, new Error("boom")], 'Expected RangeError("boom") to be or wrap Error("boom").'],
  errorAs: ["toBeErrorOf", [wrapped, RangeError], [new Error("a", { cause: 1 }), TypeError], 'Expected Error("a") { cause: 1 } to be or wrap TypeError.\nIt wraps:\n  1'],
  errorContains: ["toContainError", [wrapped, /^bo/], [boom, "bang"], 'Expected RangeError("boom") to be or wrap an error with "bang" in its message.'],
  called: ["toHaveBeenCalled", [spyOf([])], [spyOf()], "Expected send to be called, but it was never called."],
  notCalled: ["not.toHaveBeenCalled", [spyOf()], [spyOf([1])], "Expected send not to be called, but it was called 1 time.\n  1. send(1)"],
  calledTimes: ["toHaveBeenCalledTimes", [spyOf([], []), 2], [spyOf([], ["a"]), 1], 'Expected send to be called 1 time, but it was called 2 times.\n  1. send()\n  2. send("a")'],
  calledWith: ["toHaveBeenCalledWith", [spyOf([1], [2, 3]), [2, 3]], [spyOf([1]), [2]], /Expected send to be called with \(2\).\n {2}1. send\(1\)\nExpected the arguments of call 1 to be equal, but they differ at \[0\]/],
  calledInOrder: ["", [[first, second]], [[second, first]], "Expected calls of send, then send, but send was never called after send.\n  1. send(1)\n  2. send(2)"],
  oneOf: ["toHaveOneThat", [[1, 9], big], [[1, 2], big], /Expected one of 2 items to pass, but none did.\n\n\[0\] 1\n {3}Expected 1 to be greater than 5.\n.*\n\n\[1\] 2\n/],
  anyOf: ["toPassAnyOf", [(any: AnyOf) => [raise, () => big(9)].forEach(any.test)], [(any: AnyOf) => [() => big(1), () => false].forEach(any.test)], /Expected one of 2 blocks to pass, but none did.\n\n1\) Expected 1 to be greater than 5.\n.*\n\n2\) It returned false.$/],
  within: ["toFinishWithin", [5000, () => Promise.resolve()], [1, never], "Expected it to finish within 1 ms, but it was still running."],
  notWithin: ["not.toFinishWithin", [1, never], [5000, () => {}], /Expected it not to finish within 5000 ms, but it finished after [\d.]+ ms.$/],
  that: ["to", [1, match.any(Number)], ["1", match.any(Number)], 'Expected "1" to match match.any(Number).'],
};

/** Makes the call of `expect` that says what `must[name](...args)` says. */
function fluently(method: string, args: unknown[], message?: string): unknown {
  let [actual, ...rest] = args;
  if (method.endsWith("toFinishWithin")) [actual, ...rest] = args.toReversed();
  if (method.endsWith("toHaveBeenCalledWith")) rest = rest.flat();
  if (method.endsWith("toPassAnyOf")) {
    const blocks: unknown[] = [];
    untyped(actual)({ test: (block: unknown) => blocks.push(block) });
    rest = [blocks];
  }
  const start = expect(actual, message);
  return untyped(method.startsWith("not.") ? start.not : start)[method.replace("not.", "")](
    ...rest,
  );
}

for (const [name, [method, passing, failing, text]] of Object.entries(ROWS)) {
  const isFailure = (note = "") => (error: unknown) => {
    assert.ok(error instanceof AssertionError);
    assert.ok(error.message.startsWith(note));
    if (typeof text === "string") assert.equal(plain(error.message), note + text);
    else assert.match(plain(error.message), text);
    const frames = error.stack!.slice(error.stack!.indexOf(error.message) + error.message.length);
    assert.match(frames, /^\n +at .*every_check_test\.ts/);
    return true;
  };

  Deno.test(`must.${name}`, async () => {
    const check = untyped(must)[name];
    await check(...passing, () => assert.fail("A passing check asked for its message."));
    await assert.rejects(async () => await check(...failing), isFailure());
    await assert.rejects(async () => await check(...failing, () => "Why"), isFailure("Why\n"));
  });

  Deno.test(`should.${name}`, async () => {
    const errors: unknown[] = [];
    const check = untyped(asserter((error) => errors.push(error)))[name];
    assert.equal(await check(...passing), true);
    assert.equal(errors.length, 0);
    assert.equal(await check(...failing, "Why"), false);
    assert.deepEqual(errors.map(isFailure("Why\n")), [true]);
  });

  if (!method) continue;
  Deno.test(`expect.${method}`, async () => {
    const opposite = method.startsWith("not.") ? method.slice(4) : `not.${method}`;
    await fluently(method, passing);
    await assert.rejects(async () => await fluently(method, failing, "Why"), isFailure("Why\n"));
    await fluently(opposite, failing);
    await assert.rejects(async () => await fluently(opposite, passing), {
      name: "AssertionError",
      message: /^Expected /,
    });
  });
}

Deno.test("the rows above cover the table", () => {
  assert.deepEqual([...Object.keys(ROWS), "fail"], Object.keys(CHECKS));
});

Deno.test("fail fails with its message alone", () => {
  assert.equal(failure(() => must.fail("Unreachable")).message, "Unreachable");
  const messages: string[] = [];
  assert.equal(asserter((error) => messages.push(error.message)).fail(() => "Late"), false);
  assert.deepEqual(messages, ["Late"]);
});

Deno.test("must returns what it narrowed", async () => {
  assert.equal(must.notNil(0), 0);
  assert.equal(must.instanceOf(boom, Error), boom);
  assert.equal(must.errorAs(wrapped, RangeError), boom);
  assert.equal(must.throws(raise), boom);
  assert.equal(must.notThrows(() => 1), 1);
  assert.equal(await must.rejects(Promise.reject(boom), RangeError), boom);
  assert.equal(await must.resolves(Promise.resolve(2)), 2);
  assert.equal(await must.within(5000, () => Promise.resolve(3)), 3);
});

Deno.test("an error carries actual and expected without listing them", () => {
  const [actual, expected] = [[1], [2]];
  const error = failure(() => must.equal(actual, expected));
  assert.equal(error.actual, actual);
  assert.equal(error.expected, expected);
  assert.deepEqual(Object.keys(error), []);
  assert.equal(failure(() => must.notThrows(raise)).cause, boom);
});

Deno.test("async checks, and no others, go through track", async () => {
  const calls: string[] = [];
  const track = <T>(call: string, promise: Promise<T>) => (calls.push(call), promise);
  const { equal, rejects, oneOf } = createMust(track);
  equal(1, 1);
  oneOf([1], () => true);
  await rejects(Promise.reject(boom));
  await oneOf([1], () => Promise.resolve(true));
  await createShould(() => {}, track).notWithin(1, never);
  await createExpect(track)(Promise.resolve()).not.toReject();
  assert.deepEqual(calls, [
    "must.rejects",
    "must.oneOf",
    "should.notWithin",
    "expect.not.toReject",
  ]);
});

Deno.test("a message that throws does not hide the failure", () => {
  assert.match(
    failure(() => must.true(false, raise)).message,
    /threw RangeError.*\nExpected false/,
  );
});

Deno.test("stray and missing arguments are refused, even when the check holds", async () => {
  await refused(() => must.ok(1, untyped(2)), /^must\.ok: the message must be a string/);
  await refused(() => untyped(must).equal(undefined), /too few/);
  await refused(() => untyped(expect(undefined)).toBe(), /too few/);
  await refused(() => untyped(expect(1)).toBeTruthy("a message"), /too many/);
});
