/** What a run of the search for faults costs beside a plain run of the same test, and how that grows. */

import type { Group } from "./compare.ts";
import { onDeno } from "./contenders.ts";

/** A test with 10 calls. Prints the time of the whole search, or with `perRun` that of one run. */
const program = (options: string, tests: number, perRun: boolean) =>
  onDeno(
    `import { fakeService, remote, spec, virtualClock } from "@testcase/testcase";
    spec("orders", { timeout: 0 }, (s) => {
      let [runs, start] = [0];
      s.beforeAll(() => void (start = performance.now()));
      s.afterAll(() => console.log("ms: " + (performance.now() - start) / ${perRun ? "runs" : 1}));
      virtualClock(s, { auto: true });
      const price = fakeService(s, "https://shop.example.test").route("GET /prices/:id");
      price.answer.letValue(s, { cents: 5 });
      const db = s.let((t) => remote(t, "db", { async save(row) {} }));
      for (let n = 0; n < ${tests}; n++) s.it("saves prices " + n, { ${options} }, async (t) => {
        runs++;
        let saved = 0;
        for (let id = 0; id < 5; id++) {
          const row = await fetch("https://shop.example.test/prices/" + id).then((r) => r.json()).catch(() => {});
          await db.get(t).save(row).then(() => saved++, () => {});
        }
        t.must.greaterOrEqual(saved + t.faults.injected.length, 5);
      });
    });`,
    /ms: /,
  );

/** The runs of a sweep of 5 requests with 7 kinds and 5 remote calls with 3, as faults and as outages. */
const SWEEP = 101;

export const faults: Record<string, Group> = {
  "fault-run": {
    title: "One of 3,000 runs of a test with 10 calls",
    contenders: {
      faults: program("faults: true", 30, true),
      runs: program(`runs: ${SWEEP}`, 30, true),
    },
    ratios: [["faults", "runs", 1.3]],
  },
  "fault-sweep": {
    title: `The first ${SWEEP} runs of that test, which are its whole sweep`,
    contenders: {
      faults: program("faults: true", 1, false),
      runs: program(`runs: ${SWEEP}`, 1, false),
    },
    ratios: [["faults", "runs"]],
  },
  "fault-growth": {
    title: "Runs of that test with up to 3 faults",
    contenders: {
      "30,000": program("faults: { most: 3 }, explore: 30_000", 1, false),
      "3,000": program("faults: { most: 3 }, explore: 3_000", 1, false),
    },
    ratios: [["30,000", "3,000", 11]],
  },
};
