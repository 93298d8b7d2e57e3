import { assertEquals, AssertionError, assertThrows } from "@std/assert";
import { stripAnsiCode } from "@std/fmt/colors";
import { spec, type TestCase, Waiter } from "../../mod.ts";
import { sandbox } from "../support/sandbox.ts";

function compare() {
  assertEquals({ tea: 1, cups: [2, 3] }, { tea: 1, cups: [2, 4] }, "the order");
}

/** The lines with text, without the colours and indentation that a report changes. */
function linesOf(text: string) {
  return stripAnsiCode(text).split("\n").map((line) => line.trim()).filter(Boolean).join("\n");
}

const PLACES: Record<string, (t: TestCase) => unknown> = {
  "a test": compare,
  "anyOf": (t) => t.must.anyOf((any) => any.test(compare)),
  "a Waiter block": () => new Waiter({ waitTimeout: 10 }).assert(compare),
  "t.eventually": (t) => t.eventually(compare, { waitTimeout: 10 }),
};

spec("@std/assert", (s) => {
  s.describe("keeps its message and diff inside", (s) => {
    s.table(PLACES, async (t, body) => {
      const own = linesOf(assertThrows(compare, AssertionError).message);
      t.must.matches(own, /the order[^]*^- +3,$[^]*^\+ +4,$/m);

      const { statuses, report } = await sandbox((s) => s.it("fails", body));

      t.must.equal(statuses, { fails: "failed" });
      t.must.contains(linesOf(report), own);
    });
  });

  s.it("lets anyOf go on to a block that passes", async (t) => {
    const passed: string[] = [];
    await t.must.anyOf((any) => {
      any.test(compare);
      any.test(() => void passed.push("second"));
    });
    t.must.equal(passed, ["second"]);
  });

  s.it("makes t.eventually try again", async (t) => {
    let attempts = 0;
    await t.eventually(() => assertEquals(++attempts, 3));
    t.must.equal(attempts, 3);
  });
});
