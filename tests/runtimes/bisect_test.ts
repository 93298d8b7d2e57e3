import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import config from "../../deno.json" with { type: "json" };
import { isAlive } from "../bisect/support.ts";
import {
  binaryOf,
  BUN,
  DENO,
  DENO_OLDEST,
  everywhere,
  NODE,
  on,
  pathWith,
  Project,
  type Run,
  RUNTIMES,
  stage,
  VITEST,
} from "./harness/mod.ts";

const INSTALLED = "node_modules/@testcase/testcase/bisect/mod.js";

/** The runtime's arguments that start bisect, as the manual gives them. */
function bisect({ runtime }: Project, command: string[]) {
  const start = runtime.kind === "deno" ? ["run", "-A", "@testcase/testcase/bisect"] : [INSTALLED];
  return [...start, "--seed", "7", "--", ...command];
}

function testCommand(project: Project, files?: string[]) {
  return project.testCommand({ flags: project.runtime.kind === "deno" ? ["-A"] : [], files });
}

const SPOILT = `
  let currency = "EUR";
  spec("settings", (s) => {
    for (let i = 0; i < 5; i++) s.it("innocent " + i, () => {});
    s.it("switches", () => void (currency = "USD"));
  });
  spec("cart", (s) => s.it("totals", (t) => t.must.equal(currency, "EUR")));`;

/** Pastes the command that a failure prints, which must start with `start`. */
async function assertHintWorks(project: Project, failed: Run, start: RegExp, env = {}) {
  const [, hint] = /Find it with: (.*)/.exec(failed.failed().shows("Find it with: ").output)!;
  assert.match(hint, start);

  const run = await project.paste(hint, env);

  run.passed().hides("innocent").shows(
    "passes alone:\n  cart > totals (a.test.js:7)\n",
    "with this one:\n  settings > switches (a.test.js:5)\n",
  );
  (await project.paste(run.replays[0], env)).failed().shows("USD");
}

const BY_PATH =
  /^(?:deno run -A|bun --no-env-file|node) '?\.?\/[^']*?\/bisect\/mod\.[jt]s'? --seed/;

everywhere("the bisect command that a failure prints names the culprit", async (project) => {
  project.spec(SPOILT);
  await assertHintWorks(project, await project.test(), BY_PATH);
});

/** The shipped modules by their paths. */
async function shippedModules() {
  const { clone } = await stage();
  const paths = (readdirSync(clone, { recursive: true }) as string[])
    .filter((path) => path.endsWith(".ts") && !/^(?:scripts|node_modules)\//.test(path));
  return new Map(paths.map((path) => [path, Deno.readTextFileSync(`${clone}/${path}`)]));
}

for (const runtime of [DENO, BUN, NODE]) {
  Deno.test(`${runtime.name}: that command works with a package as JSR makes it for npm`, async () => {
    using project = new Project(runtime);
    const folder = `node_modules/${config.name}`;
    for (const [path, source] of await shippedModules()) {
      project.write(`${folder}/${path}`, source);
    }
    // One module of JavaScript for each source file, and no "bin".
    project.write(
      "strip.mjs",
      `import fs from "node:fs"; import { stripTypeScriptTypes } from "node:module";
      for (const path of fs.globSync("${folder}/**/*.ts")) {
        const code = stripTypeScriptTypes(fs.readFileSync(path, "utf8"));
        fs.writeFileSync(path.replace(/ts$/, "js"), code.replaceAll('.ts";', '.js";'));
      }`,
    );
    (await project.command([await binaryOf(NODE), "strip.mjs"])).passed();
    const { name, version, exports } = config;
    const manifest = JSON.stringify({ name, version, type: "module", exports });
    project.write(`${folder}/package.json`, manifest.replaceAll('.ts"', '.js"'));
    const dependencies = { [name]: version };
    project.write("package.json", JSON.stringify({ type: "module", dependencies }));
    project.spec(SPOILT);

    await assertHintWorks(project, await project.test(), BY_PATH);
  });
}

for (const runtime of [DENO_OLDEST, DENO]) {
  Deno.test(`${runtime.name}: that command works with a direct jsr: import`, async () => {
    const { name, version, exports } = config;
    const files = new Map<string, string>();
    const manifest: Record<string, object> = {};
    for (const [path, source] of await shippedModules()) {
      files.set(`/${name}/${version}/${path}`, source);
      const checksum = `sha256-${createHash("sha256").update(source).digest("hex")}`;
      manifest[`/${path}`] = { size: Buffer.byteLength(source), checksum };
    }
    files.set(`/${name}/meta.json`, JSON.stringify({ versions: { [version]: {} } }));
    files.set(`/${name}/${version}_meta.json`, JSON.stringify({ exports, manifest }));
    await using registry = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      (request) => {
        const body = files.get(new URL(request.url).pathname);
        const headers = { "content-type": "application/typescript" };
        return new Response(body, { status: body ? 200 : 404, headers });
      },
    );
    using project = new Project(runtime);
    const JSR_URL = `http://127.0.0.1:${registry.addr.port}/`;
    const env = { JSR_URL, DENO_DIR: `${project.folder}/.cache` };
    project.write("a.test.js", `import { spec } from "jsr:${name}@${version}";${SPOILT}`);

    const failed = await project.exec(["test", "--no-check", "a.test.js"], env);

    const start = new RegExp(`^deno run -A ${JSR_URL}${name}/${version}/bisect/mod.ts `);
    await assertHintWorks(project, failed, start, env);
  });
}

on(RUNTIMES, "bisect exits with 2 if the command cannot start", async (project) => {
  const run = await project.exec(bisect(project, ["./no-such-program"]));
  assert.equal(run.shows("There is no such program").code, 2);
});

on(RUNTIMES, "importing bisect does not start it", async (project) => {
  project.write("main.js", `import "@testcase/testcase/bisect"; console.log("«imported»");`);
  const run = await project.exec([...project.runtime.kind === "deno" ? ["run"] : [], "main.js"]);
  run.passed().noted("imported").hides("Usage");
});

on([VITEST], "bisect refuses watch mode", async (project) => {
  for (const words of [["watch"], ["dev"], ["a.test.js", "-w"], ["--watch"]]) {
    const run = await project.exec(bisect(project, ["npx", "vitest", ...words]));
    assert.equal(run.shows("never ends").code, 2);
  }
});

on([BUN], "bisect finds a culprit in another file, and tells of its namesake", async (project) => {
  const spoils = `spec("a", (s) => s.it("spoils", () => void (globalThis.isSpoilt = true)));`;
  project.spec(spoils, "a.test.js");
  project.spec(
    `spec("b", (s) => s.it("suffers", (t) => t.must.nil(globalThis.isSpoilt)));`,
    "b.test.js",
  );
  project.spec(`spec("a", (s) => s.it("spoils", () => {}));`, "c.test.js");

  const command = testCommand(project, ["a.test.js", "b.test.js", "c.test.js"]);

  (await project.exec(bisect(project, command))).passed()
    .shows("this one:\n  a > spoils (a.test.js:1)\n    or its namesake at c.test.js:1\n");
});

on([BUN], "bisect does not let .env take the place of .env.test", async (project) => {
  project.write(".env", "DATABASE=development");
  project.write(".env.test", "DATABASE=test");
  project.spec(`spec("a", (s) => s.it("b", (t) => t.must.equal(process.env.DATABASE, "test")));`);
  const words = bisect(project, testCommand(project));

  const refused = await project.exec(words);

  assert.equal(refused.shows("bun --no-env-file").code, 2);
  const [start] = /bun --no-env-file .*/.exec(refused.output)!;
  (await project.paste([start, ...words.slice(1)].join(" "))).shows("Nothing fails");
});

everywhere("bisect cleans up on SIGINT", async (project) => {
  project.spec(`
    import { writeFileSync } from "node:fs";
    spec("a", { timeout: 60_000 }, (s) => s.it("hangs", async () => {
      process.on("SIGTERM", () => {});
      writeFileSync("pid", String(process.pid));
      await sleep(60_000);
    }));`);
  const temporary = `${project.folder}/tmp`;
  Deno.mkdirSync(temporary);
  const child = new Deno.Command(await binaryOf(project.runtime), {
    args: bisect(project, testCommand(project)),
    cwd: project.folder,
    env: { PATH: await pathWith(project.runtime), TMPDIR: temporary },
    stderr: "null",
  }).spawn();
  let hasEnded = false;
  const status = child.status.finally(() => hasEnded = true);
  while (!hasEnded && !(project.has("pid") && project.read("pid"))) await sleep(20);
  const pid = Number(project.read("pid"));
  assert.ok(isAlive(pid));

  child.kill("SIGINT");

  assert.deepEqual({ ...await status }, { success: false, code: 130, signal: null });
  assert.ok(!isAlive(pid));
  assert.deepEqual(readdirSync(temporary), []);
});
