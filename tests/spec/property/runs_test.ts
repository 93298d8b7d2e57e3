import { factory, type Random, spec, type TestCase } from "../../../mod.ts";
import { raise } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";

const user = factory((random) => ({
  name: random.stringN(random.intBetween(1, 8), "abc"),
  age: random.intBetween(0, 120),
  admin: random.bool(),
  scores: random.array([0, 5], () => random.intN(100)),
}));

const list = (random: Random) => random.array([0, 20], () => random.intBetween(0, 1000));

/** The value in the report of a property test that draws it through a variable. */
async function smallest<T>(
  seed: number,
  draw: (random: Random) => T,
  fails: (value: T) => boolean,
) {
  const { results } = await sandbox((s) => {
    const value = s.let("value", (t) => draw(t.random));
    s.test("it", (t) => (t.log(JSON.stringify(value.get(t))), t.must.false(fails(value.get(t)))));
  }, { seed, runs: 200 });
  return results[0].status === "failed" ? JSON.parse(results[0].log[0]) as T : undefined;
}

const belowThousand = (t: TestCase) => {
  const number = t.random.intBetween(0, 1_000_000);
  t.log(number);
  t.must.less(number, 1000);
};

spec("runs", { timeout: 120_000 }, (s) => {
  s.it("repeat a test with fresh variables and fresh draws", async (t) => {
    const drawn: number[] = [];
    const { results } = await sandbox((s) => {
      s.let((t) => drawn.push(t.random.int())).eager(s);
      s.test("it", { runs: 50 }, () => {});
    });
    t.must.length(drawn, 50);
    t.must.unique(drawn);
    t.must.equal(results.map(({ status }) => status), ["passed"]);
  });

  s.describe("reach the minimum from at least 95 of 100 seeds", (s) => {
    const problem =
      <T>(draw: (random: Random) => T, fails: (value: T) => boolean, minimum: RegExp) =>
      async (seed: number) => minimum.test(JSON.stringify(await smallest(seed, draw, fails)));

    s.table({
      "an integer": problem((r) => r.intBetween(0, 1_000_000), (n) => n >= 1000, /^1000$/),
      "a large element": problem(list, (all) => all.some((n) => n >= 900), /^\[900\]$/),
      "an unsorted list": problem(list, (all) => all.some((n, i) => n < all[i - 1]), /^\[1,0\]$/),
      "three distinct values": problem(
        list,
        (all) => new Set(all).size >= 3,
        /^\[[012],[012],[012]\]$/,
      ),
      "a non-ASCII character": problem(
        (r) => r.awkwardString(),
        (text) => /\P{ASCII}/u.test(text),
        /^"."$/su,
      ),
      "one field of a record": problem(
        (r) => user.build(r),
        ({ age }) => age >= 65,
        /^{"name":"a","age":65,"admin":false,"scores":\[\]}$/,
      ),
    }, async (t, reaches) => {
      let reached = 0;
      for (let seed = 0; seed < 100; seed++) if (await reaches(seed)) reached++;
      t.must.greaterOrEqual(reached, 95);
    });
  });

  s.it("shrink draws made in hooks, with a full teardown for each trial", async (t) => {
    let open = 0;
    let opened = 0;
    const { results } = await sandbox((s) => {
      s.around((t) => (t.must.equal(open++, 0), opened++, t.log(t.random.intN(500)), () => open--));
      s.test("it", { runs: 10 }, belowThousand);
    });
    t.must.equal([open, results[0].log], [0, ["0", "1000"]]);
    t.must.greater(opened, 10);
  });

  s.it("do not slip into a different failure", async (t) => {
    const { results, messages } = await sandbox((s) => {
      s.test("it", { runs: 10 }, (t) => {
        const number = t.random.intBetween(0, 1_000_000);
        if (number < 10) throw new Error("another bug");
        t.log(number);
        throw new Error("the first bug");
      });
    });
    t.must.equal([messages, results[0].log], [["the first bug"], ["10"]]);
  });

  s.it("keep the errors that only the first failing case had", async (t) => {
    const { report } = await sandbox((s) => {
      s.test("it", { runs: 10, retry: 1 }, (t) => {
        const number = t.random.intBetween(0, 1_000_000);
        t.defer(() => number > 2000 && raise("in teardown"));
        t.must.less(number, 1000);
      });
    });
    t.must.matches(report, /Expected 1000 to be[^]*failed first also had:[^]*in teardown/);
    t.must.notContains(report, "Attempt 1");
  });

  s.it("report a failure that does not repeat as such", async (t) => {
    let calls = 0;
    const { report } = await sandbox((s) => {
      s.test("it", { runs: 10 }, (t) => t.random.int() && ++calls === 3 && raise("only once"));
    });
    t.must.matches(report, /Failed in run 3 of 10, but not in the same way[^]*only once/);
    t.must.equal(calls, 4);
  });

  s.it("replay to the same case, also from the setting and when cut short", async (t) => {
    const run = (settings: Record<string, string>) =>
      sandbox((s) => s.test("it", belowThousand), { settings });
    for (const shrinks of ["", "3"]) {
      const first = await run({
        TESTCASE_RUNS: "20",
        TESTCASE_SHRINKS: shrinks,
        TESTCASE_SEED: "9",
      });
      const words = [...first.report.matchAll(/ (TESTCASE_\w+)=(\w+)/g)];
      const again = await run(Object.fromEntries(words.map(([, name, value]) => [name, value])));
      t.must.equal(again.report, first.report);
      t.must.contains(
        first.report,
        shrinks ? "stopped at its limit, after 3 trials" : "the smallest case",
      );
    }
  });

  s.it("go on past a skipped run, and say so", async (t) => {
    const { statuses, printed } = await sandbox((s) => {
      s.test("some", (t) => t.random.bool() && t.skip());
      s.test("all", (t) => t.skip(String(t.random.int())));
    }, { runs: 30 });
    t.must.equal(statuses, { some: "passed", all: "skipped" });
    t.must.matches(printed.join(), /some .*: Skipped \d+ of 30 runs/);
  });
});
