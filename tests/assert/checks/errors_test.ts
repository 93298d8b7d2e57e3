import assert from "node:assert/strict";
import { match, must } from "../../../assert/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { failure, messageOf } from "../support.ts";

const soldOut = () => Object.assign(new RangeError("sold out"), { code: 409 });
const order = () => {
  throw soldOut();
};

spec("errors", (s) => {
  s.describe("the expected error can be", (s) => {
    s.table({
      "part of its message": ["sold", "bought"],
      "a pattern": [/^sold/g, /^out/],
      "an equal error": [soldOut(), new RangeError("sold out")],
      "some fields": [{ code: 409, name: "RangeError" }, { code: 500 }],
      "a matcher": [match.any(RangeError), match.any(TypeError)],
    }, async (_, [right, wrong]) => {
      must.throws(order, right);
      await must.rejects(Promise.reject(soldOut()), right);
      assert.deepEqual(failure(() => must.throws(order, wrong)).cause, soldOut());
      await assert.rejects(must.rejects(Promise.reject(soldOut()), wrong), /but it rejected with/);
    });
  });

  s.test("another class fails, and shows what was thrown", () => {
    assert.equal(
      messageOf(() => must.throws(order, TypeError)),
      'Expected the function to throw TypeError, but it threw RangeError("sold out") { code: 409 }.',
    );
  });

  s.test("undefined can be thrown", async () => {
    failure(() =>
      must.notThrows(() => {
        throw undefined;
      })
    );
    await must.rejects(Promise.reject());
  });

  s.test("a chain of causes may loop", () => {
    const error = new Error("a");
    error.cause = new AggregateError([error, "plain text"]);
    must.errorContains(error, "plain");
    failure(() => must.errorAs(error, TypeError));
  });
});
