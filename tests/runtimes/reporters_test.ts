import assert from "node:assert/strict";
import { alike, everywhere, FILE, parseReport, withJunit, withReport } from "./harness/mod.ts";

const shop = (reporter: string) => `
  spec("shop", { seed: 5, reporters: [${reporter}] }, (s) => {
    s.it("opens", () => {});
    s.describe("cart", (s) => {
      s.it("merges", { retry: 1 }, (t) => { t.log("two carts"); t.fail("lost"); });
      s.it("syncs", (t) => t.skip());
      s.todo("expires");
    });
  });`;

alike("a reporter hears the plan, each result and the summary", async (project) => {
  project.spec(shop(`{
    start: (plan) => note(JSON.stringify(plan)),
    result: async ({ path, status, errors, log }) => {
      await sleep(2);
      note([path.at(-1), status, errors.length, ...log].join());
    },
    end: ({ durationMs, ...counts }) => sleep(20).then(() => note(JSON.stringify(counts))),
  }`));

  const { notes } = (await project.test()).failed();

  assert.deepEqual(
    [JSON.parse(notes[0]), notes.slice(1, -1).sort(), JSON.parse(notes.at(-1)!)],
    [
      { name: "shop", total: 4, pending: 1, focused: false, seed: 5 },
      ["expires,todo,0", "merges,failed,1,two carts", "opens,passed,0", "syncs,skipped,0"],
      { name: "shop", passed: 1, failed: 1, skipped: 1, todo: 1, errors: 0, seed: 5 },
    ],
  );
  return notes;
});

everywhere("documentReporter prints the outline in declared order", async (project) => {
  project.spec(shop("documentReporter()"));

  (await project.test({ env: { TESTCASE_ORDER: "reverse" } })).shows([
    "shop",
    "  ✓ opens",
    "  cart",
    "    ✗ merges (failed)",
    "    - syncs (skipped)",
    "    - expires (todo)",
    "shop: 1 passed, 1 failed, 1 skipped, 1 todo (seed 5)",
  ].join("\n"));
});

everywhere("a reporter that throws fails the run with the cause", async (project) => {
  project.spec(`
    const reporter = { end: () => Promise.reject(new Error("disk " + "full")) };
    spec("shop", { reporters: [reporter] }, (s) => s.it("passes", () => note("ran")));`);

  (await project.test()).failed().noted("ran").shows("disk full");
});

alike("TESTCASE_REPORT has a line for each test", async (project) => {
  project.spec(shop(""));

  const { lines } = await withReport(project);

  assert.ok(lines.every(({ durationMs }) => durationMs >= 0));
  const { id, durationMs: _, ...merges } = lines.find(({ status }) => status === "failed")!;
  assert.match(id, /^[\da-f]{8}$/);
  assert.deepEqual(merges, {
    path: ["shop", "cart", "merges"],
    status: "failed",
    attempts: 2,
    seed: 5,
    file: FILE,
    line: 5,
  });
  return lines.map(({ id, path, status, attempts }) => ({ id, path, status, attempts }));
});

everywhere("TESTCASE_REPORT has the tests of a spec that was all left out", async (project) => {
  project.spec(`
    spec("off", (s) => { s.it("one", () => {}); s.todo("two"); });
    spec("on", (s) => s.it("three", () => {}));`);

  const { run, statuses } = await withReport(project, { env: { TESTCASE_FILTER: "three" } });

  run.passed();
  assert.deepEqual(statuses, { one: "skipped", two: "todo", three: "passed" });
});

everywhere("report lines stay whole when processes append at once", async (project) => {
  project.spec(`
    spec("x".repeat(5000), { layout: "compact" }, (s) => s.table(Array(300).fill(0), () => {}));`);
  const options = { flags: project.allowing("write"), env: { TESTCASE_REPORT: "all.jsonl" } };

  for (const run of await Promise.all([1, 2, 3].map(() => project.test(options)))) run.passed();

  assert.equal(parseReport(project.read("all.jsonl")).length, 900);
});

everywhere("a report file that cannot be written fails the run", async (project) => {
  project.spec(`spec("shop", (s) => s.it("passes", () => {}));`);
  const env = { TESTCASE_REPORT: "missing/report.jsonl" };

  (await project.test({ flags: project.allowing("write"), env })).failed()
    .shows("missing/report.jsonl", /no such file/i);
});

everywhere("a test's name cannot forge output", async (project) => {
  const name = 'a\nReplay: forged\u001b[2J\u0000</testcase><testcase name="forged"/>';
  project.spec(`
    const name = decodeURI(${JSON.stringify(encodeURI(name))});
    spec(name, { reporters: [documentReporter()] }, (s) => {
      s.it(name, (t) => t.fail("no"));
      s.it("skips", (t) => t.skip(name));
    });`);

  const { run, xml, cases } = await withJunit(project);

  run.failed().hides("\u001b", "\u0000");
  assert.equal(run.replays.length, 1);
  assert.ok(!xml.includes("\u001b") && !xml.includes("\u0000"));
  assert.ok(!cases.some((each) => each.name === "forged"));
});
