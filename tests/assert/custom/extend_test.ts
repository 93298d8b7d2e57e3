import assert from "node:assert/strict";
import { stripVTControlCharacters } from "node:util";
import sinon from "sinon";
import { expect as plain, match, must, softly, spec, spy } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { failure, lines, load, messageOf, refused, untyped } from "../support.ts";

const expect = plain.extend({
  toBeMultipleOf(actual: number, factor: number) {
    const { matcherHint, printReceived } = this.utils;
    const hint = matcherHint("toBeMultipleOf", undefined, "factor", { isNot: this.isNot });
    return { pass: actual % factor === 0, message: () => `${hint}\n${printReceived(actual)}` };
  },
  async toBeStored(actual: string) {
    return { pass: await Promise.resolve(actual === "tea"), message: () => "It is not stored." };
  },
  /** Hands its `this` to the test. */
  toGive(_, answer: (context: typeof this) => unknown) {
    return answer(this) as { pass: boolean };
  },
});

function contextOf(isNot = false) {
  let context;
  (isNot ? expect(1).not : expect(1)).toGive((given) => (context = given, { pass: !isNot }));
  return untyped(context);
}

class Hidden {
  #value: number;
  constructor(value: number) {
    this.#value = value;
  }
  get value() {
    return this.#value;
  }
}

spec("expect.extend", (s) => {
  s.it(
    "adds a check and its negation to every expect, and returns the one it was called on",
    (t) => {
      for (const each of [expect, t.expect as typeof expect]) {
        each(4).toBeMultipleOf(2);
        each(3).not.toBeMultipleOf(2);
        must.throws(() => each(3).toBeMultipleOf(2), "expect(received).toBeMultipleOf(factor)\n3");
        must.same(each.extend({}), each);
      }
      must.equal(
        messageOf(() => expect(4, "Why").not.toBeMultipleOf(2)),
        lines("Why", "expect(received).not.toBeMultipleOf(factor)", "4"),
      );
    },
  );

  s.it("starts the stack of a failure at the check", () => {
    must.matches(failure(() => expect(3).toBeMultipleOf(2)).stack!, /^3\n +at .*extend_test/m);
  });

  s.it("awaits an async matcher", async () => {
    await expect("tea").toBeStored();
    await expect("milk").not.toBeStored();
    await assert.rejects(expect("milk").toBeStored(), /It is not stored/);
  });

  s.it("counts under strict, and fails a test that leaves one uncalled or pending", async (t) => {
    const { statuses, report } = await sandbox((s) => {
      s.it("checks", (t) => untyped(t.expect(4)).toBeMultipleOf(2));
      s.it("imports", () => expect(4).toBeMultipleOf(2));
      s.it("never calls", () => void (must.true(true), expect("tea").toBeStored));
      s.it("never awaits", (t) => {
        untyped(t.expect(1)).toGive(() => new Promise(() => {}));
      });
    }, { strict: true });
    t.must.equal(statuses, {
      "checks": "passed",
      "imports": "passed",
      "never calls": "failed",
      "never awaits": "failed",
    });
    t.must.containsAll(report, ["has no check after it", "t.expect.toGive was still pending"]);
  });

  s.it("is a failure like any other to softly and anyOf", () => {
    must.oneOf([3, 4], (n) => expect(n).toBeMultipleOf(2));
    const both = () => softly((should) => (should.true(false), expect(3).toBeMultipleOf(2)));
    must.contains(messageOf(both), "There were 2 failures");
  });

  s.it("makes matchers for expected values", async (t) => {
    must.equal([4, 3], [expect.toBeMultipleOf(2), untyped(t.expect).not.toBeMultipleOf(2)]);
    must.contains(
      messageOf(() => must.equal({ n: 4 }, { n: expect.not.toBeMultipleOf(2) })),
      "expected: expect.not.toBeMultipleOf(2)",
    );
    await refused(() => must.equal("tea", expect.toBeStored()), /is async/);
  });

  s.it("fails the check and its negation if the matcher throws or rejects", async () => {
    const error = new RangeError("no element");
    for (const start of [expect(1), expect(1).not]) {
      const failed = failure(() => start.toGive(() => assert.fail(error)));
      must.equal([failed.message, failed.cause], ["The matcher toGive threw: no element", error]);
      await assert.rejects(untyped(start.toGive(() => Promise.reject(error))), /no element/);
    }
  });

  s.it("words a failure that has no message, and adds a diff if it has two sides", () => {
    must.equal(
      messageOf(() => expect(1).toGive(() => ({ pass: false }))),
      "Expected 1 to pass toGive.",
    );
    must.equal(
      messageOf(() =>
        expect(1).toGive(() => ({ pass: false, message: "No.", actual: [1], expected: [2] }))
      ),
      lines("No.", "", "- expected  + actual", "  [", "-   [0] 2", "+   [0] 1", "  ]"),
    );
  });

  s.describe("refuses", (s) => {
    const extend = untyped(plain).extend;
    s.table<[() => unknown, RegExp]>({
      "no result": [() => expect(1).not.toGive(() => {}), /result must be \{ pass: boolean/],
      "a pass that is no boolean": [() => expect(1).toGive(() => ({ pass: 1 })), /result must/],
      "a promise under not": [() => expect(Promise.resolve(4)).not.toBeMultipleOf(2), /Await it/],
      "no object": [() => extend(undefined), /an object of matchers/],
      "an import that was not awaited": [() => extend(Promise.resolve({})), /Await it/],
      "a matcher that is no function": [() => extend({ toBeOdd: 1 }), /"toBeOdd" must be a/],
      "a reserved name": [() => extend({ not() {} }), /Choose another name/],
    }, (_, [block, message]) => refused(block, message));
  });

  s.describe("gives a matcher", (s) => {
    s.it("isNot and promise", (t) => {
      t.must.contains(contextOf(), { isNot: false, promise: "" });
      t.must.true(contextOf(true).isNot);
    });

    s.it("Jest's equals, with matchers on either side, testers and strictness", (t) => {
      const { equals, utils } = contextOf();
      const sameParity = (a: unknown, b: unknown) =>
        typeof a === "number" && typeof b === "number" ? (a - b) % 2 === 0 : undefined;
      const answers = (
        a: unknown,
        b: unknown,
        ...rest: unknown[]
      ) => [equals(a, b), equals(a, b, ...rest)];
      t.must.equal(answers({ a: 1, b: undefined }, { a: 1 }, [], true), [true, false]);
      t.must.equal(answers({ a: [1] }, { a: [3] }, [sameParity]), [false, true]);
      t.must.equal(answers({ a: 1, b: 2 }, { a: 1 }, [utils.subsetEquality]), [false, true]);
      t.must.equal(answers(new Set([1]), new Set([2]), [utils.iterableEquality]), [false, false]);
      t.must.equal([equals([match.any()], [1]), equals([1], [match.any()])], [true, true]);
    });

    s.it("an equals under which a negation needs a difference that Jest can see", () => {
      const differ = (a: unknown, b: unknown) =>
        expect(1).not.toGive(({ equals }) => ({ pass: equals(a, b) }));
      differ({ value: 1 }, { value: 2 });
      must.contains(messageOf(() => differ(new Hidden(1), new Hidden(2))), "cannot tell");
      must.contains(messageOf(() => differ("{", match.json(1))), "not valid JSON");
    });

    s.it("the functions of jest-matcher-utils", async (t) => {
      const [{ utils }, jest] = [contextOf(), await load("npm:jest-matcher-utils@30.5.2")];
      const options = { isNot: true, promise: "rejects", secondArgument: "b", comment: "why" };
      const calls: [string, ...unknown[]][] = [
        ["matcherHint", "toBeOdd"],
        ["matcherHint", ".not.toBeOdd", "element", ""],
        ["matcherHint", "toBeOdd", "value", "a", options],
        ["matcherHint", "toBeOdd", "", "", { isDirectExpectCall: true }],
        ["matcherErrorMessage", "hint", "problem", "detail"],
        ["printWithType", "Received", [], () => "[]"],
        ["printWithType", "Received", null, () => "null"],
        ["printDiffOrStringify", 1, 2, "Wanted", "Got"],
        ["stringify", "tea"],
      ];
      for (const [name, ...args] of calls) {
        t.must.equal(utils[name](...args), stripVTControlCharacters(jest[name](...args)));
      }
      t.must.contains(utils.diff({ a: 1 }, { a: 2 }), "a: 2");
      utils.ensureNumbers(1, 2n);
      await refused(() => utils.ensureNumbers(1, "2"), /must be a number/);
    });

    s.it("a spy in the shape of jest.fn, for as long as it runs", (t) => {
      for (const send of [spy(t, (n: number) => n), sinon.spy()]) {
        send(1);
        expect(send).toGive(() => (t.must.equal(untyped(send).mock.calls, [[1]]), { pass: true }));
        t.must.false("mock" in send);
      }
    });
  });
});

/** The compiler is the judge of this, which never runs. */
export function types() {
  expect("tea").toBeStored() satisfies Promise<void>;
  expect.extend({ toBeOdd: (n: number) => ({ pass: n % 2 === 1 }) })(1).not.toBeMultipleOf(2);
  // @ts-expect-error: the factor is a number.
  expect(4).toBeMultipleOf("2");
  // @ts-expect-error: no such matcher.
  expect(4).not.toBeEven();
  // @ts-expect-error: the built-in checks keep their types.
  expect(4).not.toEqual("4");
}
