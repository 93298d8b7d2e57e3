/** Ctrl-C and SIGTERM. */

import assert from "node:assert/strict";
import { isAlive } from "../bisect/support.ts";
import {
  BUN,
  DENO,
  NODE_MIDDLE,
  on,
  type Project,
  RUNTIMES,
  VITEST,
  VITEST_OLDEST,
} from "./harness/mod.ts";

/** Node's runner or Vitest is gone before its file has finished, so the events go to a file. */
function suite(project: Project, body: string) {
  project.spec(`
    import { appendFileSync, writeFileSync } from "node:fs";
    writeFileSync("pid", String(process.pid));
    const log = (event) => appendFileSync("events", event + " ");
    spec("shop", { order: "defined", timeout: 0 }, (s) => { ${body} });`);
}

/** What was logged, once the process that ran the file has ended. */
async function events(project: Project) {
  const pid = Number(project.read("pid"));
  for (let tries = 0; isAlive(pid); tries++) {
    if (tries === 400) Deno.kill(pid, "SIGKILL");
    assert.ok(tries < 400, "The file's process did not end.");
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  return project.has("events") ? project.read("events").trim() : "";
}

const flagsFor = ({ runtime }: Project) => ({ flags: runtime.kind === "deno" ? ["-A"] : [] });

on([...RUNTIMES, VITEST_OLDEST], "a signal aborts and tears down", async (project, { kind }) => {
  suite(
    project,
    `s.afterAll(() => sleep(10).then(() => log("afterAll")));
    s.it("waits", async (t) => {
      t.signal.onabort = () => log("aborted");
      t.defer(() => sleep(10).then(() => log("cleanup")));
      note("ready");
      await sleep(60_000);
    });
    s.it("follows", () => log("next"));`,
  );

  // Deno's runner keeps Ctrl-C to itself.
  for (const signal of kind === "deno" ? ["SIGTERM"] as const : ["SIGTERM", "SIGINT"] as const) {
    project.write("events", "");
    const run = await project.interrupt("«ready»", [signal], flagsFor(project));

    assert.notEqual(run.code, 0);
    assert.equal(await events(project), "aborted cleanup afterAll");
    if (kind === "node") continue;
    run.shows(`Interrupted by ${signal}`, "Running: shop > waits", /TESTCASE_SEED=.* TESTCASE_ID=/);
  }
});

// Vitest 5 kills its forks as soon as its main process has gone.
on([VITEST], "a signal ends the run, and no further test starts", async (project) => {
  suite(
    project,
    `s.it("waits", () => { log("waits"); note("ready"); return sleep(60_000); });
    s.it("follows", () => log("next"));`,
  );

  assert.equal((await project.interrupt("«ready»", ["SIGINT"])).code, 130);
  assert.equal(await events(project), "waits");
});

on([DENO, BUN], "a cleanup that hangs is given up, or a second signal ends it", async (project) => {
  suite(
    project,
    `s.it("waits", async (t) => {
      t.defer(log, "outer");
      t.defer(() => sleep(60_000));
      note("ready");
      await sleep(60_000);
    });`,
  );

  const twice = await project.interrupt("«ready»", ["SIGTERM", "SIGTERM"], flagsFor(project));
  assert.deepEqual([twice.code, project.has("events")], [143, false]);

  const once = await project.interrupt("«ready»", ["SIGTERM"], flagsFor(project));
  once.shows("SIGTERM stopped a deferred cleanup");
  assert.deepEqual([once.code, project.read("events")], [143, "outer "]);
});

on([DENO, BUN, NODE_MIDDLE], "a signal gets in between runs that never wait", async (project) => {
  suite(
    project,
    `s.afterAll(() => log("afterAll"));
    let runs = 0;
    s.it("spins", { runs: 1e6 }, () => {
      if (++runs === 1) note("ready");
      for (const until = Date.now() + 2; Date.now() < until;);
    });`,
  );

  assert.notEqual((await project.interrupt("«ready»", ["SIGTERM"], flagsFor(project))).code, 0);
  assert.equal(await events(project), "afterAll");
});

on([DENO, BUN], "a test that is stuck in a loop can still be ended", async (project) => {
  suite(
    project,
    `s.it("waits", () => sleep(1));
    s.it("spins", () => { note("ready"); for (;;); });`,
  );

  assert.equal((await project.interrupt("«ready»", ["SIGTERM"], flagsFor(project))).code, 143);
});
