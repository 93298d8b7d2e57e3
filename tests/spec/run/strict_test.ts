import { expect, match, must, type Spec, spec, type TestCase, Waiter } from "../../../mod.ts";
import { raise, tick } from "../../support/async.ts";
import { sandbox, type SandboxOptions } from "../../support/sandbox.ts";

type Body = (t: TestCase) => unknown;

const run = (body: Body, options?: SandboxOptions) => sandbox((s) => s.it("it", body), options);

function swallow(block: () => unknown) {
  try {
    block();
  } catch { /* That is the fault. */ }
}

const boom = () => raise("sold out");

spec("strict", (s) => {
  s.describe("fails, and without it there is one notice for the place", (s) => {
    const twice = (body: Body) => (s: Spec) => s.table([1, 2], body);
    s.table<[(s: Spec) => void, string]>({
      "a caught t.must": [twice((t) => swallow(() => t.must.equal(1, 2))), "caught"],
      "a caught t.expect": [twice((t) => swallow(() => t.expect(1).toEqual(2))), "caught"],
      "a caught async check": [twice((t) => t.must.rejects(tick()).catch(() => {})), "caught"],
      "one caught in the try that passes": [
        twice((t) => t.eventually((t) => swallow(() => t.must.true(false)))),
        "caught",
      ],
      "a label of throws": [twice((t) => t.must.throws(boom, Error, "in stock")), "as a label"],
      "a label of an imported rejects": [
        twice(() => must.rejects(tick().then(boom), Error, "in stock")),
        "as a label",
      ],
      "a before hook that returns a function": [(s) => {
        s.before(() => tick().then(() => () => {}));
        twice((t) => t.must.true(true))(s);
      }, "s.around"],
    }, async (t, [define, words]) => {
      const [strict, lax] = [await sandbox(define, { strict: true }), await sandbox(define)];
      t.must.equal(strict.statuses, { 0: "failed", 1: "failed" });
      t.must.contains(strict.report, words);
      t.must.equal(lax.statuses, { 0: "passed", 1: "passed" });
      t.must.length(lax.printed, 1);
      t.must.matches(
        lax.printed[0],
        new RegExp(`^Notice \\(.*strict_test.ts:\\d+\\): .*${words}.*$`),
      );
    });
  });

  s.describe("lets pass", (s) => {
    s.table<Body>({
      "a failure under throws": (t) => t.must.throws(() => t.must.true(false)),
      "a wrapped one under rejects": (t) =>
        t.must.rejects(
          t.must.rejects(tick()).catch((cause) => Promise.reject(new Error("", { cause }))),
        ),
      "one under oneOf": (t) => t.must.oneOf([1, 2], (each) => void t.must.equal(each, 2)),
      "one under anyOf": (t) =>
        t.must.anyOf((any) => (any.test(() => t.must.true(false)), any.test(() => true))),
      "those of a wait, by any t": async (t) => {
        let tries = 0;
        await t.eventually(() => t.must.greater(++tries, 2));
        await t.eventually((t) => t.must.greater(++tries, 5));
        await t.eventually((t) => (swallow(() => t.must.greater(++tries, 8)), tries > 8));
        await new Waiter({ waitTimeout: 1000 }).assert(() => t.must.greater(++tries, 12));
      },
      "a label that is in the message": (t) => t.must.throws(boom, Error, "sold"),
      "match.error": (t) => t.must.throws(boom, match.error(Error, "sold"), "a label"),
      "an imported check alone": () => tick().then(() => must.true(true)),
      "a wait alone": () => new Waiter().assert(() => true),
    }, async (t, body) => {
      const { report, printed } = await run(body, { strict: true });
      t.must.equal([report, printed], ["", []]);
    });
  });

  s.it("fails a test without a check, also beside one that has an imported one", async (t) => {
    const { statuses, report } = await sandbox((s) => {
      s.parallel();
      s.it("idles", () => tick(5));
      s.it("checks", () => tick().then(() => must.true(true)));
      s.it("skips", (t) => t.skip());
      s.it("opts out", { strict: false }, () => {});
      s.it("checks in some runs", { runs: 30 }, (t) => t.random.bool() && t.must.true(true));
    }, { strict: true });
    t.must.equal(Object.keys(statuses).filter((name) => statuses[name] === "failed"), ["idles"]);
    t.must.contains(report, "ran no check");
  });

  s.it("is a setting too, which the replay line keeps", async (t) => {
    const { report } = await run(() => {}, { settings: { TESTCASE_STRICT: "1" } });
    t.must.contains(report, "TESTCASE_STRICT=true");
    t.must.false(
      (await run(() => {}, { strict: true, settings: { TESTCASE_STRICT: "0" } })).failed,
    );
  });
});

spec("what checks nothing fails without strict", (s) => {
  function* generator() {}

  s.table<[Body, string]>({
    "t.expect alone": [(t) => void t.expect(false), "has no check after it"],
    "an imported expect alone": [() => void expect(false).not, "has no check after it"],
    "a check that is not called": [(t) => void t.expect(false).toBeTrue, "has no check after it"],
    "t.expect alone in a wait": [(t) => t.eventually((t) => t.expect(false)), "has no check"],
    "t.expect alone in a cleanup": [(t) => t.defer(t.expect, false), "has no check"],
    "a generator for t.eventually": [(t) => t.eventually(generator), "generator"],
    "a generator for a Waiter": [() => new Waiter().consistently(generator.bind(0)), "generator"],
    "a generator for t.defer": [(t) => t.defer(async function* () {}), "generator"],
    "a generator for t.onFail": [(t) => t.onFail(generator), "generator"],
    "a caught t.fail in a wait": [
      (t) => t.eventually((t) => swallow(() => t.fail("no " + "tea")), { waitTimeout: 20 }),
      "no tea",
    ],
  }, async (t, [body, words]) => t.must.contains((await run(body)).report, words));

  s.it("but not an expect whose argument threw in an earlier try", async (t) => {
    let tries = 0;
    const next = () => ++tries < 3 ? raise("not yet") : 1;
    t.must.false((await run((t) => t.eventually(() => t.expect(1).toEqual(next())))).failed);
  });

  s.it("and an empty reason skips nothing", async (t) => {
    const { statuses } = await sandbox((s) => {
      s.it("runs", { skip: "" }, () => {});
      s.describe("asked for", (s) => (s.skip(""), s.it("skips", () => {})));
    });
    t.must.equal(statuses, { runs: "passed", skips: "skipped" });
  });
});
