import { Random } from "../../fixtures/mod.ts";
import { spec } from "../../spec/mod.ts";
import { FakeSuite, idOf, needs, type Rule } from "./fake_suite.ts";

const always: Rule = () => true;

spec("bisect's search", { seed: 1, timeout: 60_000 }, (s) => {
  s.describe("finds one culprit among 1,000 tests in at most 25 runs, wherever it is", (s) => {
    const layouts = {
      "in one file": { victim: 999, fileOf: () => "a" },
      "in many files, some of it after the victim": {
        victim: 750,
        fileOf: (number: number) => String(Math.floor(number / 100)),
      },
    };
    s.table(layouts, async (t, { victim, fileOf }) => {
      for (let culprit = 0; culprit < 1000; culprit++) {
        if (culprit === victim) continue;
        const suite = Object.assign(new FakeSuite(1000, { [victim]: needs(culprit) }), { fileOf });
        t.must.equal(await suite.bisect(), { kind: "culprits", victim, culprits: [culprit] });
        t.must.lessOrEqual(suite.runs.length, 25);
        t.must.containsExactly(suite.runs.at(-1)!, [culprit, victim], "the last run confirms it");
      }
    });
  });

  s.it("finds culprits that only fail it together", { runs: 100 }, async (t) => {
    const earlier = Array.from({ length: 199 }, (_, number) => number);
    const culprits = t.random.sample(earlier, t.random.intBetween(2, 4)).sort((a, b) => a - b);
    const suite = new FakeSuite(200, { 199: needs(...culprits) });

    t.must.equal((await suite.bisect()).culprits, culprits);
    t.must.lessOrEqual(suite.runs.length, 10 + 11 * culprits.length);
  });

  s.it("names tests of which none can be dropped, under any rule", { runs: 300 }, async (t) => {
    const verdicts = new Map([["8", false], ["0,1,2,3,4,5,6,7,8", true]]);
    const rule: Rule = (running) => {
      const key = String([...running]);
      if (!verdicts.has(key)) verdicts.set(key, t.random.bool());
      return verdicts.get(key)!;
    };
    const fails = (others: number[]) => rule(new Set([...others, 8]));

    const culprits = t.must.notNil((await new FakeSuite(9, { 8: rule }).bisect()).culprits);

    t.must.true(fails(culprits));
    for (const spare of culprits) t.must.false(fails(culprits.filter((each) => each !== spare)));
  });

  s.it("needs no binary search for each of many tests that leak a little", async (t) => {
    const suite = new FakeSuite(1000, { 999: (running) => running.size > 100 });
    t.must.length(t.must.notNil((await suite.bisect()).culprits), 100);
    t.must.less(suite.runs.length, 450);
  });

  s.when("several tests fail", (s) => {
    const suite = s.let(() => new FakeSuite(20, { 5: always, 10: needs(2), 15: needs(7) }));

    s.then("it takes the first that passes alone", async (t) => {
      t.must.equal(await suite.get(t).bisect(), { kind: "culprits", victim: 10, culprits: [2] });
    });

    s.then("it takes the one that the user names", async (t) => {
      t.must.equal((await suite.get(t).bisect({ id: idOf(15) })).culprits, [7]);
      t.must.equal(await suite.get(t).bisect({ id: idOf(5) }), { kind: "fails alone", victim: 5 });
      t.must.equal(await suite.get(t).bisect({ id: idOf(6) }), { kind: "nothing fails" });
    });

    s.then("it refuses an id that no test has", async (t) => {
      const error = await t.must.rejects(() => suite.get(t).bisect({ id: idOf(20) }));
      t.must.errorContains(error, "No test with the id 00000014 ran");
    });
  });

  s.it("stops after one run if nothing fails", async (t) => {
    const suite = new FakeSuite(20, {});
    t.must.equal(await suite.bisect(), { kind: "nothing fails" });
    t.must.length(suite.runs, 1);
  });

  s.when("a test fails by chance", (s) => {
    s.it("says so if it never fails again", async (t) => {
      const suite: FakeSuite = new FakeSuite(20, { 10: () => suite.runs.length === 1 });
      t.must.equal(await suite.bisect(), { kind: "comes and goes", victim: 10 });
    });

    s.it("gives up soon if it stops failing during the search", async (t) => {
      const suite: FakeSuite = new FakeSuite(1000, {
        999: () => [1, 3].includes(suite.runs.length),
      });
      t.must.equal((await suite.bisect()).kind, "comes and goes");
      t.must.lessOrEqual(suite.runs.length, 25);
    });

    s.table({ rarely: 0.2, "half of the time": 0.5 }, async (t, chance) => {
      const kinds = [];
      for (let seed = 0; seed < 500; seed++) {
        const random = new Random(seed);
        const rule = () => suite.runs.length === 1 || random.float() < chance;
        const suite: FakeSuite = new FakeSuite(50, { 49: rule });
        kinds.push((await suite.bisect()).kind);
      }
      t.must.lessOrEqual(kinds.filter((kind) => kind === "culprits").length, 2);
      t.must.greaterOrEqual(kinds.filter((kind) => kind === "comes and goes").length, 490);
    });
  });

  s.when("there are more tests than a command can name", (s) => {
    s.then("it finds a culprit piece by piece", { runs: 50 }, async (t) => {
      const culprit = t.random.intN(99);
      const suite = new FakeSuite(100, { 99: needs(culprit) });

      t.must.equal((await suite.bisect({ mostIds: 30 })).culprits, [culprit]);
      for (const run of suite.runs.slice(1)) t.must.lessOrEqual(run.length, 31);
    });

    s.then("it admits that it cannot find two that lie far apart", async (t) => {
      const suite = new FakeSuite(100, { 99: needs(1, 98) });
      const error = await t.must.rejects(() => suite.bisect({ mostIds: 30 }));
      t.must.errorContains(error, "Give a command that runs fewer files");
    });
  });
});
