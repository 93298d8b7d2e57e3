import { simulate, type Simulation, spec, type TestCase } from "../../../mod.ts";
import { search } from "./support.ts";
import { cacheWith, simulations } from "./systems.ts";

const reportOf = async (simulation: Simulation) =>
  (await search((t) => simulate(t, simulation), { explore: 20 })).report;

spec("simulate", { timeout: 120_000 }, (s) => {
  s.it("reports just the five steps that break an LRU cache, and replays them", async (t) => {
    const { body } = simulations["an LRU whose get does not refresh"];
    const { steps, replay } = await search(body, { explore: 200 });
    t.must.equal(steps.map((step) => step.slice(0, 6)), [
      "1. set",
      "2. set",
      "3. get",
      "4. set",
      "5. get",
    ]);
    t.must.equal(new Set(steps.map((step) => step.slice(7))), new Set("abc"));
    t.must.equal((await search(body, { settings: replay })).steps, steps);
  });

  s.it("passes the mended cache, on the stored case too", async (t) => {
    const letter = (random: TestCase["random"]) => random.pick("abcde");
    const { token } = await search(cacheWith("get does not refresh", 2, letter), { explore: 200 });
    const mended = await search(cacheWith(undefined, 2, letter), { explore: 50, cases: [token] });
    t.must.equal([mended.status, mended.printed], ["passed", []]);
  });

  s.describe("finds the fewest steps for", (s) => {
    s.table(simulations, async (t, { body, fewest }) => {
      t.must.length((await search(body, { explore: 1000 })).steps, fewest!);
    });
  });

  s.it("says which steps overlapped", async (t) => {
    const { steps } = await search(simulations["an overdraft"].body, { explore: 200 });
    t.must.matches(steps[2], /^3\. withdraw \(overlaps (steps 1 to|step) 2\)$/);
  });

  s.it("keeps to steps, concurrency and when, and checks while none is in flight", async (t) => {
    const seen = { steps: 0, inFlight: 0, atCheck: 0 };
    const { report } = await search((t) => {
      let [steps, inFlight] = [0, 0];
      return simulate(t, {
        steps: 7,
        concurrency: 3,
        actions: {
          async work(t) {
            seen.steps = Math.max(seen.steps, ++steps);
            seen.inFlight = Math.max(seen.inFlight, ++inFlight);
            await t.yield();
            inFlight--;
          },
          never: { when: () => false, run: (t) => t.fail("drawn") },
        },
        check: () => void (seen.atCheck += inFlight),
      });
    }, { explore: 50 });
    t.must.equal([report, seen], ["", { steps: 7, inFlight: 3, atCheck: 0 }]);
  });

  s.it("fails for a check that returns false, and stops at a soft failure", async (t) => {
    t.must.contains(await reportOf({ actions: { a() {} }, check: () => false }), "returned false");
    const soft = await search((t) => simulate(t, { actions: { a: (t) => t.should.true(false) } }));
    t.must.equal(soft.steps, ["1. a"]);
  });

  s.it("loses the error of neither of two overlapping steps", async (t) => {
    const { report } = await search((t) => {
      let inFlight = 0;
      return simulate(t, {
        concurrency: 2,
        actions: {
          async work() {
            const number = ++inFlight;
            await null;
            if (inFlight === 2) throw new Error(`step ${number} broke`);
            inFlight--;
          },
        },
      });
    }, { explore: 20 });
    t.must.contains(report, "step 1 broke");
    t.must.contains(report, "step 2 broke");
  });

  s.it("fails a test that does not await it", async (t) => {
    const { report } = await search((t) => void simulate(t, { actions: { a: (t) => t.yield() } }));
    t.must.contains(report, "simulate was still pending");
  });

  s.describe("refuses", (s) => {
    s.table({
      "no actions": [{ actions: {} }, "at least one"],
      "an action that is no function": [{ actions: { a: { go() {} } } }, '"a" is'],
      "a misspelt option": [{ actions: { a() {} }, step: 3 }, '"step"'],
      "no steps": [{ actions: { a() {} }, steps: 0 }, '"steps"'],
      "an async when": [{ actions: { a: { when: () => Promise.resolve(), run() {} } } }, "at once"],
      "a system that cannot start": [
        { actions: { a: { when: () => false, run() {} } } },
        "no step",
      ],
    }, async (t, [simulation, text]) => {
      t.must.contains(await reportOf(simulation as never), text as string);
    });
  });
});

spec("simulate under strict", (s) => {
  s.it("counts a check that returns a boolean, and no other", async (t) => {
    const statusWith = async (check: () => unknown) =>
      (await search((t) => simulate(t, { actions: { wait() {} }, check }), { strict: true }))
        .status;
    t.must.equal([await statusWith(() => true), await statusWith(() => {})], ["passed", "failed"]);
  });
});
