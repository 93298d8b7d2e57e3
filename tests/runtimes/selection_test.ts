import assert from "node:assert/strict";
import { alike, everywhere, LAYOUTS, withJunit, withReport } from "./harness/mod.ts";

const SHOP = `
  spec("shop", { order: "defined" }, (s) => {
    s.describe("cart", (s) => {
      s.tag("db");
      s.beforeAll(() => note("cart hook"));
      s.it("adds", (t) => note("adds " + t.hasTag("DB")));
      s.it("merges", { tags: ["slow"] }, () => note("merges"));
    });
    s.describe("search", (s) => {
      s.beforeAll(() => note("search hook"));
      s.it("ranks", { tags: ["Fast"] }, (t) => note("ranks " + t.hasTag("db")));
      s.it("pages", () => note("pages"));
    });
  });`;

everywhere("tags select as people type them, and exclude wins", async (project) => {
  project.spec(SHOP);
  const env = {
    TESTCASE_TAG_INCLUDE: " DB , fast,",
    TESTCASE_TAG_EXCLUDE: "Slow",
    TESTCASE_FILTER: "",
  };

  (await project.test({ env })).passed()
    .noted("cart hook", "adds true", "search hook", "ranks false");
});

everywhere("a filter runs a deep test with its hooks, and shows the rest", async (project) => {
  project.spec(SHOP);

  const { run, statuses } = await withJunit(project, { env: { TESTCASE_FILTER: "Cart > MER" } });

  run.passed().noted("cart hook", "merges");
  const { adds, merges, ranks, pages } = statuses;
  assert.deepEqual([adds, merges, ranks, pages], ["skipped", "passed", "skipped", "skipped"]);
  (await project.test({ env: { TESTCASE_FILTER: "/(rank|page)s$/" } })).passed()
    .noted("search hook", "ranks false", "pages");
});

alike("shards are disjoint and complete, whatever seed each has", async (project) => {
  project.spec(`spec("rows", (s) => s.table(Array(30).fill(0), (t) => note(t.name)));`);

  const shards = await Promise.all([1, 2, 3].map(async (index) => {
    const { notes } = (await project.test({ env: { TESTCASE_SHARD: `${index}/3` } })).passed();
    return notes.map(Number).sort((a, b) => a - b);
  }));

  assert.deepEqual(shards.flat().sort((a, b) => a - b), [...Array(30).keys()]);
  assert.ok(shards.every((shard) => shard.length > 0));
  return shards;
});

for (const layout of LAYOUTS) {
  const env = { TESTCASE_LAYOUT: layout };

  everywhere(`a mistyped filter shows no pass in a ${layout} run`, async (project) => {
    project.spec(SHOP);

    const { run, cases } = await withJunit(project, { env: { ...env, TESTCASE_FILTER: "crat" } });

    run.noted();
    assert.deepEqual([...new Set(cases.map(({ status }) => status))], ["skipped"]);
  });

  everywhere(`focus leaves out the rest of a ${layout} file, and fails CI`, async (project) => {
    project.spec(`
      spec("before", (s) => s.it("one", () => note("one")));
      spec("focused", (s) => {
        s.it("two", { only: true }, () => note("two"));
        s.it("three", () => note("three"));
      });
      spec("after", (s) => s.it("four", () => note("four")));`);

    (await project.test({ env: { ...env, CI: "true" } })).failed().noted("two").shows(`"only"`);
  });

  everywhere(`fail-fast starts nothing more in a ${layout} run`, async (project) => {
    project.spec(`
      spec("first", { order: "defined" }, (s) => {
        s.afterAll(() => note("afterAll"));
        s.it("passes", () => note("passes"));
        s.it("fails", (t) => { t.defer(() => sleep(5).then(() => note("cleanup"))); t.fail("no"); });
        s.it("follows", () => note("follows"));
      });
      spec("second", (s) => {
        s.beforeAll(() => note("second hook"));
        s.it("comes later", () => note("later"));
      });`);

    const { run, statuses } = await withReport(project, {
      env: { ...env, TESTCASE_FAIL_FAST: "Yes" },
    });

    run.failed().noted("passes", "cleanup", "afterAll");
    assert.deepEqual(statuses, {
      "passes": "passed",
      "fails": "failed",
      "follows": "skipped",
      "comes later": "skipped",
    });
  });
}

everywhere("outside CI, focus fails only on Deno, and spares other files", async (project) => {
  project.spec(`
    spec("focused", (s) => {
      s.describe("inner", (s) => { s.only(); s.it("one", () => note("one")); });
      s.it("two", () => note("two"));
    });`);
  project.spec(`spec("other", (s) => s.it("three", () => note("three")));`, "b.test.js");

  const run = await project.test({ files: ["a.test.js", "b.test.js"] });

  assert.equal(run.code, project.runtime.kind === "deno" ? 1 : 0, run.output);
  assert.deepEqual(run.notes.sort(), ["one", "three"]);
});
