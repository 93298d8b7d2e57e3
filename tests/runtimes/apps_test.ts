/** httpspec, fake services and the clock against real frameworks, servers and packages. */

import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { succeed } from "./harness/command.ts";
import { DENO_OLDEST, Project, type Runtime, RUNTIMES, stage } from "./harness/mod.ts";

const PORTABLE = fileURLToPath(new URL("../portable/", import.meta.url));
const PROGRAMS = fileURLToPath(new URL("./apps/", import.meta.url));

const NAMES = ["@hono/node-server", "express", "fastify", "graphql-yoga", "hono", "koa", "ws"]
  .concat("jose", "lodash-es", "lru-cache", "p-retry", "rxjs")
  .concat("@aws-sdk/client-sqs", "axios", "got", "ky", "node-fetch", "stripe", "undici")
  .concat("@tanstack/query-core", "axios-retry");
const dependencies = {
  ...Object.fromEntries(
    NAMES.map((name) => [name, Reflect.get(config.scopes["./tests/"], name).split("@").at(-1)]),
  ),
  "@whatwg-node/node-fetch": "0.9.4",
};

/** A node_modules folder with the packages, which Deno lays out once from its cache. */
async function packages() {
  const cwd = `${(await stage()).caches}/apps`;
  Deno.mkdirSync(cwd, { recursive: true });
  Deno.writeTextFileSync(`${cwd}/package.json`, JSON.stringify({ dependencies }));
  const imports = Object.keys(dependencies).map((name) => `import "${name}";`);
  Deno.writeTextFileSync(`${cwd}/all.js`, imports.join("\n"));
  const flags = ["--node-modules-dir=auto", "--no-lock", "--quiet"];
  await succeed([Deno.execPath(), "cache", ...flags, "all.js"], { cwd });
  return `${cwd}/node_modules`;
}

let laidOut: Promise<string> | undefined;

/** A project with the tarball, the packages and a copy of the files in `folder`. */
async function projectWith(runtime: Runtime, folder: string) {
  const project = new Project(runtime);
  const link = (from: string, name: string) => {
    const path = `${project.folder}/node_modules/${name}`;
    Deno.mkdirSync(path.replace(/\/[^/]*$/, ""), { recursive: true });
    Deno.symlinkSync(`${from}/${name}`, path);
  };
  for (const name of Object.keys(dependencies)) link(await (laidOut ??= packages()), name);
  link((await stage()).nodeModules, config.name);
  const all = { ...dependencies, [config.name]: config.version };
  project.write("package.json", JSON.stringify({ type: "module", dependencies: all }));
  for (const name of readdirSync(folder, { recursive: true }) as string[]) {
    if (name.endsWith(".js")) project.write(name, Deno.readTextFileSync(folder + name));
  }
  return project;
}

for (const runtime of RUNTIMES) {
  const flags = runtime.kind === "deno" ? ["-A"] : [];

  Deno.test(`${runtime.name}: real apps and packages work`, async () => {
    using project = await projectWith(runtime, PORTABLE);
    if (runtime === DENO_OLDEST) {
      (await project.test({ flags, files: ["clock_packages_test.js"] })).failed()
        .shows("cannot reach the timers of your own code");
      const imports = { [config.name]: `${(await stage()).jsr}/mod.js` };
      project.write("deno.json", JSON.stringify({ imports, lock: false }));
    }
    const files = readdirSync(PORTABLE).filter((name) => name.endsWith("_test.js"));
    (await project.test({ flags, files })).passed().shows("talks through serve", "GraphQL Yoga");
  });

  Deno.test(`${runtime.name}: replaced globals change no answer`, async () => {
    using project = await projectWith(runtime, PROGRAMS);
    const run = (REPLACER: string, WHEN: string) =>
      project.test({ flags, files: ["replaced_globals.js"], env: { REPLACER, WHEN } });
    for (const replacer of ["hono", "ponyfill"]) {
      (await run(replacer, "before the import")).passed().shows("and in serve");
    }
    for (const replacer of ["hono", "broken"]) {
      (await run(replacer, "after httpSpec")).passed().shows("and in serve");
    }
    const hopeless = await run("broken", "before the import");
    if (runtime.kind === "bun") hopeless.passed();
    else hopeless.failed().shows("A package has replaced the global");
  });

  Deno.test(`${runtime.name}: the report shows what was served`, async () => {
    using project = await projectWith(runtime, PORTABLE);
    project.spec(`
      import { createServer } from "node:http";
      import { gzipSync } from "node:zlib";
      import { WebSocketServer } from "ws";
      import { ask } from "./support.js";
      spec("served", (s) => {
        const api = httpSpec(s, () => {
          const server = createServer((request, response) => request.resume().on("end", () => {
            response.writeHead(409, { "content-encoding": "gzip" }).end(gzipSync("out of " + "tea"));
          }));
          new WebSocketServer({ server }).on("connection", (socket) => socket.send("hi"));
          return server;
        });
        s.it("fails", async (t) => {
          const url = await api.serve(t);
          await ask(url + "/chat", "hi").answer;
          const headers = { authorization: "Bearer " + "k".repeat(12) };
          const response = await fetch(url + "/orders", { method: "POST", headers, body: "two" });
          t.must.equal([response.status, (await response.text()).length], [201, 10]);
        });
      });`);

    (await project.test({ flags })).failed()
      .shows(/GET http:\S+\/chat {2}101/, /POST http:\S+\/orders/, "> two", "< out of tea")
      .shows("> authorization: [hidden]").hides("kkkkkkkk", "< date");
  });
}
