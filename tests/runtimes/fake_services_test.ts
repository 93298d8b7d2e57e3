import { everywhere, FILE, LAYOUTS } from "./harness/mod.ts";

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

const SDK = `export const { fetch, setTimeout } = globalThis; export const { now } = Date;`;
const USES_SDK = `import { fakeService, spec, virtualClock } from "@testcase/testcase";
  import * as sdk from "./sdk.js";
  spec("kept", (s) => {
    s.parallel();
    s.it("is real beside them", (t) => t.must.greater(sdk.now(), 1.7e12));
    s.describe("own", (s) => {
      virtualClock(s, { auto: true });
      fakeService(s, "https://api.example.test").route("GET /").answer.let(s, (t) => t.name);
      s.table(["a", "b"], { timeout: 2000 }, async (t) => {
        await new Promise((resolve) => sdk.setTimeout(resolve, 3_600_000));
        t.must.equal(new Date(sdk.now()), new Date("2000-01-01T01:00:00Z"));
        t.must.equal(await (await sdk.fetch("https://api.example.test")).json(), t.name);
      });
      s.it("keeps its timeout real", { timeout: 50, failing: true }, () => new Promise(() => {}));
    });
  });`;
const PRELOAD = `import "@testcase/testcase/preload";`;
/** Underneath, so that a request which escaped would go nowhere. */
const STAND_IN = `globalThis.fetch = () => Promise.reject(new Error("It escaped."));`;

everywhere("./preload reaches the functions that a module kept", async (project) => {
  project.write("sdk.js", SDK);
  project.write("stand_in.js", STAND_IN);
  project.write(FILE, `import "./stand_in.js"; ${PRELOAD} ${USES_SDK}`);
  (await project.test()).passed();

  project.write(
    FILE,
    `import "./stand_in.js"; import "@testcase/testcase"; ${PRELOAD} ${USES_SDK}`,
  );
  (await project.test()).failed().shows("Make it the first import of the file");
});

everywhere("a file with no fake service has nothing patched", async (project) => {
  project.write(
    FILE,
    `import http from "node:http"; import net from "node:net"; import tls from "node:tls";
    const state = () => [fetch, http.Agent.prototype.addRequest, net.connect, tls.connect];
    const before = state();
    const { spec } = await import("@testcase/testcase");
    spec("plain", (s) => s.it("is so", (t) => t.must.equal(state(), before)));`,
  );
  (await project.test()).passed();
});
