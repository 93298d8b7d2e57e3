import { spec, type TestCase } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { search } from "./support.ts";

const ADVICE = "Write t.must.true(condition) instead.";

spec("a body that returns false", (s) => {
  const plain = (t: TestCase) => (t.faults.point("a"), t.random.int() < 0);

  s.describe("and runs no check", (s) => {
    s.table(
      {
        "passes with one notice under explore": [{ explore: 20 }, "passed", 1],
        "passes with one notice under runs": [{ runs: 20 }, "passed", 1],
        "passes in silence without a search": [{}, "passed", 0],
        "fails under strict": [{ strict: true }, "failed", 0],
        "fails under strict and explore": [{ strict: true, explore: 20 }, "failed", 0],
        "fails under faults": [{ faults: true }, "failed", 0],
        "fails under races": [{ races: true }, "failed", 0],
        "is no known bug": [{ faults: true, failing: true }, "failed", 0],
      } as const,
      async (t, [options, expected, notices]) => {
        for (const body of [plain, (t: TestCase) => Promise.resolve(plain(t))]) {
          const { status, report, printed } = await search(body, options);
          t.must.equal([status, report.includes(ADVICE)], [expected, expected === "failed"]);
          t.must.length(
            printed.filter((text) => !/Shrinking/.test(text) && text.includes(ADVICE)),
            notices,
          );
        }
      },
    );
  });

  s.it("is not excused by the check of a hook", async (t) => {
    const { report } = await sandbox((s) => {
      s.before((t) => t.must.true(true));
      s.it("it", plain);
    }, { strict: true });
    t.must.contains(report, ADVICE);
  });

  s.it("passes after a check, and under strict if another run has one", async (t) => {
    const options = { strict: true, explore: 20 };
    const checked = await search((t) => (t.must.true(true), false), options);
    t.must.equal([checked.status, checked.printed], ["passed", []]);
    t.must.equal(
      (await search((t) => t.random.bool() && t.must.true(true), options)).status,
      "passed",
    );
  });
});

spec("t.sometimes", (s) => {
  const body = (t: TestCase) => {
    const number = t.random.intBetween(1, 9);
    t.sometimes("positive", number > 0);
    t.sometimes("negative", number < 0);
  };

  s.it("fails a search in which a condition never held, with each label's share", async (t) => {
    const { report } = await search(body, { explore: 40, failing: true });
    t.must.matches(report, /never held for "negative"/);
    t.must.matches(report, /"positive": 40 of 40 \(100%\)\n +"negative": 0 of 40 \(0%\)/);
  });

  s.it("passes if each held once, in any call of any run", async (t) => {
    let runs = 0;
    const { status } = await search((t) => {
      t.sometimes("the seventh", ++runs === 7);
      t.sometimes("the seventh", false);
    }, { runs: 10 });
    t.must.equal(status, "passed");
  });

  s.it("is ignored without a search, and in the replay of a case", async (t) => {
    const { replay } = await search((t) => (body(t), t.fail("once")), { explore: 5 });
    t.must.equal((await search(body)).status, "passed");
    t.must.equal((await search(body, { explore: 5, settings: replay })).status, "passed");
  });

  s.it("refuses a missing label, a function and a promise", (t) => {
    t.must.throws(
      () => Reflect.apply(t.sometimes, t, [true]),
      /takes a label and then a condition/,
    );
    t.must.throws(() => t.sometimes("a", () => true), /needs the condition itself/);
    t.must.throws(() => t.sometimes("a", Promise.resolve()), /needs the condition itself/);
  });
});

spec("TESTCASE_EXPLORE with a time", (s) => {
  const settings = { TESTCASE_EXPLORE: "0.2s" };

  s.it("lets each test that explores go on, and leaves the others alone", async (t) => {
    const runs = { explore: 0, runs: 0, plain: 0 };
    await sandbox((s) => {
      s.it("explore", { explore: 2 }, () => void runs.explore++);
      s.it("runs", { runs: 2 }, () => void runs.runs++);
      s.it("plain", () => void runs.plain++);
    }, { settings });
    t.must.equal([runs.explore > 2, runs.runs, runs.plain], [true, 2, 1]);
  });

  s.it("gives a replay line that does not depend on the time", async (t) => {
    let runs = 0;
    const { replay, found } = await search((t) => t.must.less(++runs, 4), { explore: 2, settings });
    t.must.equal([replay.TESTCASE_EXPLORE, found], [
      "4",
      "Failed in run 4, with no random values to shrink.",
    ]);
  });

  s.it("is refused in another unit", async (t) => {
    await t.must.rejects(search(() => {}, { settings: { TESTCASE_EXPLORE: "2h" } }), /30s or 5m/);
  });
});
