import { spec, type TestCase } from "../../../mod.ts";
import { declare, sandbox } from "../../support/sandbox.ts";
import { search } from "./support.ts";

const pair = (t: TestCase) => [t.random.intN(1e9), t.random.intN(1e9)];

function buggy(t: TestCase) {
  const [a, b] = pair(t);
  t.log(a, b);
  t.must.false(a === b && a > 6);
}

spec("a stored case", (s) => {
  const found = s.shared(() => search(buggy, { explore: 200 }));
  const token = s.let("token", async (t) => (await found.get(t)).token);

  s.it("is in the replay line, which runs it and nothing else", async (t) => {
    const { replay, token } = await found.get(t);
    let runs = 0;
    const again = await search((t) => (runs++, buggy(t)), { explore: 200, settings: replay });
    t.must.equal([replay.TESTCASE_CASE, again.log, runs], [token, ["7 7"], 1]);
    t.must.equal(again.replay, replay);
  });

  s.it("survives another name and another seed", async (t) => {
    const cases = [await token.get(t)];
    const { results, report } = await sandbox((s) => s.test("new", { cases }, buggy), { seed: 9 });
    t.must.equal(results[0].log, ["7 7"]);
    t.must.contains(report, `TESTCASE_CASE=${cases[0]}`);
  });

  s.it("runs before the test's own runs, once the bug is mended", async (t) => {
    const drawn: number[][] = [];
    const options = { cases: [await token.get(t)], explore: 3 };
    const { status, printed } = await search((t) => void drawn.push(pair(t)), options);
    t.must.equal([status, drawn[0], drawn.length, printed], ["passed", [7, 7], 4, []]);
  });

  s.it("does not hide a failure of the runs that follow", async (t) => {
    const options = { cases: [await token.get(t)], explore: 3 };
    t.must.equal((await search((t) => t.must.equal(pair(t), [7, 7]), options)).status, "failed");
  });

  s.describe("fails a test that it no longer fits", (s) => {
    s.table({
      "fewer values": (t: TestCase) => t.random.intN(1e9),
      "other ranges": (t: TestCase) => [t.random.intN(1e9), t.random.intN(5)],
      "drops it": (t: TestCase) => t.assume(pair(t)[0] > 7),
    }, async (t, body) => {
      const cases = [await token.get(t)];
      for (const options of [{ cases }, { cases, failing: true }]) {
        const { status, report } = await search((t) => void body(t), options);
        t.must.equal(status, "failed");
        t.must.matches(report, new RegExp(`no longer fits the stored case.*${t.name}`));
      }
    });
  });

  s.it("says so when the test draws more than it holds", async (t) => {
    const cases = [await token.get(t)];
    const { printed } = await search((t) => void [pair(t), pair(t)], { cases });
    t.must.matches(printed.join(), /Drew more values than the stored case/);
  });

  s.it("is refused before any test runs if it is damaged or newer", async (t) => {
    const good = await token.get(t);
    for (const [bad, why] of [[good.slice(0, -1), "is damaged"], [`c3${good.slice(2)}`, "newer"]]) {
      t.must.throws(() => declare((s) => s.test("it", { cases: [bad] }, buggy)), why);
      t.must.throws(() => declare(() => {}, { settings: { TESTCASE_CASE: bad } }), why);
    }
  });

  s.it("gives way to the seed when it is too large for a command line", async (t) => {
    const large = (t: TestCase) => {
      const bytes = t.random.bytes(4000);
      t.log(bytes.reduce((a, b) => a + b, 0));
      t.must.less(bytes.filter(Boolean).length, 3000);
    };
    const first = await search(large, {
      settings: { TESTCASE_EXPLORE: "9", TESTCASE_SHRINKS: "5" },
    });
    t.must.contains(first.report, "too large for a case token");
    t.must.notContains(first.report, "TESTCASE_CASE");
    const again = await search(large, { settings: first.replay });
    t.must.equal([again.status, again.log], ["failed", first.log]);
  });
});
