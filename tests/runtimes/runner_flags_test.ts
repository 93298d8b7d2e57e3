import assert from "node:assert/strict";
import {
  BUN,
  DENO,
  DENO_OLDEST,
  everywhere,
  importOfTest,
  nameFilter,
  NODE,
  NODE_OLDEST,
  on,
  runnerOf,
  type Runtime,
  VITEST,
  VITEST_OLDEST,
  VITESTS,
  withReport,
} from "./harness/mod.ts";

const FLAT = { TESTCASE_LAYOUT: "flat" };

const SHOP = `
  spec("shop", { order: "defined" }, (s) => {
    const db = s.shared("db", (g) => { note("open"); g.defer(note, "close"); });
    s.before((t) => db.get(t));
    s.describe("cart", (s) => {
      s.afterAll(() => note("afterAll"));
      s.it("adds", () => note("adds"));
      s.it("merges", () => note("merges"));
      s.it("expires", () => note("expires"));
    });
    s.describe("search", (s) => {
      s.parallel({ limit: 2 });
      s.it("ranks", () => sleep(5).then(() => note("ranks")));
      s.it("pages", () => sleep(5).then(() => note("pages")));
    });
  });`;
const TESTS = ["adds", "expires", "merges", "pages", "ranks"];

everywhere("the runner's name filter finds a deep test when flat", async (project, runtime) => {
  project.spec(SHOP);

  (await project.test({ flags: [nameFilter(runtime, "merges")], env: FLAT })).passed()
    .noted("open", "merges", "afterAll", "close");
});

on([BUN, NODE_OLDEST, NODE, ...VITESTS], "a name filter goes deep", async (project, runtime) => {
  project.spec(SHOP);

  (await project.test({ flags: [nameFilter(runtime, "merges")] })).passed()
    .noted("open", "merges", "afterAll", "close");
  (await project.test({ flags: [nameFilter(runtime, "pages")] })).passed()
    .noted("open", "pages", "close");
});

everywhere("a teardown that fails under the runner's filter is not lost", async (project) => {
  project.spec(`
    spec("shop", { order: "defined", layout: "flat" }, (s) => {
      s.afterAll(() => { throw new Error("in " + "afterAll"); });
      s.it("adds", () => {});
      s.it("merges", () => {});
    });`);

  (await project.test({ flags: [nameFilter(project.runtime, "adds")] })).failed()
    .shows("in afterAll");
});

const SHUFFLES = {
  deno: "--shuffle=",
  bun: "--randomize --seed=",
  node: "--test-random-seed=",
  vitest: "--sequence.shuffle --sequence.seed=",
};

on([DENO_OLDEST, DENO, BUN, NODE, VITEST], "the runner may shuffle", async (project, runtime) => {
  project.spec(SHOP);

  for (const [seed, env] of [[1, FLAT], [2, FLAT], [3, {}]] as const) {
    const flags = (SHUFFLES[runnerOf(runtime)] + seed).split(" ");
    const { notes } = (await project.test({ flags, env })).passed();

    assert.deepEqual(notes.filter((note) => TESTS.includes(note)).sort(), TESTS);
    assert.match(notes.filter((note) => /open|close/.test(note)).join(), /^(?:open,close,?)+$/);
    assert.equal(notes.at(-1), "close");
  }
});

const WOBBLY = `
  let attempts = 0;
  spec("shop", { order: "defined", failFast: true }, (s) => {
    const db = s.shared("db", (g) => { const db = { open: true }; g.defer(() => db.open = false); return db; });
    s.it("wobbles", (t) => {
      note(db.get(t).open);
      t.must.greater(++attempts, Number(process.env.FAILURES));
    });
  });`;

on([DENO, BUN, VITEST], "the runner's retry reruns a test on live values", async (project) => {
  project.spec(WOBBLY);

  for (const TESTCASE_LAYOUT of ["nested", "flat", "compact"]) {
    const withFailures = (FAILURES: string) =>
      project.test({ flags: ["--retry=1"], env: { TESTCASE_LAYOUT, FAILURES } });
    (await withFailures("1")).passed().noted("true", "true");
    (await withFailures("9")).failed().noted("true", "true");
  }
});

on([VITEST], "a retry waits for its scope's teardown, and opens it again", async (project) => {
  project.spec(`import { afterEach } from "vitest";
    afterEach(() => sleep(100));
    let tries = 0;
    spec("shop", { order: "defined" }, (s) => {
      s.parallel();
      const till = s.shared((g) => {
        const till = { isOpen: true };
        g.defer(() => (till.isOpen = false, sleep(400)));
        return till;
      });
      s.it("wobbles", (t) => { note(till.get(t).isOpen); t.must.equal(++tries, 2); });
      s.it("ends meanwhile", () => sleep(20));
    });`);

  (await project.test({ flags: ["--retry=1"] })).passed().noted("true", "true");
});

on([DENO, BUN], "the runner's repeats run everything again", async (project, { kind }) => {
  project.spec(SHOP);
  const flags = [kind === "deno" ? "--repeats=1" : "--rerun-each=2"];

  const { run, lines } = await withReport(project, { flags });

  const once = ["open", "adds", "merges", "expires", "afterAll", "ranks", "pages", "close"];
  run.passed().noted(...once, ...once);
  assert.equal(new Set(lines.map(({ id }) => id)).size, TESTS.length);
});

const BAILING = `
  spec("shop", { order: "defined", layout: "flat" }, (s) => {
    s.afterAll(() => note("afterAll"));
    s.it("fails", (t) => { t.defer(note, "cleanup"); t.fail("no"); });
    s.it("follows", () => note("follows"));
  });`;

on(
  [DENO_OLDEST, DENO, VITEST],
  "the runner may stop a flat spec early",
  async (project, { vitest }) => {
    project.spec(BAILING);

    (await project.test({ flags: [vitest ? "--bail=1" : "--fail-fast"] })).failed().noted(
      "cleanup",
      "afterAll",
    );
  },
);

on([BUN], "--bail stops after the failed test's own teardown", async (project) => {
  project.spec(BAILING);

  (await project.test({ flags: ["--bail"] })).failed().noted("cleanup");
});

on(
  [BUN, VITEST, VITEST_OLDEST],
  "--concurrent makes no test overlap",
  async (project, { vitest }) => {
    project.spec(`
    for (const name of ["shop", "bank"]) {
      spec(name, (s) => s.table([1, 2], async () => { note("in"); await sleep(5); note("out"); }));
    }`);
    const flags = [vitest ? "--sequence.concurrent" : "--concurrent"];

    (await project.test({ flags })).passed().noted(...Array(4).fill(["in", "out"]).flat());
  },
);

const ONE_PROCESS = new Map([
  [BUN, [[], ["--isolate"], ["--parallel=2"]]],
  [NODE, [["--test-isolation=none"]]],
  ...VITESTS.map((each): [Runtime, string[][]] => [each, [["--no-isolate", "--maxWorkers=1"]]]),
]);

on([...ONE_PROCESS.keys()], "files that share a process stay apart", async (project, runtime) => {
  const files = ["a.test.js", "b.test.js"];
  for (const file of files) {
    project.spec(
      `spec("same", (s) => {
        s.it("fails", { failFast: true }, (t) => { note(t.path.join() + t.random.int()); t.fail("no"); });
      });`,
      file,
    );
  }

  for (const flags of ONE_PROCESS.get(runtime)!) {
    const run = (await project.test({ files, flags, env: { TESTCASE_SEED: "1" } })).failed();

    assert.match(run.notes.join(" "), /^(same,fails-?\d+) \1$/);
    assert.deepEqual(run.replays.map((line) => /\w\.test\.js/.exec(line)?.[0]).sort(), files);
  }
});

on([NODE], "without isolation, specs from one helper stay apart", async (project) => {
  project.spec(
    `export function failing() {
      spec("same", (s) => s.it("fails", (t) => { note(t.path.join()); t.fail("no"); }));
    }`,
    "helper.js",
  );
  const files = ["a.test.js", "b.test.js"];
  for (const file of files) {
    project.write(file, `import { failing } from "./helper.js"; failing();`);
  }

  const run = await project.test({ files, flags: ["--test-isolation=none"] });

  run.failed().noted("same,fails", "same,fails");
  assert.deepEqual(run.replays.map((line) => /\w+\.test\.js/.exec(line)?.[0]).sort(), files);
});

on([NODE], "without isolation, exiting with 0 still fails the run", async (project) => {
  project.spec(`spec("shop", (s) => s.it("exits", () => process.exit(0)));`);

  (await project.test({ flags: ["--test-isolation=none"] })).failed();
});

on([NODE], "--test-rerun-failures reruns the rows that failed", async (project) => {
  project.spec(`
    spec("shop", (s) => {
      s.table({ a: true, b: false, c: true, d: true, e: true }, (t, holds) => t.must.true(holds));
    });`);
  const flags = ["--test-rerun-failures=state.json"];

  for (const TESTCASE_SEED of ["1", "2", "3"]) {
    (await project.test({ flags, env: { TESTCASE_SEED } })).failed();
  }
});

everywhere("a spec sits beside the runner's own tests", async (project, runtime) => {
  project.spec(`${importOfTest(runtime)}
    test("before", () => note("before"));
    spec("shop", (s) => s.it("passes", () => note("spec")));
    test("after", () => { note("after"); throw new Error("own " + "failure"); });`);

  (await project.test()).failed().noted("before", "spec", "after").shows("own failure");
});

everywhere("a spec may follow a top-level await", async (project) => {
  project.spec(`
    spec("first", (s) => s.it("waits", () => sleep(80).then(() => note("first"))));
    await sleep(30);
    spec("second", (s) => s.it("fails", (t) => { note("second"); t.fail("on " + "purpose"); }));`);

  (await project.test()).failed().noted("first", "second").shows("on purpose");
});

everywhere("a spec declared inside a test is refused", async (project) => {
  project.spec(`
    spec("outer", (s) => s.it("declares", async () => {
      await sleep(1);
      spec("inner", (s) => s.it("passes", () => {}));
    }));`);

  (await project.test()).failed().shows("was called while a test runs");
});
