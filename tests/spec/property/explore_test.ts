import { type Random, spec, type TestCase } from "../../../mod.ts";
import { declare, sandbox } from "../../support/sandbox.ts";
import { search } from "./support.ts";

const wide = (random: Random) => random.intBetween(-1e9, 1e9);

/** A test that logs what it draws, and fails if that is bad. */
const property =
  <T>(draw: (random: Random) => T, isBad: (value: T) => boolean) => (t: TestCase) => {
    const value = draw(t.random);
    t.log(JSON.stringify(value));
    t.must.false(isBad(value));
  };

spec("explore", { timeout: 120_000 }, (s) => {
  s.describe("finds and shrinks what runs misses", (s) => {
    s.table({
      "zero": { body: property(wide, (n) => n === 0), smallest: "0" },
      "the largest": { body: property(wide, (n) => n === 1e9), smallest: "1000000000" },
      "two equal draws": {
        body: property((r) => [wide(r), wide(r)], ([a, b]) => a === b && a > 6),
        smallest: "[7,7]",
      },
      "a repeat": {
        body: property((r) => r.array([0, 20], wide), (xs) => new Set(xs).size < xs.length),
        smallest: "[0,0]",
      },
      "midnight": {
        body: property((r) => r.date(), (date) => +date % 86_400_000 === 0),
        smallest: '"2000-01-01T00:00:00.000Z"',
      },
    }, async (t, { body, smallest }) => {
      t.must.equal((await search(body, { runs: 200 })).status, "passed");
      t.must.equal((await search(body, { explore: 200 })).log, [smallest]);
    });
  });

  s.it("makes that many runs, of which the first is the ordinary one", async (t) => {
    const drawn: number[] = [];
    await search((t) => void drawn.push(wide(t.random)));
    await search((t) => void drawn.push(wide(t.random)), { explore: 30, runs: 5 });
    t.must.length(drawn, 31);
    t.must.equal(drawn[1], drawn[0]);
  });

  s.it("is inherited, and beaten by its setting", async (t) => {
    const count = async (settings: Record<string, string>) => {
      let runs = 0;
      await sandbox((s) => s.describe("a", (s) => s.test("it", () => void runs++)), {
        explore: 4,
        settings,
      });
      return runs;
    };
    t.must.equal([await count({}), await count({ TESTCASE_EXPLORE: "9" })], [4, 9]);
  });

  s.it("refuses a bad number of runs", (t) => {
    for (const explore of [0, 1.5, 1_000_001, true as never]) {
      t.must.throws(() => declare(() => {}, { explore }), /"explore".*whole number/);
    }
    t.must.throws(() => declare(() => {}, { settings: { TESTCASE_EXPLORE: "many" } }), "EXPLORE");
  });
});

spec("t.assume", (s) => {
  s.it("drops a run, and keeps a shrunk case within its condition", async (t) => {
    const { log } = await search((t) => {
      const n = wide(t.random);
      t.assume(n > 100);
      t.log(n);
      t.fail("always");
    }, { explore: 100 });
    t.must.equal(log, ["101"]);
  });

  s.it("passes while one run in 20 is left, and fails below that", async (t) => {
    const keeping = (kept: number) => {
      let run = 0;
      return search((t) => t.assume(++run > 100 - kept), { explore: 100 });
    };
    t.must.equal((await keeping(5)).status, "passed");
    t.must.contains((await keeping(4)).report, "t.assume() dropped 96 of 100 runs");
  });

  s.it("does not pass as a known bug when it drops every run", async (t) => {
    t.must.equal((await search((t) => t.assume(0), { runs: 9, failing: true })).status, "failed");
  });

  s.it("skips a test that is run once", async (t) => {
    t.must.equal((await search((t) => t.assume(false))).status, "skipped");
  });

  s.it("refuses a function or a promise, which would always be true", async (t) => {
    for (const condition of [() => false, Promise.resolve(false)]) {
      t.must.contains((await search((t) => t.assume(condition))).report, "the condition itself");
    }
  });
});
