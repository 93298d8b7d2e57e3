/** Setting virtual timers, and firing them all with a pause for promises after each. */

import { onDeno, script } from "./contenders.ts";
import type { Group } from "./compare.ts";

const program = (count: number, settle: string) =>
  `const start = realNow();
  let fired = 0;
  for (let i = 0; i < ${count}; i++) setTimeout(() => fired++, i * 7919 % 3_600_000);
  await ${settle};
  if (fired !== ${count}) throw new Error("timers were lost");
  console.log("ms:", realNow() - start);`;

const REAL = `const realNow = performance.now.bind(performance);`;

const ours = (count: number) =>
  onDeno(
    `import { spec, virtualClock } from "@testcase/testcase"; ${REAL}
    spec("timers", { timeout: 0 }, (s) => {
      const clock = virtualClock(s);
      s.it("fire", async (t) => { ${program(count, "clock.get(t).settle()")} });
    });`,
    /ms: /,
  );

/** Each run reads one file. The first spec warms up, and the second is timed. */
const reading = (hasClock: boolean) =>
  `import { spec, virtualClock } from "@testcase/testcase";
  import { readFile } from "node:fs/promises"; ${REAL}
  for (const isTimed of [false, true]) spec("reading " + isTimed, (s) => {
    ${hasClock ? "virtualClock(s, { auto: true });" : ""}
    let start;
    s.beforeAll(() => void (start = realNow()));
    s.afterAll(() => isTimed && console.log("ms:", (realNow() - start) / 3000));
    s.it("reads", { runs: 3000 }, async (t) => t.must.notEmpty(await readFile("deno.json")));
  });`;

const RUNNERS = {
  Deno: ["deno", "test", "--no-check", "-A"],
  Node: ["node", "--test"],
  Bun: ["bun", "test"],
};

export const timers: Record<string, Group> = {
  timers: {
    title: "100,000 virtual timers",
    contenders: {
      "virtualClock": ours(100_000),
      "1,000,000 timers": ours(1_000_000),
      "@sinonjs/fake-timers": script(
        `import FakeTimers from "@sinonjs/fake-timers"; ${REAL}
        const clock = FakeTimers.install({ loopLimit: 1e6, toFake: ["setTimeout", "Date"] });
        ${program(100_000, "clock.runAllAsync()")}`,
      ),
    },
    ratios: [["virtualClock", "@sinonjs/fake-timers", 1], ["1,000,000 timers", "virtualClock", 13]],
  },
  io: {
    title: "A run that reads one file",
    contenders: Object.fromEntries(
      Object.entries(RUNNERS).flatMap(([name, command]) => [
        [`${name}, auto clock`, { ...script(reading(true)), command }],
        [`${name}, no clock`, { ...script(reading(false)), command }],
      ]),
    ),
    ratios: Object.keys(RUNNERS).map((name) => [`${name}, auto clock`, `${name}, no clock`, 2]),
  },
};
