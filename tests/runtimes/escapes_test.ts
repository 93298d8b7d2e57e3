/** Failures that happen outside any test's body, which a runner would be the first to lose. */

import { everywhere, LAYOUTS } from "./harness/mod.ts";

for (const layout of LAYOUTS) {
  const env = { TESTCASE_LAYOUT: layout };

  everywhere(`a failed afterAll alone fails a ${layout} run`, async (project) => {
    project.spec(`
      spec("cart", (s) => s.describe("inner", (s) => {
        s.afterAll(() => { throw new Error("in " + "afterAll"); });
        s.it("passes", () => {});
      }));
      spec("later", (s) => s.it("passes", () => note("later")));`);

    (await project.test({ env })).failed().noted("later").shows("in afterAll");
  });

  everywhere(`stray errors fail a ${layout} run, and the rest still run`, async (project) => {
    project.spec(`
      spec("cart", { order: "defined" }, (s) => {
        s.it("throws in a timer", async (t) => {
          t.defer(note, "cleanup");
          setTimeout(() => { throw new Error("stray " + "error"); });
          await sleep(20);
        });
        s.it("follows", () => note("next"));
        s.it("rejects last", () => void Promise.reject(new Error("stray " + "rejection")));
      });`);

    (await project.test({ env })).failed().noted("cleanup", "next")
      .shows("stray error", "stray rejection");
  });

  everywhere(`exiting with 0 from a test fails a ${layout} run`, async (project) => {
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

everywhere("a rejection left by the very last test fails the run", async (project) => {
  project.spec(`
    spec("cart", (s) => s.it("rejects", () => void Promise.reject(new Error("stray " + "one"))));`);

  (await project.test()).failed().shows("stray one");
});
