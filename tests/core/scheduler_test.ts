// What the scheduler says and leaves behind. Its waiting is tested in portable/real_io_test.js.

import { spawn } from "node:child_process";
import fs from "node:fs/promises";
import net from "node:net";
import { must, spec, type TestCase, virtualClock } from "../../mod.ts";
import { never, tick } from "../support/async.ts";
import { Project } from "../support/project.ts";
import { sandbox } from "../support/sandbox.ts";

const FILE = new URL(import.meta.url);

/** Its text does not show that it yields. */
const pause = (t: TestCase) => t["yield"]();

spec("a report under a clock", { timeout: 30_000 }, (s) => {
  s.it("says what was overtaken, and that hold waits without a limit", async (t) => {
    const { report } = await sandbox((s) => {
      virtualClock(s, { auto: true });
      s.it("x", async (t) => {
        const child = spawn("sleep", ["5"]);
        t.defer(() => new Promise((resolve) => child.on("close", resolve).kill()));
        await tick(60_000);
        t.fail("late");
      });
    });
    t.must.matches(report, /vertaken after one real second of silence: a child process/);
    t.must.contains(report, "without a limit for a promise given to clock.hold()");
  });

  s.it("names the hold and the timer in a timeout", async (t) => {
    const { report } = await sandbox((s) => {
      const clock = virtualClock(s, { auto: true });
      s.it("x", { timeout: 50 }, (t) => clock.get(t).hold(tick(7)).then(() => {}));
      s.it("y", { timeout: 50 }, async (t) => void await clock.get(t).hold(never()));
    });
    t.must.matches(report, /a timeout of 7 ms .*clock.hold\(\) \(.*scheduler_test.ts:\d+\), whose/);
    t.must.matches(report, /clock.hold\(\) \(.*scheduler_test.ts:\d+\), whose promise never/);
  });

  s.it("names the timers that earlier tests dropped", async (t) => {
    let armed: unknown;
    const debounced = (call: () => void) => armed ??= setTimeout(() => (armed = null, call()), 300);
    const { report, statuses } = await sandbox((s) => {
      const clock = virtualClock(s);
      s.it("arms", () => void debounced(() => {}));
      s.it("expects a call", async (t) => {
        let calls = 0;
        debounced(() => calls++);
        await clock.get(t).advance(300);
        t.must.equal(calls, 1);
      });
    }, { order: "defined" });
    t.must.equal(statuses, { "arms": "passed", "expects a call": "failed" });
    t.must.matches(report, /a timeout of 300 ms \(.*scheduler_test.ts:\d+\), by "sandbox > arms"/);
  });
});

spec("a race behind real I/O", { timeout: 60_000 }, (s) => {
  s.it("replays, although the reads end in any order and a helper does the yielding", async (t) => {
    const define = (body: Parameters<typeof sandbox>[1]) =>
      sandbox((s) =>
        s.it("x", async (t) => {
          let order = "";
          await Promise.all([..."abc"].map(async (name) => {
            for (const _ of [1, 2]) {
              await fs.readFile(FILE);
              await pause(t);
              order += name;
            }
          }));
          t.must.notMatches(order, /^cbc/);
        }), body);
    const token = /cases: \["(.*)"\]/.exec((await define({ explore: 300 })).report)![1];
    for (let replay = 0; replay < 20; replay++) {
      t.must.contains((await define({ cases: [token] })).report, "Failed with the stored case");
    }
  });

  // Real I/O is then tracked only from the first yield, so the first run does not wait for the read.
  s.describe("that fails in the first run, before the helper's yield was seen,", (s) => {
    const explore = (seed: number, isWrong: (order: string) => boolean) =>
      sandbox((s) =>
        s.it("x", async (t) => {
          let order = `${t.random.intN(9)}`;
          const step = (name: string) => pause(t).then(() => order += name);
          await Promise.all([fs.readFile(FILE).then(() => step("a")), step("b")]);
          t.must.false(isWrong(order));
        }), { explore: 50, seed });

    s.it("still gets a token", async (t) => {
      for (let seed = 0; seed < 10; seed++) {
        t.must.contains((await explore(seed, (order) => order.endsWith("ba"))).report, "cases: [");
      }
    });

    s.it("is still a failure if no other run has it", async (t) => {
      let runs = 0;
      const { report } = await explore(0, () => ++runs === 1);
      t.must.matches(report, /Failed in run 1 of 50, but not in the same way/);
    });
  });
});

spec("a wrapped function", (s) => {
  virtualClock(s, { auto: true });

  s.it("keeps its name, its result and its error", async (t) => {
    t.must.equal([Deno.open.name, net.Socket.prototype.write.length], ["open", 3]);
    t.must.contains(await fs.readFile(FILE, "utf8"), "keeps its name");
    await t.must.rejects(fs.stat(`${FILE.pathname}.missing`), { code: "ENOENT" });
    t.must.throws(() => Deno.readTextFileSync(`${FILE.pathname}.missing`));
  });
});

Deno.test("only tests that need it have anything wrapped, and no rejection is lost", async () => {
  using project = new Project({
    "a_test.ts": `import { must, spec, virtualClock } from "@testcase/testcase";
      import fs from "node:fs/promises";
      import net from "node:net";
      const state = () => [fs.stat, net.Socket.prototype.write, fetch, crypto.subtle.sign, Deno.open];
      const before = state();
      spec("a", { order: "defined" }, (s) => {
        s.describe("clock", (s) => {
          virtualClock(s, { auto: true });
          s.it("is wrapped", (t) => t.must.notEqual(state(), before));
          s.it("forgets an await", async () => {
            fs.stat("missing");
            await new Promise((resolve) => setTimeout(resolve, 1));
          });
        });
        s.it("is plain", (t) => (t.must.equal(state(), before), console.log("plain is fine")));
      });`,
  });
  const { code, output } = await project.test(["-A"]);
  must.equal(code, 1, output);
  must.matches(output, /is wrapped \.\.\. ok/);
  must.contains(output, "plain is fine");
  must.contains(output, "ENOENT");
});
