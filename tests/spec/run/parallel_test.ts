import { type Spec, spec, type TestCase } from "../../../mod.ts";
import { raise, tick } from "../../support/async.ts";
import { declare, sandbox } from "../../support/sandbox.ts";

/** Notes which tests were between set-up and teardown whenever one started. */
function crowdMeter() {
  const inside = new Set<string>();
  const crowds: string[][] = [];
  return {
    crowds,
    most: (part = "") =>
      Math.max(...crowds.map((all) => all.filter((n) => n.includes(part)).length)),
    watch(s: Spec) {
      s.around((t) => {
        const name = t.path.join("/");
        crowds.push([...inside.add(name)]);
        return () => tick().then(() => inside.delete(name));
      });
    },
  };
}

const some = (s: Spec, count: number) => s.table(Array(count).fill(0), () => tick());

spec("overlapping tests", (s) => {
  s.noSideEffect();
  const meter = s.let(crowdMeter);

  const measure = async (t: TestCase, define: (s: Spec) => void) => {
    const { report } = await sandbox((s) => (meter.get(t).watch(s), define(s)), {
      seed: t.random.int(),
    });
    t.must.equal(report, "");
    return meter.get(t);
  };

  s.it("do not happen by default", async (t) => {
    t.must.equal((await measure(t, (s) => some(s, 4))).most(), 1);
  });

  s.it("number 16 at most by default", async (t) => {
    t.must.equal((await measure(t, (s) => (s.noSideEffect(), some(s, 40)))).most(), 16);
  });

  s.it("share one limit across sibling scopes", async (t) => {
    const { most } = await measure(t, (s) => {
      s.parallel({ limit: 5 });
      for (const name of "abc") s.context(name, (s) => (s.parallel(), some(s, 4)));
    });
    t.must.equal(most(), 5);
  });

  s.it("come from one parallel scope at a time", async (t) => {
    const { most } = await measure(t, (s) => {
      for (const name of "ab") s.context(name, (s) => (s.parallel(), some(s, 3)));
    });
    t.must.equal(most(), 3);
  });

  s.it("obey an inner limit and the outer one", async (t) => {
    const { most } = await measure(t, (s) => {
      s.parallel({ limit: 4 });
      s.context("narrow", (s) => (s.parallel({ limit: 2 }), some(s, 6)));
      s.context("wide", (s) => (s.parallel({ limit: 9 }), some(s, 9)));
    });
    t.must.equal([most("narrow"), most()], [2, 4]);
  });

  s.it(
    "leave a sequential test alone, whatever is above, beside or below",
    { runs: 5 },
    async (t) => {
      const { crowds, most } = await measure(t, (s) => {
        s.parallel();
        some(s, 3);
        s.context("alone beside", (s) => (s.sequential(), s.parallel(), some(s, 2)));
        s.context("alone above", (s) => {
          s.hasSideEffect();
          s.context("inner", (s) => (s.parallel(), some(s, 2)));
        });
        s.context("free", (s) => some(s, 3));
      });
      t.must.empty(crowds.filter((all) => all.length > 1 && all.join().includes("alone")));
      t.must.equal(most(), 6);
    },
  );

  s.it("start in order and within bounds even if a runner offers all at once", async (t) => {
    const { run, plan } = declare((s) => {
      meter.get(t).watch(s);
      s.context("free", (s) => (s.parallel({ limit: 2 }), some(s, 4)));
      s.context("alone", (s) => some(s, 3));
    });
    const offered = t.random.shuffle(plan.tests.slice(1));
    await Promise.all(offered.map((test) => run.test(test, undefined)));
    await run.finish();
    t.must.equal(
      meter.get(t).crowds.map((all) => all.at(-1)),
      plan.tests.slice(1).map(({ test }) => test.fullName.replaceAll(" > ", "/")),
    );
    t.must.equal([meter.get(t).most("alone"), meter.get(t).most()], [1, 2]);
  });

  s.describe("under fail-fast", (s) => {
    s.it("finish with their cleanups, and no more start", async (t) => {
      const events: string[] = [];
      const { statuses } = await sandbox((s) => {
        s.parallel({ limit: 2 });
        s.afterAll(() => events.push("afterAll"));
        s.after((t) => events.push(t.name));
        s.test("slow", () => tick(20));
        s.test("fails", () => raise("first"));
        s.test("next", () => {});
      }, { failFast: true, order: "defined" });
      t.must.equal(statuses, { slow: "passed", fails: "failed", next: "skipped" });
      t.must.equal(events, ["fails", "slow", "afterAll"]);
    });

    s.table<[Record<string, string>, string, string]>({
      "stop only the scope that asked": [{}, "skipped", "passed"],
      "stop everything by the setting": [{ TESTCASE_FAIL_FAST: "Yes" }, "skipped", "skipped"],
      "go on if the setting says so": [{ TESTCASE_FAIL_FAST: "false" }, "passed", "passed"],
    }, async (t, [settings, inside, outside]) => {
      const { statuses } = await sandbox((s) => {
        s.context("strict", { failFast: true }, (s) => {
          s.test("fails", () => raise("first"));
          s.test("inside", () => {});
        });
        s.test("outside", () => {});
      }, { settings, order: "defined" });
      t.must.equal(statuses, { fails: "failed", inside, outside });
    });
  });
});
