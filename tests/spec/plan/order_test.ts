import { type Spec, spec } from "../../../mod.ts";
import { sandbox, type SandboxOptions } from "../../support/sandbox.ts";

/** Runs scopes a, b and c of three tests each, and gives each test's name and draw as it ran. */
async function observe(options: SandboxOptions, extra = (_s: Spec) => {}) {
  const draws = new Map<string, number>();
  await sandbox((s) => {
    extra(s);
    for (const scope of "abc") {
      s.context(scope, (s) => {
        for (const n of "123") s.test(n, (t) => draws.set(scope + n, t.random.intN(1_000_000)));
      });
    }
  }, options);
  return { order: [...draws.keys()].join(" "), draws };
}

spec("order and random values", (s) => {
  const seed = s.let("seed", (t) => t.random.int());

  s.it("keep their meaning for a stored seed", async (t) => {
    const { order, draws } = await observe({ seed: 81736 });
    t.must.equal(order, "c3 c2 c1 a1 a2 a3 b1 b3 b2");
    t.must.equal(draws.get("a1"), 244126);
    t.must.equal(
      (await observe({ seed: 0, order: "interleaved" })).order,
      "a2 b3 b2 c3 c2 a1 a3 c1 b1",
    );
  });

  s.it("can be defined or reverse, and the setting wins", async (t) => {
    t.must.equal((await observe({ order: "defined" })).order, "a1 a2 a3 b1 b2 b3 c1 c2 c3");
    const { order } = await observe({
      order: "defined",
      settings: { TESTCASE_ORDERING: "Reverse" },
    });
    t.must.equal(order, "c3 c2 c1 b3 b2 b1 a3 a2 a1");
  });

  s.it("keep a scope together when random", { runs: 10 }, async (t) => {
    t.must.matches((await observe({ seed: seed.get(t) })).order, /^(?:(\w)\d \1\d \1\d ?){3}$/);
  });

  s.it("reach every order about equally often", async (t) => {
    const counts = new Map<string, number>();
    for (let seed = 0; seed < 300; seed++) {
      const order = (await observe({ seed })).order.match(/a\d/g)!.join();
      counts.set(order, (counts.get(order) ?? 0) + 1);
    }
    t.must.equal(counts.size, 6);
    t.must.greater(Math.min(...counts.values()), 30);
  });

  s.it("keep the order of the rest when tests are left out or added", { runs: 10 }, async (t) => {
    const options = { seed: seed.get(t), order: t.random.pick(["random", "interleaved"] as const) };
    const { order } = await observe(options);
    const fewer = await observe({ ...options, settings: { TESTCASE_FILTER: "/[ac] > [23]/" } });
    const more = await observe(options, (s) => s.test("new", () => {}));
    t.must.equal(fewer.order, order.match(/[ac][23]/g)!.join(" "));
    t.must.equal(more.order, order);
  });

  s.it("give a test values that depend on its seed and name alone", async (t) => {
    const { draws } = await observe({ seed: 7 });
    t.must.unique([...draws.values()]);
    t.must.equal((await observe({ seed: 7, order: "reverse", runs: 1 })).draws, draws);
    t.must.equal((await observe({ seed: 8, settings: { TESTCASE_SEED: "7" } })).draws, draws);
    t.must.equal(
      (await observe({ seed: 7, settings: { TESTCASE_FILTER: "b > 2" } })).draws,
      new Map([["b2", draws.get("b2")!]]),
    );
    t.must.notEqual((await observe({ seed: 7 + 2 ** 32 })).draws, draws);
  });
});
