import assert from "node:assert/strict";
import { everywhere, withReport } from "./harness/mod.ts";

everywhere("work that is parked when the body returns runs before the verdict", async (project) => {
  project.spec(`
    const save = async (t) => { await null; await t.yield(); };
    spec("parked", { order: "defined" }, (s) => {
      s.it("fails late", (t) => void (async () => { await t.yield(); await save(t); t.must.equal(1, 2); })());
      s.it("has an endless worker", (t) => {
        let isStopped = false;
        t.defer(() => isStopped = true);
        (async () => { while (!isStopped) await t.yield(); })();
      });
    });`);

  const { run, statuses } = await withReport(project);
  run.failed().shows("parked > fails late", "background work", "still parked in t.yield()");
  assert.deepEqual(statuses, { "fails late": "failed", "has an endless worker": "passed" });
});
