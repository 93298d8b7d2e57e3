import assert from "node:assert/strict";
import {
  BUN,
  DENO,
  DENO_OLDEST,
  everywhere,
  FILE,
  importOfTest,
  NODE,
  NODE_MIDDLE,
  NODE_OLDEST,
  on,
  type Project,
  runnerOf,
  RUNNERS,
  VITEST,
  VITEST_OLDEST,
  VITESTS,
  withJunit,
  withReport,
} from "./harness/mod.ts";

const LIBRARY = /spec\/(?:hosts|run)\//;

const FAILING = `
  spec("shop", (s) => {
    s.describe("cart", (s) => {
      s.it("fails", (t) => {
        t.must.equal(1, 2);
      });
    });
  });`;

/** The types move the lines of the compiled file away from those of the source. */
const TYPED = `
  interface Item {
    name: string;
  }
  type Cart = Item[];
  ${FAILING}`;

/** Checks the runner's own list of failures, its JUnit output, and the report inside them. */
async function assertLocated(project: Project, file: string, line: number, layout = "nested") {
  const { runtime } = project;
  const { run, xml, cases } = await withJunit(project, {
    files: [file],
    env: { TESTCASE_LAYOUT: layout },
  });
  const { attributes } = cases.find(({ name }) => name === "fails")!;

  run.failed().hides(LIBRARY).shows(
    `shop > cart > fails (${file}:${line})`,
    `${file}:${line + 1}:`,
  );
  if (runtime.kind === "deno") {
    run.shows(`fails => ./${file}:${line}:`);
    assert.deepEqual([attributes.classname, attributes.line], [`./${file}`, `${line}`]);
  } else if (runtime.kind === "bun") {
    assert.deepEqual([attributes.file, attributes.line], [file, `${line}`]);
  } else if (runtime.vitest) {
    run.shows(`❯ ${file}:${line}:9\n`).hides("node_modules");
    assert.equal(attributes.classname, file);
    assert.ok(xml.includes(`❯ ${file}:${line}:9`), xml);
  } else {
    run.shows(`test at ${file}:${line}:9\n`);
    // Node 20 and 22 write no files in their JUnit output.
    if (runtime !== NODE_OLDEST && runtime !== NODE_MIDDLE) assert.equal(attributes.file, file);
  }
}

everywhere("the runner places a failure in the user's file", async (project) => {
  project.spec(FAILING);

  await assertLocated(project, FILE, 4);
});

on(
  [DENO_OLDEST, DENO, BUN, NODE, ...VITESTS],
  "the lines are the TypeScript's",
  async (project) => {
    project.spec(TYPED, "a.test.ts");

    await assertLocated(project, "a.test.ts", 9);
  },
);

// Deno 2.5 has no way to place a top-level test.
on([DENO, BUN, NODE_OLDEST, NODE, VITEST], "a flat test is placed too", async (project) => {
  project.spec(FAILING);

  await assertLocated(project, FILE, 4, "flat");
});

on([NODE], "source maps bring no library frames into a report", async (project) => {
  project.spec(FAILING);

  (await project.test({ flags: ["--enable-source-maps"] })).failed().hides(LIBRARY)
    .shows(`test at ${FILE}:4:`);
});

everywhere("a contract's tests are placed in the contract's file", async (project) => {
  project.spec(
    `
    export const store = contract("a store", (s) => {
      s.it("fails", (t) => t.fail("no"));
    });`,
    "store.js",
  );
  project.spec(
    `import { store } from "./store.js"; spec("Map", (s) => s.fulfils(store, () => 1));`,
  );

  const { run, lines } = await withReport(project);

  run.failed().shows("(store.js:3)");
  assert.deepEqual(lines.map(({ file, line }) => [file, line]), [["store.js", 3]]);
});

/** Runs with coverage, and resolves to the lines that never ran and the counts of functions. */
async function uncovered(project: Project, file: string) {
  const flags = {
    deno: ["--coverage=coverage"],
    bun: ["--coverage", "--coverage-reporter=lcov"],
    node: [
      "--experimental-test-coverage",
      "--test-reporter=lcov",
      "--test-reporter-destination=coverage/lcov.info",
    ],
    vitest: ["--coverage", "--coverage.reporter=lcovonly"],
  }[runnerOf(project.runtime)];
  project.write("coverage/lcov.info", "");
  (await project.test({ flags, files: [file] })).passed();
  const records = project.read("coverage/lcov.info").matchAll(/^SF:(.*)$([^]*?)^end_of_record/gm);
  return Object.fromEntries([...records].map(([, path, record]) => [
    path.replace(`${project.folder}/`, ""),
    {
      lines: [...record.matchAll(/^DA:(\d+),0$/gm)].map(([, line]) => Number(line)),
      functions: record.match(/^FN[FH]:\d+$/gm),
    },
  ]));
}

on([...RUNNERS, VITEST_OLDEST], "coverage is as with plain tests", async (project, runtime) => {
  const extension = runtime === NODE_OLDEST ? "js" : "ts";
  const [source, helper, main] = ["sign", "helper", "a.test"].map((name) => `${name}.${extension}`);
  project.write(
    source,
    `export function sign(n) {
      if (n < 0) {
        return "negative";
      }
      return "positive";
    }`,
  );
  project.write(
    helper,
    `import { sign } from "./${source}";
    export function unused() {
      console.log("never");
      return sign(-1);
    }
    export function declare(s) {
      s.it("is positive", () => {
        sign(1);
      });
    }`,
  );
  const imports = `import { declare } from "./${helper}";`;
  const own = importOfTest(runtime);

  project.write(main, `${imports} ${own} declare({ it: test });`);
  const expected = await uncovered(project, main);
  Deno.removeSync(`${project.folder}/coverage`, { recursive: true });
  project.write(main, `${imports} import { spec } from "@testcase/testcase"; spec("a", declare);`);
  const actual = await uncovered(project, main);

  for (const file of [source, helper]) assert.ok(expected[file].lines.includes(3), file);
  // Deno counts a linked clone as the user's code, as it does any local file.
  const isLinked = (path: string) => runtime.kind === "deno" && path.includes("testcase-runtimes");
  assert.deepEqual(
    Object.fromEntries(Object.entries(actual).filter(([path]) => !isLinked(path))),
    expected,
  );
});
