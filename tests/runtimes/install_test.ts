import assert from "node:assert/strict";
import config from "../../deno.json" with { type: "json" };
import {
  BUN,
  DENO,
  DENO_OLDEST,
  NODE,
  NODE_OLDEST,
  packageFolder,
  Project,
  stage,
} from "./harness/mod.ts";

const LIBRARIES = Object.keys(config.exports).map((path) => config.name + path.slice(1))
  .filter((name) => !name.endsWith("/bisect"));

/** Loads every entry point, and has one test that passes and one that can be made to fail. */
const PROGRAM = `
  ${LIBRARIES.map((name) => `import "${name}";`).join("\n")}
  import { AssertionError, spec } from "@testcase/testcase";
  import { must } from "@testcase/testcase/assert";

  spec("the install", (s) => {
    s.it("has one copy of each module", (t) => {
      t.must.throws(() => must.equal(1, 2), AssertionError);
    });
    s.it("fails", { tags: ["failing"] }, (t) => t.must.equal("tea", "coffee"));
  });`;

async function assertRuns(project: Project, file = "a.test.js") {
  project.write(file, PROGRAM);
  const command = project.runtime.kind === "node" ? "node --test" : `${project.runtime.kind} test`;
  const line = project.runtime.kind === "deno" ? `${command} --allow-env --cached-only` : command;

  (await project.paste(line, { TESTCASE_TAG_EXCLUDE: "failing" })).passed().shows("has one copy");
  (await project.paste(line)).failed().shows("the install > fails", "coffee");
}

/** A project on a runtime that installs from package.json. */
function npmProject(runtime = NODE) {
  const project = new Project(runtime);
  project.write("package.json", JSON.stringify({ type: "module" }));
  return project;
}

async function npmInstall(project: Project, ...packages: string[]) {
  const npm = `${await packageFolder("npm", "11.19.1")}/bin/npm-cli.js`;
  const flags = ["--save-dev", "--prefer-offline", "--no-audit", "--no-fund"];
  (await project.exec([npm, "install", ...flags, ...packages])).passed();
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

for (const runtime of [DENO_OLDEST, DENO]) {
  Deno.test(`${runtime.name}: a clone under "links" runs a spec, with its types checked`, async () => {
    using project = await Project.withLibrary(runtime);

    await assertRuns(project, "a_test.ts");
  });
}

for (const runtime of [NODE_OLDEST, NODE]) {
  Deno.test(`${runtime.name}: npm installs the tarball`, async () => {
    using project = npmProject(runtime);

    await npmInstall(project, (await stage()).tarball);

    await assertRuns(project, runtime === NODE ? "a.test.ts" : "a.test.js");
  });
}

Deno.test("bun: bun add installs the tarball", async () => {
  using project = npmProject(BUN);

  (await project.exec(["add", "--dev", (await stage()).tarball])).passed();

  await assertRuns(project, "a.test.ts");
});

Deno.test("npm installs a git URL, with types", async () => {
  using project = npmProject();

  await npmInstall(project, `git+file://${(await stage()).clone}`, "typescript@7.1.2");

  await assertRuns(project);
  await assertTypes(project, WEB_TYPES);
});

for (const version of ["5.9.3", "7.1.2"]) {
  Deno.test(`tsc ${version} accepts the tarball's types without Deno's`, async () => {
    using project = npmProject();
    const tools = [`typescript@${version}`, "@types/node@24.10.0"];
    await npmInstall(project, (await stage()).tarball, ...tools);

    await assertTypes(project, WEB_TYPES);
    await assertTypes(project, { module: "preserve", lib: ["es2023"], types: ["node"] });
  });
}

Deno.test("the tarball holds the library and nothing of the machine that built it", async () => {
  using project = npmProject();
  const { tarball, nodeModules } = await stage();

  const files = (await project.command(["tar", "-tzf", tarball])).passed().output.trim().split(
    "\n",
  );

  const shipped = /^package\/(?:LICENSE|README\.md|package\.json|.*\.js|.*\.d\.ts)$/;
  assert.deepEqual(files.filter((file) => !shipped.test(file)), []);
  // A source map would name the build's folder, and Node would take such frames for the user's.
  const maps = await project.command(["grep", "-rl", "sourceMappingURL=", nodeModules]);
  assert.equal(maps.output, "");
});

const FOREIGN = {
  Vitest: ["vitest@5.1.2", "vitest/vitest.mjs", "run"],
  Mocha: ["mocha@12.0.3", "mocha/bin/mocha.js"],
};

for (const [runner, [name, program, ...args]] of Object.entries(FOREIGN)) {
  Deno.test(`under ${runner} spec refuses, and the other modules work`, async () => {
    using project = npmProject();
    await npmInstall(project, (await stage()).tarball, name);
    project.spec(`spec("cart", (s) => s.it("passes", () => note("ran")));`);
    project.spec(
      `import { must, Random } from "@testcase/testcase";
      ${runner === "Vitest" ? `import { it } from "vitest";` : ""}
      it("passes", () => new Waiter().assert(() => must.equal(new Random(1).intN(1), 0)));
      it("fails", () => must.equal("tea", "coffee"));`,
      "b.test.js",
    );
    const runFile = (file: string) => project.exec([`node_modules/${program}`, ...args, file]);

    (await runFile("a.test.js")).failed().noted().shows("so its tests would not run");
    (await runFile("b.test.js")).failed().shows(/1 pass(?:ed|ing)/, /1 fail(?:ed|ing)/, "coffee");
  });
}
