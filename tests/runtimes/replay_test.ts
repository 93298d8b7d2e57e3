import assert from "node:assert/strict";
import { alike, DENO, DENO_OLDEST, everywhere, LAYOUTS, NODE, on } from "./harness/mod.ts";

const DRAWS = `
  spec("draws", (s) => {
    const declared = s.random.int();
    for (const scope of ["a", "b", "c"]) {
      s.describe(scope, (s) => s.table([0, 1, 2], ({ random, path }) => note(JSON.stringify([
        path.slice(1).join(""), declared, random.int(), random.float(), random.string(),
        encodeURIComponent(random.awkwardString()), random.date(), random.uuid(), random.email(),
      ]))));
    }
  });`;

const namesIn = (notes: string[]) => notes.map((note) => JSON.parse(note)[0]).join(" ");
const DEFINED = "a0 a1 a2 b0 b1 b2 c0 c1 c2";

alike("a seed gives the same order and values in every layout", async (project, { kind }) => {
  project.spec(DRAWS);
  const TZ = { deno: "UTC", bun: "Asia/Tokyo", node: "America/Lima" }[kind];
  const notesIn = async (TESTCASE_LAYOUT: string) =>
    (await project.test({ env: { TESTCASE_SEED: "7", TESTCASE_LAYOUT, TZ } })).passed().notes;

  const [nested, ...others] = await Promise.all(LAYOUTS.map(notesIn));

  assert.deepEqual(others, [nested, nested]);
  assert.equal(nested.length, 9);
  assert.notEqual(namesIn(nested), DEFINED);
  return nested;
});

alike("an order moves the tests and changes none of their values", async (project) => {
  project.spec(DRAWS);
  const notesIn = async (TESTCASE_ORDER: string) =>
    (await project.test({ env: { TESTCASE_SEED: "0", TESTCASE_ORDER } })).passed().notes;

  const [defined, reverse, interleaved] = await Promise.all(
    ["defined", "Reverse", "INTERLEAVED"].map(notesIn),
  );

  assert.equal(namesIn(defined), DEFINED);
  assert.deepEqual(reverse, defined.toReversed());
  assert.deepEqual(interleaved.toSorted(), defined);
  assert.ok(namesIn(interleaved).match(/([abc])\d(?: \1\d)*/g)!.length > 3, "No scopes were mixed");
  return interleaved;
});

alike("runs shrink to the same case, which the replay line reaches", async (project) => {
  project.spec(`
    spec("sum", (s) => {
      const items = s.let("items", (t) => t.random.array([0, 20], () => t.random.intN(1000)));
      const name = s.let("name", (t) => t.random.string());
      s.it("stays small", { runs: 200 }, (t) => {
        t.log("case", JSON.stringify([items.get(t), name.get(t).length > 0]));
        t.must.less(items.get(t).reduce((a, b) => a + b, 0), 5000);
      });
    });`);
  const caseIn = (output: string) =>
    [/Failed in run.*/, /case \[.*/].map((p) => p.exec(output)![0]);

  const first = (await project.test({ env: { TESTCASE_SEED: "3" } })).failed()
    .shows("the smallest case");
  const again = (await project.paste(first.replays[0])).failed();

  const found = caseIn(first.output);
  assert.deepEqual(caseIn(again.output), found);
  const [items] = JSON.parse(found[1].slice("case ".length));
  assert.equal(items.length, 6);
  assert.equal(items.reduce((a: number, b: number) => a + b), 5000);
  return found;
});

const FAILING = `
  spec("cart", (s) => {
    s.it("passes", () => note("passes"));
    s.it("fails", (t) => { note(t.random.uuid()); t.fail("on purpose"); });
  });`;

const AWKWARD_FILES = [
  'my tests/it\'s a "cart" $HOME.test.js',
  "routes/[id]/(admin)/{a,b}/+page.test.js",
  "é&ü;.test.js",
];

everywhere("a pasted replay line reruns one test, whatever its file is called", async (project) => {
  for (const file of AWKWARD_FILES) project.spec(FAILING.replace("cart", "cart " + file[0]), file);

  const run = (await project.test({ files: [] })).failed();
  const replayed = await Promise.all(run.replays.map((line) => project.paste(line)));

  const drawn = run.notes.filter((note) => note !== "passes");
  assert.equal(drawn.length, AWKWARD_FILES.length);
  assert.deepEqual(replayed.flatMap((again) => again.failed().notes).sort(), drawn.sort());
});

everywhere("the replay line names the test file, not the helper that declared", async (project) => {
  project.spec(`export function cartSpec() { ${FAILING} }`, "helper.js");
  project.spec(`import { cartSpec } from "./helper.js"; cartSpec();`);

  const run = (await project.test()).failed();

  assert.match(run.replays[0], /a\.test\.js/);
  assert.equal((await project.paste(run.replays[0])).failed().notes.length, 1);
});

on([DENO_OLDEST, DENO], "the replay line keeps the run's permissions", async (project) => {
  project.spec(FAILING);

  (await project.test({ flags: ["-A"] })).shows("Replay: deno test -A a.test.js -- TESTCASE_SEED=");
  (await project.exec(["test"])).shows("Replay: deno test a.test.js -- TESTCASE_SEED=");
});

on([NODE], "the replay line keeps the flags that load the file", async (project) => {
  project.write("set up.js", `globalThis.ready = "ready";`);
  project.spec(`spec("cart", (s) => s.it("fails", (t) => { note(ready); t.fail("no"); }));`);

  const run = (await project.test({ flags: ["--import", "./set up.js"] })).failed();

  (await project.paste(run.replays[0])).failed().noted("ready");
});
