import assert from "node:assert/strict";
import { DENO, everywhere, LAYOUTS, on, type Project } from "./harness/mod.ts";

const REPORT = "report.jsonl";
const FILES = ["a.test.js", "b.test.js", "c.test.js"];

function run(project: Project, env: Record<string, string>, files = FILES) {
  const flags = [...project.allowing("read"), ...project.allowing("write")];
  return project.test({ flags, env, files: files.filter((file) => project.has(file)) });
}

const record = async (project: Project, env = {}) =>
  (await run(project, { TESTCASE_REPORT: REPORT, ...env })).failed();
const rerun = (project: Project, env = {}) => run(project, { TESTCASE_FAILED: REPORT, ...env });

function writeSuite(project: Project, name = "breaks") {
  project.spec(`
    spec("first", (s) => s.it("passes", () => {}));
    await sleep(50);
    spec("a", (s) => { s.it("${name}", (t) => { t.must.less(t.random.intN(1000), 999); }); });`);
  project.spec(`spec("b", (s) => s.it("passes", () => {}));`, FILES[1]);
  project.spec(`spec("c", (s) => s.it("passes", () => {}));`, FILES[2]);
}

const SEARCH = { TESTCASE_SEED: "1", TESTCASE_EXPLORE: "500" };

everywhere("a rerun fails again, or says which test it cannot find", async (project) => {
  writeSuite(project);
  await record(project, SEARCH);
  (await rerun(project)).failed().shows("Failed with the stored case").hides("Notice");

  writeSuite(project, "was renamed");
  for (const TESTCASE_LAYOUT of LAYOUTS) {
    const { output } = (await rerun(project, { TESTCASE_LAYOUT })).passed()
      .shows("no longer exist in their file", "a > breaks (a.test.js)");
    assert.equal(output.match(/TESTCASE_FAILED lists/g)!.length, 1);
  }

  Deno.removeSync(`${project.folder}/a.test.js`);
  (await rerun(project)).passed().shows("whose file no longer exists", "a > breaks (a.test.js)");
});

everywhere("a rerun misses a test that a helper module declared", async (project) => {
  project.write("helper.js", `export const add = (s) => { s.it("breaks", (t) => t.fail("")); };`);
  project.spec(`import { add } from "./helper.js"; spec("a", add);`);
  await record(project);

  project.spec(`spec("another", (s) => s.it("passes", () => {}));`);

  (await rerun(project)).passed().shows("no longer exist in their file", "a > breaks (a.test.js)");
});

on([DENO], "a rerun that may not look for a file says so", async (project) => {
  writeSuite(project);
  await record(project, SEARCH);
  Deno.removeSync(`${project.folder}/a.test.js`);

  const flags = [`--allow-read=${REPORT}`];
  const run = await project.test({ flags, files: [FILES[1]], env: { TESTCASE_FAILED: REPORT } });

  run.passed().shows("Without --allow-read", "a > breaks (a.test.js)");
});
