import { everywhere, LAYOUTS } from "./harness/mod.ts";

everywhere("a caught request without a route fails its own test", async (project) => {
  project.spec(`import { fakeService } from "@testcase/testcase";

    spec("pay", (s) => {
      s.afterAll(async () => note(await (await fetch("data:,forwarded")).text()));
      s.parallel();
      const charge = fakeService(s, "https://pay.example.test").route("POST /charges");
      charge.answer.letValue(s, { id: 1 });
      const headers = { authorization: "Bearer " + "k".repeat(12) };
      const pay = (path) => fetch("https://pay.example.test" + path, { method: "POST", headers });
      s.it("is right", async (t) => t.must.equal(await (await pay("/charges")).json(), { id: 1 }));
      s.it("is wrong", async () => { await pay("/charge").catch(() => {}); });
    });`);

  for (const TESTCASE_LAYOUT of LAYOUTS) {
    (await project.test({ env: { TESTCASE_LAYOUT } })).failed().noted("forwarded")
      .shows("pay > is wrong (a.test.js:11)", "The nearest is POST /charges (a.test.js:6)")
      .shows("> authorization: [hidden]").hides("kkkkkkkk", "pay > is right (a.test.js");
  }
});
