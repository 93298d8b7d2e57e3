import assert from "node:assert/strict";
import { alike, everywhere, LAYOUTS, withJunit, withReport } from "./harness/mod.ts";

const SHOP = `
  spec("shop", (s) => {
    s.it("opens", () => {});
    s.describe("cart", (s) => {
      s.it("adds", () => {});
      s.it("merges", (t) => t.fail("lost an " + "item"));
      s.it("syncs", (t) => t.skip());
      s.todo("expires");
    });
  });`;

alike("a layout changes no verdict and no id", async (project) => {
  project.spec(SHOP);

  const [nested, ...others] = await Promise.all(LAYOUTS.map(async (TESTCASE_LAYOUT) => {
    const { run, lines } = await withReport(project, { env: { TESTCASE_LAYOUT } });
    run.failed().shows("lost an item");
    return lines.map(({ path, status, id }) => `${path.at(-1)} ${status} ${id}`).sort();
  }));

  assert.deepEqual(others, [nested, nested]);
  assert.deepEqual(
    nested.map((line) => line.slice(0, -9)),
    ["adds passed", "expires todo", "merges failed", "opens passed", "syncs skipped"],
  );
  return nested;
});

everywhere("flat gives the runner each test under its whole path", async (project) => {
  project.spec(SHOP);

  const { cases } = await withJunit(project, { env: { TESTCASE_LAYOUT: "flat" } });

  const failed = cases.filter(({ status }) => status === "failed");
  assert.equal(failed.length, 1);
  assert.match(failed[0].attributes.name, /cart > merges$/);
  assert.ok(!cases.some(({ name }) => name === "cart"));
});

everywhere("compact lists only failures, and then counts", async (project, { kind }) => {
  project.spec(SHOP);

  const { run, cases } = await withJunit(project, { env: { TESTCASE_LAYOUT: "compact" } });

  run.failed().shows(/shop > cart > merges[^]*shop: 2 passed, 1 failed, 1 skipped, 1 todo/);
  assert.deepEqual(
    cases.filter(({ status }) => status !== "skipped").map(({ name }) => name),
    [kind === "deno" ? "shop" : "all tests"],
  );
});

everywhere("interleaved tests still open and close each scope once", async (project) => {
  project.spec(`
    spec("shop", { order: "interleaved", seed: 1 }, (s) => {
      for (const name of ["a", "b", "c"]) {
        s.describe(name, (s) => {
          s.beforeAll(() => note(name + "<"));
          s.afterAll(() => note(name + ">"));
          s.table([1, 2, 3], () => note(name + "."));
        });
      }
    });`);

  const { notes } = (await project.test()).passed();

  for (const name of ["a", "b", "c"]) {
    assert.equal(
      notes.filter(([first]) => first === name).map(([, mark]) => mark).join(""),
      "<...>",
    );
  }
  assert.doesNotMatch(notes.map(([, mark]) => mark).join(""), /^(?:<\.\.\.>)+$/);
});

everywhere("a spec without tests shows no pass", async (project) => {
  project.spec(`spec("empty", (s) => s.describe("inner", () => {}));`);

  const { run, cases } = await withJunit(project);

  run.passed();
  assert.deepEqual(cases.map(({ status }) => status), ["skipped"]);
});
