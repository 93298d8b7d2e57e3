/** One call of a spy. Both keep every call, and ours also copies the arguments. */

import { script, timer } from "./contenders.ts";
import type { Group } from "./compare.ts";

const CALLS = 100_000;

const spyCalls = (title: string, args: string): Group => {
  const calls = (make: string, list: string) =>
    `const send = ${make}; let n = 0;
    await time(() => send(${args}));
    if (send.${list}.length !== ${2 * CALLS}) throw new Error("calls are missing");`;
  return {
    title,
    contenders: {
      "spy": {
        ...script(`import { spec, spy } from "@testcase/testcase"; ${timer({ calls: CALLS })}
          spec("spy", { timeout: 0 }, (s) => s.it("is called", async (t) => {
            ${calls("spy(t, () => 1)", "calls")}
          }));`),
        command: ["deno", "test", "--no-check"],
      },
      "vi.fn": script(`import { vi } from "vitest"; ${timer({ calls: CALLS })}
        ${calls("vi.fn(() => 1)", "mock.calls")}`),
    },
    ratios: [["spy", "vi.fn", 1]],
  };
};

export const doubles: Record<string, Group> = {
  "spy": spyCalls("A spy call with a number and a string", `n++, "tea"`),
  "spy-record": spyCalls("A spy call with a record", `"ada", { id: n++, item: "tea", count: 2 }`),
  "spy-nested": spyCalls(
    "A spy call with a nested record",
    `{ id: n++, tags: ["a", "b"], address: { city: "Oslo", zip: 150 } }`,
  ),
};
