import assert from "node:assert/strict";
import { cpSync, readdirSync, statSync } from "node:fs";
import {
  BUN,
  DENO,
  DENO_OLDEST,
  LAYOUTS,
  nameFilter,
  NODE,
  NODE_OLDEST,
  on,
  Project,
  runnerOf,
  VITEST,
  VITEST_OLDEST,
} from "./harness/mod.ts";

const WITH_SNAPSHOTS = [DENO, BUN, NODE, VITEST];

const SHOP = `
  let attempts = 0;
  spec("shop", (s) => {
    s.it("lists", { retry: 1 }, async (t) => {
      await t.snapshot({ tea: new Map([["price", Number(process.env.PRICE ?? 3)]]) });
      if (process.env.WOBBLE && ++attempts === 1) t.fail("wobbled");
      await t.snapshot("second of lists");
    });
    s.describe("cart", (s) => {
      s.it("lists", (t) => t.snapshot(["in the cart"]));
      s.it("totals", (t) => process.env.SKIP ? t.skip() : t.snapshot("the total"));
    });
  });
  spec("bank", (s) => s.it("pays", (t) => t.snapshot("paid")));`;

const UPDATE = {
  deno: "--update-snapshots",
  bun: "--update-snapshots",
  node: "--test-update-snapshots",
  vitest: "--update=true",
};

function update(project: Project, env: Record<string, string> = {}, flags: string[] = []) {
  const flag = UPDATE[runnerOf(project.runtime)];
  return project.test({ flags: [flag, ...flags], env });
}

/** Every stored snapshot. Deno keeps its entries in the order of the run, so they are sorted. */
function stored({ folder }: Project) {
  const root = `${folder}/__snapshots__`;
  return readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(`${root}/${name}`).isFile())
    .flatMap((name) =>
      Deno.readTextFileSync(`${root}/${name}`).split(/^(?=snapshot\[)/m)
        .map((entry) => `${name}: ${entry.trim()}`)
    )
    .sort();
}

on(
  [...WITH_SNAPSHOTS, VITEST_OLDEST],
  "a snapshot is stored, compared in every layout, and updated",
  async (project) => {
    project.spec(SHOP);
    (await update(project)).passed();

    for (const TESTCASE_LAYOUT of LAYOUTS) {
      (await project.test({ env: { TESTCASE_LAYOUT, CI: "true" } })).passed();
    }
    const env = { PRICE: "4711" };
    const changed = (await project.test({ env })).failed().shows("shop > lists", "4711");
    assert.equal(changed.replays.length, 1);

    (await update(project, env)).passed();
    (await project.test({ env })).passed();
  },
);

on(WITH_SNAPSHOTS, "in CI a missing snapshot fails, awaited or not", async (project) => {
  project.spec(`spec("shop", (s) => s.it("lists", (t) => void t.snapshot("tea")));`);

  (await project.test({ env: { CI: "true" } })).failed().shows("shop > lists");

  assert.ok(!project.has("__snapshots__"));
});

on(WITH_SNAPSHOTS, "a retried run renumbers no snapshot", async (project) => {
  project.spec(SHOP);
  (await update(project)).passed();
  const before = stored(project);

  (await project.test({ env: { WOBBLE: "1" } })).passed().shows("Flaky");
  (await update(project, { WOBBLE: "1" })).passed().shows("Flaky");

  assert.deepEqual(stored(project), before);
});

for (const TESTCASE_LAYOUT of LAYOUTS) {
  on(WITH_SNAPSHOTS, `a partial ${TESTCASE_LAYOUT} update deletes nothing`, async (project) => {
    project.spec(SHOP);
    (await update(project)).passed();
    const before = stored(project);

    for (
      const [env, flags] of [
        [{ TESTCASE_FILTER: "cart > lists" }, []],
        [{ TESTCASE_FILTER: "bank" }, []],
        [{ SKIP: "1" }, []],
        [{}, [nameFilter(project.runtime, "bank")]],
      ] as [Record<string, string>, string[]][]
    ) {
      (await update(project, { TESTCASE_LAYOUT, ...env }, flags)).passed();
      assert.deepEqual(stored(project), before, `After ${JSON.stringify([env, flags])}`);
    }
  });
}

on(WITH_SNAPSHOTS, "overlapping tests keep their own snapshots", async (project) => {
  project.spec(`
    spec("shop", (s) => {
      s.parallel();
      s.table({ a: 9, b: 1 }, (t, ms) => sleep(ms).then(() => t.snapshot(t.name + "!")));
    });`);

  (await update(project)).passed();

  assert.deepEqual(stored(project).join().match(/\w!/g), ["a!", "b!"]);
  (await project.test({ env: { CI: "true" } })).passed();
});

Deno.test("the snapshots of all runtimes can lie side by side", async () => {
  using all = new Project(NODE);
  for (const runtime of WITH_SNAPSHOTS) {
    using project = await Project.withLibrary(runtime);
    project.spec(SHOP);
    (await update(project)).passed();
    cpSync(`${project.folder}/__snapshots__`, `${all.folder}/__snapshots__`, { recursive: true });
  }

  for (const runtime of WITH_SNAPSHOTS) {
    using project = await Project.withLibrary(runtime);
    project.spec(SHOP);
    cpSync(`${all.folder}/__snapshots__`, `${project.folder}/__snapshots__`, { recursive: true });
    // Vitest takes Deno's file for its own, whether or not a test asks for a snapshot.
    if (runtime.vitest) Deno.removeSync(`${project.folder}/__snapshots__/a.test.js.snap`);
    (await project.test({ files: [], env: { CI: "true" } })).passed();
  }
});

on(
  [DENO_OLDEST, NODE_OLDEST],
  "a runner without snapshots says which has them",
  async (project) => {
    project.spec(`spec("shop", (s) => s.it("lists", (t) => t.snapshot("tea")));`);

    (await project.test()).failed()
      .shows(/needs (?:Deno 2\.9|Node 22\.14) or later/, project.runtime.version);
  },
);
