import assert from "node:assert/strict";
import {
  ALL_RUNNERS,
  BUN,
  BUN_TOO_OLD,
  DENO,
  DENO_OLDEST,
  everywhere,
  FILE,
  NODE,
  NODE_OLDEST,
  on,
  runnerOf,
  RUNTIMES,
  VITEST,
  withJunit,
} from "./harness/mod.ts";

on(ALL_RUNNERS, "the runner shows each test with its own verdict", async (project, { kind }) => {
  project.spec(`
    spec("cart", (s) => {
      s.it("passes", (t) => t.must.equal(1, 1));
      s.describe("inner", (s) => {
        s.it("fails", (t) => t.must.equal(1, 2));
        s.it("fails softly", (t) => void t.should.equal(1, 2));
        s.it("rejects with nothing", () => Promise.reject());
        s.it("is off", { skip: true }, () => note("ran"));
      });
    });`);

  const { run, statuses } = await withJunit(project);

  run.failed().noted();
  assert.deepEqual(statuses, {
    ...kind === "deno" && { cart: "failed", inner: "failed" },
    "passes": "passed",
    "fails": "failed",
    "fails softly": "failed",
    "rejects with nothing": "failed",
    "is off": "skipped",
  });
});

on(ALL_RUNNERS, "skips and todos pass, and never look like plain passes", async (project) => {
  project.spec(`
    spec("cart", (s) => {
      s.it("is off", { skip: "no " + "disk" }, () => note("off"));
      s.it("gives up", (t) => { t.defer(note, "cleanup"); t.skip("no " + "network"); });
      s.todo("refunds");
    });`);

  const { run, cases } = await withJunit(project);

  run.passed().noted("cleanup").shows(
    "no disk",
    "no network",
    /refunds.*todo|(?:todo|□).*refunds/i,
  );
  assert.equal(cases.filter(({ status }) => status === "skipped").length, 3);
});

everywhere("a failure shows every error, the variables and the log", async (project) => {
  project.spec(`
    spec("cart", (s) => {
      const total = s.let("total", () => 6 * 7);
      const key = s.let("key", () => "hunter" + 2).secret();
      s.after(() => { throw new Error("from " + "after"); });
      s.it("fails", (t) => {
        t.log("logged", total.get(t) + 1, key.get(t));
        throw new Error("from " + "body");
      });
    });`);

  (await project.test()).failed()
    .shows(/from body[^]*from after/, /total.*42/, "logged 43").hides("hunter2");
});

everywhere("a define function that throws fails the run", async (project) => {
  project.spec(`
    spec("fine", (s) => s.it("passes", () => {}));
    spec("broken", (s) => {
      s.it("passes", () => {});
      s.describe("inner", () => { throw new Error("in " + "define"); });
    });`);

  (await project.test()).failed().shows("in define");
});

everywhere("a bad setting fails the run and names the valid ones", async (project) => {
  project.spec(`spec("cart", (s) => s.it("passes", () => note("ran")));`);

  (await project.test({ env: { TESTCASE_LAYOUT: "tree" } })).failed().noted()
    .shows("one of nested, flat, compact");
  (await project.test({ env: { TESTCASE_SEEDS: "1" } })).failed().noted().shows("TESTCASE_SHARD");
});

everywhere("a hanging test times out, and the rest still run", async (project) => {
  project.spec(`
    spec("cart", { order: "defined", timeout: 200 }, (s) => {
      s.it("hangs", (t) => {
        t.signal.addEventListener("abort", () => note("aborted"));
        t.defer(note, "cleanup");
        return new Promise(() => {});
      });
      s.it("follows", () => note("next"));
    });`);

  (await project.test()).failed().noted("aborted", "cleanup", "next").shows(/timed out/i);
});

on([BUN, VITEST], "a test and a teardown may outlast the runner's own 5 s", async (project) => {
  project.spec(`spec("a", (s) => s.it("is slow", () => sleep(5200).then(() => note("done"))));`);
  project.spec(
    `spec("a", { reporters: [{ end: () => sleep(5200).then(() => note("done")) }] }, (s) => {
      s.it("passes", () => {});
    });`,
    "b.test.js",
  );

  for (const run of await Promise.all([project.test(), project.test({ files: ["b.test.js"] })])) {
    run.passed().noted("done");
  }
});

everywhere("a server left by failed set-up is closed, and the process ends", async (project) => {
  project.spec(`
    import { createServer } from "node:net";
    spec("cart", (s) => {
      s.before(async (t) => {
        const server = createServer();
        await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
        t.defer(() => new Promise((resolve) => server.close(resolve)).then(() => note("closed")));
        throw new Error("in " + "before");
      });
      s.it("never runs", () => note("body"));
    });`);

  (await project.test({ flags: project.allowing("net") })).failed().noted("closed")
    .shows("in before");
});

everywhere("a wait that is not awaited fails its test", async (project) => {
  project.spec(`spec("cart", (s) => s.it("forgets", (t) => void t.eventually(() => false)));`);

  (await project.test()).failed().shows("still pending");
});

// Bun and Node 24 wait for ever, as they were asked to. These see that nothing can wake the test.
on([DENO_OLDEST, DENO, NODE_OLDEST], "a hang with no timeout is no pass", async (project) => {
  project.spec(`spec("a", { timeout: 0 }, (s) => s.it("hangs", () => new Promise(() => {})));`);

  (await project.test()).failed();
});

everywhere("a pass after a retry is announced", async (project) => {
  project.spec(`
    let attempts = 0;
    spec("cart", (s) => s.it("wobbles", { retry: 2 }, (t) => t.must.equal(++attempts, 2)));`);

  (await project.test()).passed().shows(/Flaky: cart > wobbles .* attempt 2/);
});

everywhere("t.host is the runner's own context", async (project, runtime) => {
  const members = { deno: "step", bun: "onTestFinished", node: "diagnostic", vitest: "annotate" };
  const member = members[runnerOf(runtime)];
  project.spec(`spec("cart", (s) => s.it("looks", (t) => note(typeof t.host.${member})));`);

  (await project.test()).passed().noted("function");
});

on([DENO_OLDEST, DENO, NODE_OLDEST, NODE], "a failure on t.host counts", async (project) => {
  project.spec(`
    spec("cart", (s) => s.it("nests", async (t) => {
      await (t.host.step ?? t.host.test).call(t.host, "own", () => { throw new Error("own"); });
    }));`);

  (await project.test()).failed();
});

on(RUNTIMES, "outside a test runner, spec refuses", async (project, { kind }) => {
  project.spec(`spec("cart", (s) => s.it("passes", () => note("ran")));`);

  (await project.exec(kind === "deno" ? ["run", FILE] : [`./${FILE}`])).failed().noted()
    .shows("found no test runner", `"vitest", "deno test", "bun test" or "node --test"`);
});

on([BUN_TOO_OLD], "spec refuses, and says which version it needs", async (project) => {
  project.spec(`spec("cart", (s) => s.it("passes", () => note("ran")));`);

  (await project.test()).failed().noted().shows("needs Bun 1.5 or later, and this is 1.3.14");
});

on([DENO_OLDEST, DENO], "a spec needs no permission, nor do its settings", async (project) => {
  project.spec(`
    spec("cart", (s) => {
      const api = httpSpec(s, () => () => new Response("hello"));
      s.it("answers", async (t) => note(await api.reply(t)));
      s.it("is left out", () => note("left out"));
    });`);

  (await project.exec(["test", "--no-check", "--", "TESTCASE_FILTER=answers"])).passed()
    .noted("hello");
});

on([DENO_OLDEST, DENO], "Deno's sanitizers still find a leak", async (project) => {
  project.spec(`
    spec("cart", { deno: { sanitizeOps: true } }, (s) => {
      if (Deno.env.get("OVERLAP")) s.parallel();
      s.it("leaks", () => void setTimeout(() => {}, 500));
    });`);

  (await project.test()).failed().shows("Leaks detected");
  (await project.test({ env: { OVERLAP: "1" } })).failed().shows("Leaks detected");
});
