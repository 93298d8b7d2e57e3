import { BUN, everywhere, on } from "./harness/mod.ts";

everywhere("neither a report nor the runner shows a secret in the source", async (project) => {
  project.spec(`
    spec("shop", (s) => {
      const pin = s.letValue(739).secret();
      s.afterAll(() => { throw new Error("in " + "teardown"); });
      s.it("fails", (t) => { t.fail("on " + "purpose");
        pin.set(t, 7391); send({ authorization: "Bearer " + "zq" }); });
    });`);

  (await project.test({ flags: project.allowing("read"), env: { TESTCASE_SEED: "1" } })).failed()
    .shows("on purpose", "in teardown", "s.letValue([hidden])").hides("(739)", " 7391)", `"zq"`);
});

on([BUN], "a failure away from secrets keeps its annotation for GitHub", async (project) => {
  project.spec(`spec("shop", (s) => { s.it("fails", (t) => { t.fail(""); }); });`);

  (await project.test({ env: { GITHUB_ACTIONS: "true" } })).failed()
    .shows("::error file=a.test.js,line=1,");
});
