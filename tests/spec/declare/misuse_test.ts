import { contract, type Spec, spec, type TestCase, variable } from "../../../mod.ts";
import { declare, sandbox } from "../../support/sandbox.ts";

const noop = () => {};
const anything = <T = never>(value: unknown) => value as T;

function refusal(t: TestCase, define: (s: Spec) => void, options = {}) {
  const error = t.must.throws(() => declare(define, options));
  return t.must.instanceOf(error, TypeError).message;
}

spec("misuse", (s) => {
  s.when("something is declared after the scope's first child", (s) => {
    const helper = variable("helper", () => 1);
    s.table<(s: Spec) => unknown>({
      "s.let": (s) => s.let(noop),
      "s.letValue": (s) => s.letValue(1),
      "s.shared": (s) => s.shared(noop),
      "s.before": (s) => s.before(noop),
      "s.after": (s) => s.after(noop),
      "s.around": (s) => s.around(() => noop),
      "s.wrap": (s) => s.wrap(noop),
      "s.beforeAll": (s) => s.beforeAll(noop),
      "s.afterAll": (s) => s.afterAll(noop),
      "s.parallel": (s) => s.parallel(),
      "s.noSideEffect": (s) => s.noSideEffect(),
      "s.sequential": (s) => s.sequential(),
      "s.hasSideEffect": (s) => s.hasSideEffect(),
      "s.tag": (s) => s.tag("a"),
      "s.skip": (s) => s.skip(),
      "s.only": (s) => s.only(),
      let: (s) => helper.let(s, () => 2),
      letValue: (s) => helper.letValue(s, 2),
      eager: (s) => helper.eager(s),
    }, (t, late) => {
      const message = refusal(t, (s) => {
        s.test("first", noop);
        late(s);
      });
      t.must.startsWith(message, `${t.name}() (`);
      t.must.matches(
        message,
        /misuse_test\.ts:\d+\) comes after "first".* Move it above that test/,
      );
    });
  });

  s.when("a call cannot mean what it says", (s) => {
    s.table<[(s: Spec) => unknown, string]>({
      "an async define": [(s) => s.describe("a", async () => {}), "async define function"],
      "a define that returns a promise": [
        (s) => s.describe("a", () => Promise.resolve()),
        "Make it synchronous",
      ],
      "the outer s": [(s) => s.describe("a", () => s.test("b", noop)), `uses the "s" of "sandbox"`],
      "an unknown option": [
        (s) => s.test("a", anything({ timout: 1 }), noop),
        `has no option "timout". It takes timeout, retry, runs`,
      ],
      "an option of spec": [
        (s) => s.describe("a", anything({ seed: 1 }), noop),
        "Give it to spec()",
      ],
      "options last": [
        (s) => s.test("a", anything(noop), anything({ retry: 1 })),
        "needs a function",
      ],
      "a negative timeout": [
        (s) => s.test("a", { timeout: -1 }, noop),
        "or 0 for none, but got -1",
      ],
      "a fractional retry": [(s) => s.test("a", { retry: 0.5 }, noop), "a whole number from 0"],
      "no runs": [(s) => s.test("a", { runs: 0 }, noop), "a whole number from 1"],
      "a limit of 0": [(s) => s.parallel({ limit: 0 }), `needs "limit" to be a whole number`],
      "a tag with a comma": [(s) => s.tag("a,b"), "no comma"],
      "no name": [(s) => s.test(anything(undefined), noop), "a string as its name"],
      "no body": [(s) => s.test("a", anything(undefined)), "use s.todo"],
      "a generator": [(s) => s.test("a", function* () {}), "would never run"],
      "a done callback": [
        (s) => s.test("a", anything((_t: unknown, _done: unknown) => {})),
        "return a promise instead",
      ],
      "an empty table": [(s) => s.table([], noop), "got no rows"],
      "a Map as a table": [
        (s) => s.table(anything(new Map([[1, 2]])), noop),
        "an array or a record",
      ],
      "a value to let": [(s) => s.let("a", anything(1)), "needs a function"],
      "a value for a name to letValue": [(s) => s.letValue(anything(1), 1), "name"],
      "an instance to letValue": [(s) => s.letValue({ a: [new URL("a:b")] }), "instance of URL"],
      "no scope to let": [() => variable("a").let(anything({}), noop), `needs the scope "s"`],
      "no contract": [(s) => s.fulfils(anything({}), noop), "made by contract()"],
      "a spec in a spec": [() => spec("inner", noop), "Declare specs at the top"],
    }, (t, [define, advice]) => {
      const message = refusal(t, define);
      t.must.contains(message, advice);
      t.must.matches(message, /^[\w.]+\(\) \(.*misuse_test\.ts:\d+\) /);
    });
  });

  s.it("refuses bad options of a spec", (t) => {
    t.must.contains(refusal(t, noop, { layout: "wide" }), "one of nested, flat, compact");
    t.must.contains(refusal(t, noop, { seed: 0.5 }), "a safe integer");
    t.must.contains(refusal(t, noop, { deno: { only: true } }), "It takes permissions");
    t.must.contains(refusal(t, noop, { reporters: [noop] }), "start, result or end");
  });

  s.it("allows 100 nested scopes and no more", (t) => {
    const nest = (s: Spec, depth: number) =>
      depth > 0 ? s.describe("in", (s): void => nest(s, depth - 1)) : s.test("leaf", noop);
    t.must.length(declare((s) => nest(s, 100)).plan.tests, 1);
    t.must.contains(refusal(t, (s) => nest(s, 101)), "more than 100 deep");
    const endless = contract<number>("endless", (s): void => s.fulfils(endless, () => 1));
    t.must.contains(refusal(t, (s) => s.fulfils(endless, () => 1)), "a contract that calls itself");
  });

  s.it("refuses to await s", async (t) => {
    const error = await t.must.rejects(async () => await anything<Promise<void>>(s));
    t.must.errorContains(error, `Do not await "s"`);
  });

  s.it("refuses to declare while a test runs", async (t) => {
    const { messages } = await sandbox((s) => {
      const count = s.letValue(1);
      s.test("a test", () => s.test("inner", noop));
      s.test("an override", () => count.letValue(s, 2));
    });
    t.must.length(messages, 2);
    for (const message of messages) t.must.contains(String(message), "Nothing can be declared");
  });

  s.it("refuses get without a t", (t) => {
    const error = t.must.throws(() => variable("user", noop).get(anything(undefined)));
    t.must.errorContains(error, `The variable "user" (`);
    t.must.errorContains(error, "needs the running test in get(t), but got undefined");
  });

  s.it("refuses what defer and use cannot clean up", (t) => {
    t.must.errorContains(t.must.throws(() => t.defer(anything(undefined))), "without calling it");
    t.must.errorContains(t.must.throws(() => t.use(anything({}))), "use defer(");
    t.must.errorContains(t.must.throws(() => t.use(anything(Promise.resolve()))), "Await it first");
  });
});
