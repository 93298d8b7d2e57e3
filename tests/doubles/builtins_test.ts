// The judge here is node:assert, which keeps its own copies of the built-ins.

import assert from "node:assert/strict";
import { match, must, softly, spec, spy, stub, type TestCase, virtualClock } from "../../mod.ts";
import { untyped } from "../assert/support.ts";
import { sandbox } from "../support/sandbox.ts";

const { getPrototypeOf, getOwnPropertyDescriptor } = Object;

// deno-fmt-ignore
const CLASSES = [
  "Date", "String", "RegExp", "Number", "Boolean", "BigInt", "Symbol", "Error", "TypeError", "RangeError",
  "TextDecoder", "TextEncoder", "URL", "URLSearchParams", "Headers", "Uint8Array", "Float64Array",
  "ArrayBuffer", "DataView", "AbortController", "Iterator", "Proxy",
];
const TypedArray = getPrototypeOf(Uint8Array);

/** Each object of built-ins, with all its keys that can be stubbed. */
const GROUPS: Record<string, [object, PropertyKey[]]> = Object.fromEntries([
  ["the globals", [globalThis, [...CLASSES, "JSON", "Math", "parseInt", "encodeURIComponent"]]],
  ...Object.entries({
    ...Object.fromEntries(
      CLASSES.slice(0, -1).flatMap((name) => [
        [name, untyped(globalThis)[name]],
        [`${name}.prototype`, untyped(globalThis)[name].prototype],
      ]),
    ),
    JSON,
    Math,
    TypedArray,
    "TypedArray.prototype": TypedArray.prototype,
    "array iterators": getPrototypeOf([].values()),
    "generators": getPrototypeOf(function* () {}).prototype,
  }).map(([name, object]) => [name, [object, functionsOf(object as object)]]),
].filter(([, [, keys]]) => keys.length > 0));

function functionsOf(object: object) {
  return Reflect.ownKeys(object).filter((key) => {
    const { value, get, configurable } = getOwnPropertyDescriptor(object, key)!;
    return configurable && (typeof value === "function" || get) && key !== "prepareStackTrace";
  });
}

/** Pairs that differ, made before anything is stubbed. */
const PAIRS = [
  [new Date(0), new Date(1)],
  [/a/g, /b/g],
  ["tea\nmilk", "tea\ncoffee"],
  [Object(1), Object(2)],
  [new URL("app://a/b"), new URL("app://a/c")],
  [new Headers({ a: "1" }), new Headers({ a: "2" })],
  [Uint8Array.of(1, 2), Uint8Array.of(1, 3)],
  [Float64Array.of(1.5).buffer, Float64Array.of(2.5).buffer],
  [new Set([{ a: 1.5 }, { a: "x" }]), new Set([{ a: 1.5 }, { a: "y" }])],
  [new TypeError("a"), new TypeError("b")],
  [{ id: 1n }, { id: 2n }],
];
const Text = String;
const [PATTERN, BYTES, ERROR] = [/^t/, new TextEncoder().encode('{"a":1}'), new RangeError("out")];

/** Every check of `t.should` fails, and every check of `t.must` passes. Uses no built-in itself. */
async function checkEverything(t: TestCase) {
  const should = untyped(t.should);
  for (let at = 0; at < PAIRS.length; at++) {
    should.equal(PAIRS[at][0], PAIRS[at][1]);
    t.must.notEqual(PAIRS[at][0], PAIRS[at][1]);
  }
  should.matches("milk", PATTERN);
  should.notMatches("tea", PATTERN);
  should.startsWith("milk", "t");
  should.contains("milk", "t");
  should.contains(BYTES, 0);
  should.equalFold("a", "b");
  should.equalJson(BYTES, '{"a":2.5}');
  should.equalLoose(BYTES, "tea");
  should.closeTo(1, 2, 0.5);
  should.less(PAIRS[0][1], PAIRS[0][0]);
  should.that("{}", match.json({ a: match.closeTo(1, 0.1) }));
  t.must.equal(["tea", 1], [match.any(Text), match.any()]);
  t.must.equalJson(BYTES, { a: 1 });
  t.expect({ a: [{ b: 1 }] }).toHaveProperty("a[0].b", 1);
  const send = spy(t, function send(_: unknown) {});
  send(PAIRS);
  should.calledWith(send, [1]);
  await should.rejects(Promise.reject(ERROR), "in");
  await t.eventually(() => softly((should) => should.true(true)));
  t.log(PAIRS, t.random.intBetween(0, 1000));
}

async function reportWith(stubAll: (t: TestCase) => void) {
  const { report } = await sandbox((s) =>
    s.it("checks", async (t) => {
      stubAll(t);
      await checkEverything(t);
    })
  );
  return report;
}

spec("a stub of a built-in", { timeout: 60_000 }, (s) => {
  s.describe("changes no verdict and no report, and gets no call", (s) => {
    s.table(GROUPS, async (t, [object, keys]) => {
      const reports = [];
      let calls = 0;
      const standIn = () => void calls++;
      for (const some of [[], keys]) {
        reports.push(
          await reportWith((t) => {
            for (let at = 0; at < some.length; at++) untyped(stub)(t, object, some[at], standIn);
          }),
        );
      }
      assert.equal(reports[1], reports[0]);
      t.must.equal([calls, reports[0].match(/AssertionError:/g)?.length], [0, 24]);
    });
  });

  s.it("is seen by every kind of callback that a check runs", async (t) => {
    const floor = stub(t, Math, "floor", () => 7);
    const isStubbed = () => Math.floor(0) === 7;
    class Price {
      #cents = 1;
      get stubbed() {
        return this.#cents && isStubbed();
      }
    }
    t.must.true(t.must.notThrows(isStubbed));
    t.must.that(1, match.satisfies("stubbed", isStubbed));
    t.must.oneOf([1], isStubbed);
    t.must.contains(new Price(), { stubbed: true });
    t.must.equalJson({ toJSON: isStubbed }, "true");
    t.must.true(await t.must.resolves(async () => await 0 || isStubbed()));
    t.must.throws(() => must.fail(() => `${isStubbed()}`), "true");
    t.must.calledTimes(floor, 7);
  });

  s.it("is seen by the built-ins that the test calls, through a spy too", (t) => {
    stub(t, Date.prototype, "toISOString", () => "then");
    t.must.equal(JSON.stringify(new Date()), '"then"');
    t.must.equal(spy(t, JSON.stringify)(new Date()), '"then"');
  });

  s.it("is seen by a check if it is data, or belongs to one instance", (t) => {
    const url = new URL("app://a/b");
    stub(t, url, "pathname", "/c");
    stub(t, navigator, "language", "nb");
    t.expect(url).toHaveProperty("pathname", "/c");
    t.expect(navigator).toHaveProperty("language", "nb");
  });

  s.it("still names its class in match.any", (t) => {
    t.must.that("tea", match.any(stub(t, globalThis, "String", String)));
  });

  s.it("does not change the order of dates from one instance either", (t) => {
    const late = new Date(2);
    stub(t, late, "getTime", () => 0);
    t.must.greater(late, new Date(1));
  });

  s.when("there is a virtual clock under it", (s) => {
    virtualClock(s, { now: 5 });
    s.then("the test sees both", (t) => {
      const made = stub(t, globalThis, "Date", Date);
      t.must.equal([new Date().getTime(), Date.now()], [5, 5]);
      t.must.calledTimes(made, 1);
    });
  });

  s.it("is refused where it would take the stacks out of reports", (t) => {
    t.must.throws(() => stub(t, Error, "stackTraceLimit", 50), "put the old value back");
  });
});
