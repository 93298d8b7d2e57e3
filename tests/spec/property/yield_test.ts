import { spec, type TestCase, virtualClock } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { search } from "./support.ts";
import { races } from "./systems.ts";

async function orderOf(t: TestCase, names: string) {
  let order = "";
  await Promise.all([...names].map((name) => t.yield().then(() => order += name)));
  return order;
}

spec("t.yield", { timeout: 120_000 }, (s) => {
  s.it("lets callers go on in every order, and in one order for one seed", async (t) => {
    const orders: string[] = [];
    const body = async (t: TestCase) => void orders.push(await orderOf(t, "abc"));
    for (const _ of [1, 2]) await search(body, { explore: 60 });
    t.must.equal(new Set(orders).size, 6);
    t.must.equal(orders.slice(60), orders.slice(0, 60));
  });

  s.it("waits until promises have settled", async (t) => {
    let steps = 0;
    const parked = t.yield().then(() => steps);
    while (steps < 100) steps += await 1;
    t.must.equal(await parked, 100);
  });

  s.it("shrinks to first come, first served, but for the turn that matters", async (t) => {
    const { log, replay } = await search(body, { explore: 200 });
    t.must.equal(log, ["cabde"]);
    t.must.equal((await search(body, { settings: replay })).log, log);

    async function body(t: TestCase) {
      const order = await orderOf(t, "abcde");
      t.log(order);
      t.must.notMatches(order, /^c/);
    }
  });

  s.it("keeps a virtual clock still while anyone is parked", async (t) => {
    const { report } = await sandbox((s) => {
      const clock = virtualClock(s, { auto: true });
      s.test("it", async (t) => {
        const timer = new Promise((resolve) => setTimeout(resolve, 1000));
        await orderOf(t, "abc");
        t.must.equal(clock.get(t).elapsed(), 0);
        await timer;
      });
    }, { explore: 10 });
    t.must.equal(report, "");
  });

  s.describe("finds a race in which", (s) => {
    s.table(races, async (t, { body }) => {
      const settings = { TESTCASE_SHRINKS: "0" };
      t.must.contains((await search(body, { explore: 1000, settings })).report, "to be false");
    });
  });
});
