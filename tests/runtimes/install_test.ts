import assert from "node:assert/strict";
import config from "../../deno.json" with { type: "json" };
import {
  BUN,
  DENO,
  DENO_OLDEST,
  NODE,
  NODE_OLDEST,
  on,
  packageFolder,
  Project,
  stage,
  VITEST,
} from "./harness/mod.ts";

/** With `./preload` first, where it must be. */
const LIBRARIES = [...new Set(["./preload", ...Object.keys(config.exports)])]
  .filter((path) => path !== "./bisect").map((path) => config.name + path.slice(1));

/** Loads every entry point, and has one test that passes and one that can be made to fail. */
const PROGRAM = `
  ${LIBRARIES.map((name) => `import "${name}";`).join("\n")}
  import { AssertionError } from "@testcase/testcase";
  import { must } from "@testcase/testcase/assert";
  import { spec } from "@testcase/testcase/spec";

  spec("the install", (s) => {
    s.it("has one copy of each module", (t) => {
      t.must.throws(() => must.equal(1, 2), AssertionError);
    });
    s.it("fails", { tags: ["failing"] }, (t) => {
      t.must.equal("tea", "coffee");
    });
  });`;

const INSTALLED = `node_modules/${config.name}`;
const OUR_FRAME = /^ +at .*\/(?:testcase|jsr)\/(?:dist\/)?(?:internal\/\w+\.js|\w+\/.*\.ts):/m;

async function assertRuns(project: Project, file = "a.test.js") {
  project.write(file, PROGRAM);
  const command = project.runtime.kind === "node" ? "node --test" : `${project.runtime.kind} test`;
  const line = project.runtime.kind === "deno" ? `${command} --allow-env --cached-only` : command;

  (await project.paste(line, { TESTCASE_TAG_EXCLUDE: "failing" })).passed().shows("has one copy");
  (await project.paste(line)).failed().shows("the install > fails", "coffee").hides(OUR_FRAME);
}

/** Each way to start bisect must get as far as its own complaint. */
async function assertBisects(project: Project, ...starts: string[]) {
  for (const start of starts) {
    const run = await project.paste(`${start} --seed 7 -- ./no-such-program`);
    assert.equal(run.shows("There is no such program").code, 2);
  }
}

/** A project on a runtime that installs from package.json. */
function npmProject(runtime = NODE) {
  const project = new Project(runtime);
  project.write("package.json", JSON.stringify({ type: "module" }));
  return project;
}

/** The newest npm that runs on the project's Node. */
async function npmFolder({ runtime }: Project) {
  return `${await packageFolder("npm", runtime === NODE_OLDEST ? "11.19.1" : "12.2.3")}/bin`;
}

async function npmInstall(project: Project, ...args: string[]) {
  const flags = ["--save-dev", "--prefer-offline", "--no-audit", "--no-fund"];
  (await project.exec([`${await npmFolder(project)}/npm-cli.js`, "install", ...flags, ...args]))
    .passed();
}

async function npx(project: Project) {
  return `node '${await npmFolder(project)}/npx-cli.js' --offline`;
}

/** Holds the installed package against publint and Are The Types Wrong. */
async function assertWellFormed(project: Project) {
  const tarball = `tar -czf package.tgz -C ${INSTALLED}/.. testcase`;
  (await project.paste(tarball)).passed();
  (await project.paste("node_modules/.bin/publint run package.tgz --strict")).passed().shows(
    "All good",
  );
  // The package is ESM only, which is all that this rule reports.
  const flags = "--no-definitely-typed --ignore-rules cjs-resolves-to-esm";
  (await project.paste(`node_modules/.bin/attw package.tgz ${flags}`)).passed().shows("node10");
}

/** Checks the types of a spec, and that the mistakes in it are still mistakes. */
async function assertTypes(project: Project, compilerOptions: object) {
  project.write(
    "types.ts",
    `${LIBRARIES.map((name, index) => `export * as entry${index} from "${name}";`).join("\n")}
    import { httpSpec, spec } from "@testcase/testcase";

    spec("types", (s) => {
      const count = s.let("count", (t) => t.random.int());
      const user = httpSpec(s, () => () => new Response()).route("GET /users/:id");
      // @ts-expect-error The variable holds a number.
      count.letValue(s, "one");
      // @ts-expect-error The route needs an id.
      user.params.letValue(s, {});
      // @ts-expect-error The two sides differ in type.
      s.it("compares", (t) => t.must.equal(count.get(t), "one"));
    });`,
  );
  project.write(
    "tsconfig.json",
    JSON.stringify({
      files: ["types.ts"],
      compilerOptions: { strict: true, noEmit: true, skipLibCheck: false, ...compilerOptions },
    }),
  );
  (await project.exec(["node_modules/typescript/bin/tsc"])).passed();
}

const WEB_TYPES = { module: "nodenext", lib: ["esnext", "dom"], types: [] };
const OLD_RESOLUTION = {
  ...WEB_TYPES,
  target: "es2022",
  module: "esnext",
  moduleResolution: "node",
};
const LINTERS = ["publint@0.3.25", "@arethetypeswrong/cli@0.18.5"];

for (const runtime of [DENO_OLDEST, DENO]) {
  for (const form of ["clone", "jsr"] as const) {
    Deno.test(`${runtime.name}: the ${form} under "links" runs a spec, with its types checked`, async () => {
      using project = await Project.withLibrary(runtime, form);

      await assertRuns(project, "a_test.ts");
    });
  }
}

for (const runtime of [NODE_OLDEST, NODE]) {
  Deno.test(`${runtime.name}: npm installs the tarball`, async () => {
    using project = npmProject(runtime);

    await npmInstall(project, (await stage()).tarball);

    await assertRuns(project, runtime === NODE ? "a.test.ts" : "a.test.js");
    await assertBisects(
      project,
      `${await npx(project)} testcase-bisect`,
      `node ${INSTALLED}/bisect/mod.js`,
    );
  });
}

Deno.test("bun: bun add installs the tarball", async () => {
  using project = npmProject(BUN);

  (await project.exec(["add", "--dev", (await stage()).tarball])).passed();

  await assertRuns(project, "a.test.ts");
  await assertBisects(
    project,
    "bun x --no-install testcase-bisect",
    "bun x --bun --no-install testcase-bisect",
  );
});

Deno.test("npm installs a git URL, with types and the command", async () => {
  using project = npmProject();
  const url = `git+file://${(await stage()).clone}`;

  await npmInstall(project, "--allow-git=root", url, "typescript@5.9.3", ...LINTERS);

  await assertRuns(project);
  await assertBisects(
    project,
    `${await npx(project)} testcase-bisect`,
    `node ${INSTALLED}/dist/bisect/mod.js`,
  );
  await assertTypes(project, WEB_TYPES);
  await assertTypes(project, OLD_RESOLUTION);
  await assertWellFormed(project);
});

Deno.test("the tarball is well formed", async () => {
  using project = npmProject();
  await npmInstall(project, (await stage()).tarball, ...LINTERS);

  await assertWellFormed(project);
});

for (const version of ["5.9.3", "7.1.2"]) {
  Deno.test(`tsc ${version} accepts the tarball's types without Deno's`, async () => {
    using project = npmProject();
    const tools = [`typescript@${version}`, "@types/node@24.10.0"];
    await npmInstall(project, (await stage()).tarball, ...tools);

    await assertTypes(project, WEB_TYPES);
    await assertTypes(project, { module: "preserve", lib: ["es2023"], types: ["node"] });
    // TypeScript 7 no longer has it.
    if (version.startsWith("5.")) await assertTypes(project, OLD_RESOLUTION);
  });
}

Deno.test("the tarball holds the library and nothing of the machine that built it", async () => {
  using project = npmProject();
  const { clone, tarball, nodeModules } = await stage();

  const files = (await project.command(["tar", "-tzf", tarball])).passed().output.trim().split(
    "\n",
  );

  const shipped = /^package\/(?:LICENSE|README\.md|package\.json|.*\.js|.*\.d\.ts)$/;
  assert.deepEqual(files.filter((file) => !shipped.test(file)), []);
  // A source map would name the build's folder, and Node would take such frames for the user's.
  const traces = ["sourceMappingURL=", "@ts-nocheck", clone].flatMap((text) => ["-e", text]);
  assert.equal((await project.command(["grep", "-rlF", ...traces, nodeModules])).output, "");
});

/** Prints what each entry point exports, and the names that users see of classes and functions. */
const SURVEY = `
  for (const entry of ${JSON.stringify(LIBRARIES.slice(1))}) {
    const exported = Object.entries(await import(entry));
    note(entry + ": " + exported.map(([key, value]) => key + "=" + value.name).sort());
  }
  const { Random } = await import("@testcase/testcase");
  const random = new Random(1);
  note(escape(Array.from({ length: 300 }, () => random.awkwardString())));
  spec("names", (s) => s.it("of values", (t) => {
    note([s, t, t.random, t.must].map((value) => value.constructor.name));
  }));`;

Deno.test("the bundle has the exports, names and texts of the sources", async () => {
  const surveys = [];
  for (const [runtime, form] of [[DENO, "clone"], [DENO], [BUN], [NODE]] as const) {
    using project = await Project.withLibrary(runtime, form);
    project.spec(SURVEY);
    surveys.push((await project.test({ flags: project.allowing("read") })).passed().notes);
  }

  assert.equal(surveys[0].length, LIBRARIES.length + 1);
  assert.deepEqual(surveys.slice(1), [surveys[0], surveys[0], surveys[0]]);
});

on([BUN], "a check in a plain test has only the user's frame", async (project) => {
  project.write(
    "a.test.js",
    `import { test } from "bun:test"; import { expect, must } from "@testcase/testcase";
    test("must", () => { must.equal(1, 2); });
    test("expect", () => { expect(1).toEqual(2); });`,
  );

  (await project.test()).failed().shows("a.test.js:2:", "a.test.js:3:").hides(OUR_FRAME);
});

Deno.test("npm installs the tarball beside Vitest, which needs no configuration", async () => {
  using project = npmProject();
  await npmInstall(project, (await stage()).tarball, `vitest@${VITEST.vitest!.version}`);
  project.write("a.test.ts", PROGRAM);

  const run = (await project.paste("npx vitest run")).failed();

  run.shows("1 failed | 1 passed", "the install > fails", "coffee").hides(OUR_FRAME);
  (await project.paste(run.replays[0])).failed().shows("1 failed | 1 skipped");
});

const FOREIGN = {
  Jest: ["jest@30.5.2", "--experimental-vm-modules", "node_modules/jest/bin/jest.js"],
  Mocha: ["mocha@12.0.3", "node_modules/mocha/bin/mocha.js"],
};

for (const [runner, [name, ...start]] of Object.entries(FOREIGN)) {
  Deno.test(`under ${runner} spec refuses, and the other modules work`, async () => {
    using project = npmProject();
    await npmInstall(project, (await stage()).tarball, name);
    project.spec(`spec("cart", (s) => s.it("passes", () => note("ran")));`);
    project.spec(
      `import { must, Random } from "@testcase/testcase";
      it("passes", () => new Waiter().assert(() => must.equal(new Random(1).intN(1), 0)));
      it("fails", () => must.equal("tea", "coffee"));`,
      "b.test.js",
    );
    const runFile = (file: string) => project.exec([...start, file]);

    (await runFile("a.test.js")).failed().noted()
      .shows(`so its tests would not run. Run this file with "vitest", "deno test"`);
    (await runFile("b.test.js")).failed().shows(/1 pass(?:ed|ing)/, /1 fail(?:ed|ing)/, "coffee");
  });
}
