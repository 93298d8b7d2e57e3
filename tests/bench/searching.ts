/** What a run of `explore` costs beside one of `runs`, and that it keeps nothing. */

import { onDeno } from "./contenders.ts";
import type { Group } from "./compare.ts";

const DRAWS = {
  "two integers": `[random.intBetween(-1e9, 1e9), random.intBetween(-1e9, 1e9)]`,
  "a record": `({ id: random.uuid(), name: random.string(), age: random.intBetween(18, 99),
    joined: random.date(), score: random.float(), tags: random.array([0, 3], () => random.string()) })`,
  "a list of up to 50": `random.array([0, 50], () => random.int())`,
};

/** Prints the CPU time of one run. */
const program = (option: string, count: number, draw: string) =>
  onDeno(
    `import { spec } from "@testcase/testcase";
    import { cpuUsage } from "node:process";
    spec("search", (s) => {
      const value = s.let("value", ({ random }) => ${draw});
      let [runs, start] = [0];
      s.beforeAll(() => void (start = cpuUsage()));
      s.afterAll(() => {
        const { user, system } = cpuUsage(start);
        console.log("runs: " + runs + "\\nms: " + (user + system) / 1000 / runs);
      });
      s.it("holds", { ${option}: ${count} }, (t) => {
        runs++;
        t.must.equal(JSON.stringify(value.get(t)), JSON.stringify(value.get(t)));
      });
    });`,
    new RegExp(`runs: ${count}\\n`),
  );

const cost = (what: keyof typeof DRAWS): Group => ({
  title: `One of 20,000 runs that draw ${what}`,
  contenders: {
    explore: program("explore", 20_000, DRAWS[what]),
    runs: program("runs", 20_000, DRAWS[what]),
  },
  ratios: [["explore", "runs", 1.5]],
});

const TRIVIAL_RUNS = 100_000;

const trivial = (search: string) =>
  onDeno(
    `import { spec } from "@testcase/testcase";
    import * as fc from "fast-check";
    spec("search", { timeout: 0 }, (s) => {
      let [runs, start] = [0];
      s.beforeAll(() => void (start = performance.now()));
      s.afterAll(() => console.log("runs: " + runs + "\\nms: " + (performance.now() - start) / runs));
      ${search}
    });`,
    new RegExp(`runs: ${TRIVIAL_RUNS}\\n`),
  );

export const searching: Record<string, Group> = {
  "trivial-run": {
    title: "One of 100,000 runs that add two integers",
    contenders: {
      "explore": trivial(`s.it("commutes", { explore: ${TRIVIAL_RUNS} }, (t) => {
        const [a, b] = [t.random.intBetween(-1e9, 1e9), t.random.intBetween(-1e9, 1e9)];
        runs++;
        t.must.equal(a + b, b + a);
      });`),
      "fast-check": trivial(`s.it("commutes", async () => {
        const integer = fc.integer({ min: -1e9, max: 1e9 });
        const property = fc.property(integer, integer, (a, b) => (runs++, a + b === b + a));
        await fc.assert(property, { numRuns: ${TRIVIAL_RUNS} });
      });`),
    },
    ratios: [["explore", "fast-check", 3]],
  },
  "explore-integers": cost("two integers"),
  "explore-record": cost("a record"),
  "explore-list": cost("a list of up to 50"),
  "explore-memory": {
    title: "One run of explore, among ten times as many",
    contenders: {
      "30,000": program("explore", 30_000, DRAWS["two integers"]),
      "300,000": program("explore", 300_000, DRAWS["two integers"]),
    },
    ratios: [["300,000", "30,000", 1.2]],
  },
};
