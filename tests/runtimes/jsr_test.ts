/** The build for JSR: what it holds, and that it works when a registry serves it. */

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import config from "../../deno.json" with { type: "json" };
import { BUN, DENO, DENO_OLDEST, NODE, Project, stage } from "./harness/mod.ts";

async function built() {
  const { jsr } = await stage();
  const own: { exports: Record<string, string>; publish: { include: string[] } } = JSON.parse(
    Deno.readTextFileSync(`${jsr}/deno.json`),
  );
  return { ...own, folder: jsr, read: (path: string) => Deno.readTextFileSync(`${jsr}/${path}`) };
}

/** A registry on loopback that has this one package, for `JSR_URL`. */
async function serveRegistry() {
  const { exports, publish, read } = await built();
  const [base, { version }] = [`/${config.name}`, config];
  const manifest = Object.fromEntries(publish.include.map((path) => {
    const checksum = `sha256-${createHash("sha256").update(read(path)).digest("hex")}`;
    return [`/${path}`, { size: read(path).length, checksum }];
  }));
  const files = new Map([
    [`${base}/meta.json`, JSON.stringify({ versions: { [version]: {} } })],
    [`${base}/${version}_meta.json`, JSON.stringify({ exports, manifest })],
    ...publish.include.map((path) => [`${base}/${version}/${path}`, read(path)] as const),
  ]);
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const text = files.get(new URL(url).pathname);
    return new Response(text, { status: text === undefined ? 404 : 200 });
  });
}

const PROGRAM = `import { fakeService, spec, virtualClock } from "@testcase/testcase";
  spec("shop", (s) => {
    virtualClock(s, { auto: true });
    const price = fakeService(s, "https://shop.example.test").route("GET /price");
    price.answer.letValue(s, 3);
    s.it("passes", (t) => t.must.true(true));
    s.it("has a price", { faults: { kinds: ["error"] } }, async (t) => {
      const response = await fetch("https://shop.example.test/price");
      t.must.equal(response.status, 200);
    });
  });`;

/** The report has the user's line and frame, and none of the library's. */
async function assertReportsAndReplays(project: Project, command: string, env = {}) {
  const run = (await project.paste(command, { TESTCASE_ORDER: "defined", ...env })).failed()
    .shows(/> +9 \| +t\.must\.equal\(response/, /at .*a\.test\.[jt]s:9:/, "FAULT error")
    .hides(/^ +at .*\/internal\/\w+\.js/m);
  (await project.paste(run.replays[0], env)).failed().shows("stored case", "FAULT error");
  return run;
}

for (const runtime of [DENO_OLDEST, DENO]) {
  Deno.test(`${runtime.name}: from a registry, it checks types, reports and replays offline`, async () => {
    using project = new Project(runtime);
    const imports = { [config.name]: `jsr:${config.name}@${config.version}` };
    project.write("deno.json", JSON.stringify({ imports }));
    project.write("a.test.ts", `${PROGRAM}\n// @ts-expect-error A name is text.\nspec.bind(0, 1);`);
    const registry = await serveRegistry();
    const env = {
      JSR_URL: `http://127.0.0.1:${registry.addr.port}`,
      DENO_DIR: `${project.folder}/cache`,
    };
    // This run loads none of the parts that the next one needs.
    const checked = await project.exec([
      "test",
      "--no-prompt",
      "a.test.ts",
      "--",
      "TESTCASE_FILTER=passes",
    ], env);
    await registry.shutdown();
    checked.passed();

    const command = "deno test --cached-only --no-prompt --allow-env --allow-read=a.test.ts";
    const run = await assertReportsAndReplays(project, command, env);
    run.shows(`deno run -A ${env.JSR_URL}/${config.name}/${config.version}/bisect/mod.js`);
  });
}

for (const runtime of [BUN, NODE]) {
  Deno.test(`${runtime.name}: as JSR's package for npm, it reports and replays`, async () => {
    using project = new Project(runtime);
    const { folder, exports } = await built();
    const installed = `node_modules/${config.name}`;
    cpSync(folder, `${project.folder}/${installed}`, { recursive: true });
    project.write(`${installed}/package.json`, JSON.stringify({ type: "module", exports }));
    project.write("package.json", JSON.stringify({ type: "module" }));
    project.write("a.test.js", PROGRAM);

    await assertReportsAndReplays(project, project.testCommand().join(" "));
  });
}

Deno.test("the build passes a dry run of publishing, with no warning", async () => {
  using project = new Project(DENO);
  cpSync((await built()).folder, project.folder, { recursive: true });

  (await project.exec(["publish", "--dry-run"])).passed().shows("README.md").hides(/warning/i);
});

Deno.test("the build has the docs of the sources", async () => {
  using project = new Project(DENO);
  const { folder, exports } = await built();
  const docsOf = async (url: string) => {
    const { output } = (await project.exec(["doc", "--quiet", "--no-config", url])).passed();
    // What is left is JSDoc, without the signatures and their places.
    return new Set(output.match(/(?<=^ *)(?!Defined in)[A-Z@].*/gm));
  };

  for (const [name, source] of Object.entries(config.exports)) {
    const expected = await docsOf(`${(await stage()).clone}/${source}`);
    assert.deepEqual(await docsOf(`${folder}/${exports[name]}`), expected);
    if (name === ".") assert.ok(expected.size > 200);
  }
});

Deno.test("deno task jsr refuses a folder that holds other files, and leaves them", async () => {
  using project = new Project(DENO);
  project.write("out/README.md", "mine");
  const task = ["task", "--config", `${(await stage()).clone}/deno.json`, "jsr"];

  assert.equal(
    (await project.exec([...task, "--out", `${project.folder}/out`])).shows("holds other files")
      .code,
    2,
  );
  assert.equal((await project.exec(task)).shows("--out DIR").code, 2);
  assert.equal(project.read("out/README.md"), "mine");
});
