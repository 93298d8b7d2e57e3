/** A test file loads only the parts of the library that it uses, and loading them disturbs nothing. */

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { BUN, DENO, everywhere, NODE, on, type Project, stage } from "./harness/mod.ts";

const LAZY_CHUNKS = ["evidence", "property", "clock", "http"];

/** Gives the project a copy of the library, and returns the function that replaces one chunk. */
async function ownCopy(project: Project) {
  const { jsr, nodeModules } = await stage();
  let root = "node_modules/@testcase/testcase";
  if (project.runtime.kind === "deno") {
    cpSync(jsr, `${project.folder}/${root = "library"}`, { recursive: true });
    project.write("deno.json", JSON.stringify({ links: ["./library"], lock: false }));
  } else {
    Deno.removeSync(`${project.folder}/node_modules/@testcase`);
    cpSync(`${nodeModules}/@testcase/testcase`, `${project.folder}/${root}`, { recursive: true });
  }
  return (chunk: string, change: (code: string) => string) => {
    const path = `${root}/internal/${chunk}.js`;
    project.write(path, change(project.read(path)));
  };
}

const USES = {
  evidence: `s.it("fails", (t) => t.must.equal(1, 2));`,
  property: `s.it("explores", { explore: 3 }, (t) => t.must.true(t.random.int() >= 0));`,
  clock: `virtualClock(s, { auto: true }); s.it("sleeps", () => sleep(3_600_000));`,
  http: `const api = httpSpec(s, () => () => new Response("tea"));
    s.it("asks", async (t) => t.must.equal(await api.reply(t), "tea"));`,
};

const program = (body: string) =>
  `import { fakeService, fromNode, spy, virtualClock } from "@testcase/testcase";
  spec("shop", (s) => { ${body} });`;

on([DENO, BUN, NODE], "each part is loaded only by a file that needs it", async (project) => {
  const edit = await ownCopy(project);
  for (const chunk of LAZY_CHUNKS) {
    edit(chunk, (code) => `${code}\nconsole.log("\\xab${chunk}\\xbb");`);
  }

  project.spec(program(`s.it("passes", (t) => { t.must.notCalled(spy(t)); t.random.json(); });`));
  (await project.test()).passed().noted();
  for (const [chunk, body] of Object.entries(USES)) {
    project.spec(program(body));
    (await project.test()).noted(chunk);
  }
});

on(
  [DENO, BUN, NODE],
  "a part that cannot be loaded fails its tests, and loses no error",
  async (project) => {
    const edit = await ownCopy(project);
    for (const chunk of LAZY_CHUNKS) {
      edit(
        chunk,
        (code) => `${code}\nthrow new Error("un" + "readable");`,
      );
    }

    for (const [chunk, body] of Object.entries(USES)) {
      project.spec(program(body));
      (await project.test()).failed().shows("Replay:")
        .shows(
          ...chunk === "evidence" ? ["expected: 2", "not loaded"] : ["is not loaded", "unreadable"],
        );
    }
  },
);

on(
  [DENO, BUN, NODE],
  "an exit while the report's code loads still shows the failure",
  async (project) => {
    const edit = await ownCopy(project);
    const exit = project.runtime.kind === "deno" ? "Deno.exit(0);" : "process.exit(0);";
    edit("evidence", (code) => `${code}\n${exit}`);
    project.spec(
      program(`s.parallel(); s.it("fails", (t) => t.must.equal("tea", "cof" + "fee"));`),
    );

    (await project.test()).failed().shows("shop > fails", "coffee");
  },
);

everywhere(
  "loading takes no virtual time, and leaves the order of events alone",
  async (project) => {
    project.spec(program(`
    const clock = virtualClock(s, { auto: true });
    fakeService(s, "https://shop.example.test").route("GET /").answer.letValue(s, {});
    s.it("calls", async (t) => {
      const deadline = setTimeout(() => t.fail("The deadline passed."), 1);
      await fetch("https://shop.example.test/");
      clearTimeout(deadline);
      note(clock.get(t).elapsed());
    });`));

    (await project.test()).passed().noted("0");
  },
);

everywhere(
  "the first request of fromNode holds the clock while its code loads",
  async (project) => {
    project.spec(program(`
    const clock = virtualClock(s, { auto: true });
    s.it("calls", async (t) => {
      const deadline = setTimeout(() => t.fail("The deadline passed."), 60_000);
      const handler = fromNode((_, response) => response.end("tea"));
      note(await (await handler(new Request("http://localhost/"))).text());
      clearTimeout(deadline);
    });`));

    (await project.test({ flags: project.allowing("net") })).passed().noted("tea");
  },
);

on([DENO], "an import() in one test leaves the next test's server its clock", async (project) => {
  project.write("part.js", "export {};");
  project.spec(program(`
    s.sequential();
    virtualClock(s, { auto: true });
    s.it("imports", () => import("./part.js"));
    s.it("serves", { timeout: 5000 }, async (t) => {
      const answer = () => sleep(60_000).then(() => new Response("tea"));
      const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, answer);
      t.defer(() => server.shutdown());
      note(await (await fetch("http://127.0.0.1:" + server.addr.port)).text());
    });`));

  const env = { TESTCASE_ORDER: "defined" };
  (await project.test({ env, flags: project.allowing("net") })).passed().noted("tea");
});

on([DENO], "no part needs a permission, or disturbs a sanitizer", async (project) => {
  const scopes = Object.values(USES).map((body, index) =>
    `s.describe("${index}", (s) => { ${body} });`
  );
  const options = `{ deno: { sanitizeOps: true, sanitizeResources: true } }`;
  project.spec(program(scopes.join("\n")).replace(`"shop",`, `"shop", ${options},`));

  const run = await project.exec(["test", "--no-check", "--no-prompt", "a.test.js"]);

  run.failed().shows("0 passed (6 steps) | 1 failed (2 steps)").hides(
    "not loaded",
    /Leaks|NotCapable/,
  );
});

on([DENO, BUN, NODE], "a plain spec loads none of the runtime's large modules", async (project) => {
  project.write(
    "watch.js",
    `const { getBuiltinModule } = process;
    process.getBuiltinModule = (name) => (console.log("«" + name + "»"), getBuiltinModule(name));`,
  );
  project.spec(program(`s.it("passes", (t) => t.must.equal({ a: [1] }, { a: [1] }));`));
  project.write("a.test.js", `import "./watch.js"; ${project.read("a.test.js")}`);

  const { notes } = (await project.test()).passed();

  // Node and Bun take a test's place from a script that is compiled for it.
  const needed = project.runtime.kind === "deno" ? /^$/ : /test$|async_hooks|node:(vm|path|util)$/;
  assert.deepEqual(notes.filter((name) => !needed.test(name)), []);
});
