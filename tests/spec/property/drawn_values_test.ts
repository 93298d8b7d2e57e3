import { factory, spec, type TestCase } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { search } from "./support.ts";

const explore = 200;
const blockOf = (title: string, report: string) =>
  new RegExp(`^${title}:\\n((?: .*\\n)+)`, "m").exec(report)?.[1]
    .replace(/\S*drawn_values_test.ts:\d+/g, "(here").trim().split(/\n +/);
const list = (t: TestCase) => t.random.array([0, 9], (random) => random.intBetween(0, 9));

spec("the report of a search", (s) => {
  s.it("shows what the body drew, as it was drawn, also in a replay", async (t) => {
    const body = (t: TestCase) => {
      const [numbers, limit] = [list(t), t.random.intBetween(3, 9)];
      t.must.lessOrEqual(numbers.pop() ?? 0, limit);
    };
    const { report, replay } = await search(body, { explore });
    t.must.equal(blockOf("Drawn", report), ["array() (here) = [4]", "intBetween() (here) = 3"]);
    t.must.equal(blockOf("Drawn", (await search(body, { settings: replay })).report)?.length, 2);
    t.must.equal(blockOf("Drawn", (await search(body, { runs: 200 })).report)?.length, 2);
  });

  s.it("has one line for a loop, and counts what is past the first 50 draws", async (t) => {
    const { report } = await search((t) => {
      for (let count = 0; count < 53; count++) t.random.bool();
      t.fail("as planned");
    }, { explore });
    t.must.equal(blockOf("Drawn", report), [
      `bool() (here) = ${Array(50).fill(false).join(", then ")}`,
      "3 more draws = (not kept)",
    ]);
  });

  s.it("gives the user's line for a draw through a factory", async (t) => {
    const users = factory((random) => ({ age: random.intBetween(1, 9) }));
    const { report } = await search((t) => t.must.empty(users.list(t.random, 1)), { explore });
    t.must.equal(blockOf("Drawn", report), ["array() (here) = [{ age: 1 }]"]);
  });

  s.describe("shows a variable as it was drawn, if its init is", (s) => {
    s.table({ plain: list, async: (t: TestCase) => Promise.resolve(list(t)) }, async (t, init) => {
      const { report } = await sandbox((s) => {
        const numbers = s.let<number[] | Promise<number[]>>("numbers", init);
        const popped = s.let("popped", (): unknown[] => []);
        s.it("it", async (t) => {
          popped.get(t).push((await numbers.get(t)).pop());
          t.must.notEqual(popped.get(t), [5]);
        });
      }, { explore });
      t.must.equal(blockOf("Variables", report), [
        "popped (here) = [5]",
        "numbers (here) = [5]",
        "(as drawn; later changed to [])",
      ]);
      t.must.notContains(report, "Drawn:");
    });
  });

  s.it("shows no part of a secret that is drawn after an await", async (t) => {
    const { report } = await sandbox((s) => {
      const key = s.let(async (t) => `${await "key"}_${t.random.stringN(12, "q")}`).secret();
      s.it("it", async (t) => t.must.length(await key.get(t), 0));
    }, { explore });
    t.must.contains(report, "[hidden]");
    t.must.notContains(report, "qqqq");
  });
});
