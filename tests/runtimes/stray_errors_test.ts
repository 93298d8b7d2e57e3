/** Failures that happen outside any test's body, which a runner would be the first to lose. */

import assert from "node:assert/strict";
import {
  ALL_RUNNERS,
  everywhere,
  LAYOUTS,
  nameFilter,
  NODE_EARLY,
  NODE_MIDDLE,
  on,
  type Project,
  RUNNERS,
  type TestOptions,
  VITEST,
  VITEST_OLDEST,
  withJunit,
} from "./harness/mod.ts";

/** The run fails, and so does its JUnit file, with each of the texts. */
async function failsWith(project: Project, options: TestOptions, ...texts: string[]) {
  const { run, xml, cases } = await withJunit(project, options);
  run.failed().shows(...texts);
  assert.ok(cases.some(({ status }) => status === "failed"), xml);
  for (const text of texts) assert.ok(xml.includes(text), `${text} is not in:\n${xml}`);
  return run;
}

for (const layout of LAYOUTS) {
  const env = { TESTCASE_LAYOUT: layout };
  const runners = layout === "nested" ? ALL_RUNNERS : RUNNERS;

  on(runners, `a failed afterAll alone fails a ${layout} run`, async (project) => {
    project.spec(`
      spec("cart", (s) => s.describe("inner", (s) => {
        s.afterAll(() => { throw new Error("in " + "afterAll"); });
        s.it("passes", () => {});
      }));
      spec("later", (s) => s.it("passes", () => note("later")));`);

    (await failsWith(project, { env }, "in afterAll")).noted("later");
  });

  on(runners, `stray errors fail a ${layout} run, and the rest still run`, async (project) => {
    project.spec(`
      process.on("unhandledRejection", () => {}).on("uncaughtException", () => {});
      spec("cart", { order: "defined" }, (s) => {
        s.it("throws in a timer", async (t) => {
          t.defer(note, "cleanup");
          setTimeout(() => { throw new Error("stray " + "error"); });
          await sleep(20);
        });
        s.it("checks late", (t) => void setTimeout(() => t.should.fail("late " + "check")));
        s.it("follows", () => sleep(20).then(() => note("next")));
        s.it("rejects last", () => void Promise.reject(new Error("stray " + "rejection")));
      });`);

    (await failsWith(project, { env }, "stray error", "late check", "stray rejection"))
      .noted("cleanup", "next");
  });

  on(runners, `exiting with 0 from a test fails a ${layout} run`, async (project) => {
    project.spec(`
      spec("cart", (s) => {
        if (process.env.OVERLAP) s.parallel();
        s.it("exits", () => { note("exiting"); (globalThis.Deno ?? process).exit(0); });
        s.it("waits", () => sleep(10));
      });`);

    (await project.test({ env })).failed().shows("«exiting»");
    (await project.test({ env: { ...env, OVERLAP: "1" } })).failed().shows("«exiting»");
  });
}

on(ALL_RUNNERS, "a rejection left by the very last test fails the run", async (project) => {
  project.spec(`
    spec("cart", (s) => s.it("rejects", () => void Promise.reject(new Error("stray " + "one"))));`);

  await failsWith(project, {}, "stray one");
});

on(ALL_RUNNERS.filter(({ kind }) => kind !== "deno"), "only fails a run in CI", async (project) => {
  project.spec(`spec("cart", (s) => s.it("passes", { only: true }, () => {}));`);

  await failsWith(project, { env: { CI: "1" } }, "left tests out");
});

on([NODE_MIDDLE, NODE_EARLY, VITEST], "a name filter hides no failed afterAll", async (project) => {
  project.spec(`
    spec("cart", (s) => {
      s.afterAll(() => { throw new Error("in " + "afterAll"); });
      s.it("passes", () => {});
    });`);

  const { run, statuses } = await withJunit(project, {
    flags: [nameFilter(project.runtime, "passes")],
  });

  run.failed().shows("in afterAll");
  assert.ok(Object.values(statuses).includes("failed"));
});

everywhere("an init that outlasts the last test is heard, and cleaned up", async (project) => {
  project.spec(`
    const slow = (name) => async (owner) => {
      await sleep(60);
      owner.defer(note, name);
      throw new Error(name + " broke");
    };
    spec("cart", (s) => {
      const [own, shared] = [s.let(slow("own")), s.shared(slow("shared"))];
      s.it("ends first", (t) => { own.get(t); t.defer(() => void shared.get(t)); });
    });`);

  (await failsWith(project, {}, "own broke", "shared broke")).noted("own", "shared");
});

on(
  [...RUNNERS, VITEST_OLDEST],
  "no secret gets out of a stray error or a skip",
  async (project) => {
    project.spec(`
    spec("vault", { order: "defined" }, (s) => {
      const key = s.let("key", () => "hunter" + 2 + "hunter").secret();
      s.it("throws later", (t) => void Promise.reject(new Error("with " + key.get(t))));
      s.it("skips", (t) => t.skip("no " + key.get(t)));
    });`);

    (await project.test()).failed().shows("with [hidden]", "no [hidden]").hides("hunter2");
  },
);

everywhere("the first failure is out before shrinking can hang", async (project) => {
  project.spec(`
    spec("sum", (s) => s.it("is small", { runs: 5 }, (t) => {
      const count = t.random.intBetween(0, 1e9);
      while (count === 0);
      throw new Error("too " + "large");
    }));`);

  // It never ends by itself.
  const run = await project.interrupt("If that hangs, run:", ["SIGKILL"]);

  const [, command] = /If that hangs, run: (.*)/.exec(run.shows("too large").output)!;
  (await project.paste(command)).failed().shows("too large");
});
