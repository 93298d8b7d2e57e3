import assert from "node:assert/strict";
import {
  alike,
  DENO,
  DENO_OLDEST,
  everywhere,
  LAYOUTS,
  NODE,
  NODE_MIDDLE,
  NODE_OLDEST,
  on,
  RUNNERS,
  VITEST_OLDEST,
} from "./harness/mod.ts";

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

on([DENO_OLDEST, DENO], "the replay line keeps narrow grants, and adds none", async (project) => {
  project.spec(`
    spec("cart", (s) => {
      const api = httpSpec(s, () => () => new Response("tea"), { transport: "socket" });
      s.it("fails", async (t) => {
        t.setEnv("SHOP", await api.reply(t));
        const may = (name, path) => Deno.permissions.querySync({ name, path }).state === "granted";
        note([Deno.env.get("SHOP"), may("write", "kept"), may("read", "kept")]);
        t.fail("on purpose");
      });
    });`);

  for (
    const [flags, noted] of [
      ["--allow-net=127.0.0.1 --allow-env=SHOP", "tea,false,false"],
      ["-A --deny-write=kept", "tea,false,true"],
      ["-A --deny-write", "tea,false,true"],
      ["-A --deny-read=kept --deny-env=OTHER --deny-net=127.0.0.2", "tea,true,false"],
    ]
  ) {
    const run = (await project.exec(["test", "--no-check", ...flags.split(" ")])).failed();
    run.noted(noted).hides("Replay: deno test -A");
    (await project.paste(run.replays[0])).failed().noted(noted).shows("on purpose");
  }
});

on([NODE_OLDEST, NODE_MIDDLE, NODE], "the replay line keeps flags that load", async (project) => {
  project.write("set up.js", `globalThis.loads = (globalThis.loads ?? 0) + 1;`);
  project.write("shop.env", "SHOP=open");
  project.spec(`
    spec("cart", (s) => s.it("fails", (t) => { note([loads, process.env.SHOP]); t.fail("no"); }));`);
  const envFile = `--env-file${project.runtime === NODE_OLDEST ? "" : "-if-exists"}=shop.env`;

  const run = (await project.test({ flags: ["--import", "./set up.js", envFile] })).failed();

  assert.equal(run.replays[0].match(/--import/g)!.length, 1);
  (await project.paste(run.replays[0])).failed().noted("1,open");
});

everywhere("under CI the seed is out before the first test, once", async (project) => {
  project.spec(`
    for (const name of ["cart", "shop"]) spec(name, (s) => s.it("draws", (t) => note(t.random.uuid())));`);

  const run = (await project.test({ env: { CI: "true" } })).passed().shows(
    /Seed \d+\.[^]*«.*»[^]*«/,
  );

  const lines = [...run.output.matchAll(/To run these tests again: (.*)/g)];
  assert.equal(lines.length, 1);
  (await project.paste(lines[0][1])).passed().noted(...run.notes).hides("Seed ");
});

const PAINTED = ["\x1b[1;31mcart > fails", "\x1b[1mReplay:"];
const COLOURING = [...RUNNERS, VITEST_OLDEST];

on(COLOURING, "FORCE_COLOR colours a report, unless NO_COLOR", async (project) => {
  project.spec(FAILING);

  (await project.test({ env: { FORCE_COLOR: "1", NO_COLOR: "" } })).failed().shows(...PAINTED);
  (await project.test({ env: { FORCE_COLOR: "1" } })).failed().hides(...PAINTED);
  (await project.test({ env: { NO_COLOR: "" } })).failed().hides(...PAINTED);
});

// Deno 2.5 does not let a test see the terminal.
on(COLOURING.filter((each) => each !== DENO_OLDEST), "a terminal gets colour", async (project) => {
  project.spec(FAILING);

  (await project.testOnTerminal({ NO_COLOR: "" })).failed().shows(...PAINTED);
  (await project.testOnTerminal()).failed().hides(...PAINTED);
});
