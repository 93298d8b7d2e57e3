import assert from "node:assert/strict";
import { spec, type TestCase } from "../../spec/mod.ts";
import { sandbox, type SandboxOptions } from "../support/sandbox.ts";
import { failureOf, never, raise } from "./support.ts";

/** Runs one test in a sandbox. */
async function run(body: (t: TestCase) => unknown, options?: SandboxOptions) {
  const { statuses, ...rest } = await sandbox((s) => s.test("waits", body), options);
  return { status: statuses.waits, ...rest };
}

const LONG = { waitTimeout: 60_000 };

spec("t.eventually", (s) => {
  s.it("retries until the block passes, and resolves to its value", async (t) => {
    let tries = 0;
    t.must.equal(await t.eventually(() => ++tries === 3 && "third"), "third");
  });

  s.describe("a test passes after two failed attempts and a clean one", (s) => {
    const failures: Record<string, (t: TestCase) => unknown> = {
      "t.should": (t) => void t.should.equal(1, 2),
      "t.must": (t) => t.must.equal(1, 2),
      "t.expect": (t) => t.expect(1).toEqual(2),
      "t.fail": (t) => t.fail("not yet"),
      "t.should.rejects": (t) => t.should.rejects(() => Promise.resolve()).then(() => {}),
      "another library": () => assert.equal(1, 2),
    };
    s.table(failures, async (t, fail) => {
      let tries = 0;
      const { status } = await run((t) => t.eventually((t) => ++tries > 2 || fail(t), LONG));
      t.must.equal([status, tries], ["passed", 3]);
    });
  });

  s.it("does not forgive a soft failure on the outer t", async (t) => {
    const { messages } = await run((outer) => outer.eventually(() => void outer.should.fail("no")));
    t.must.equal(messages, ["no"]);
  });

  s.it("fails the test with the last failure, under a stack that starts at the call", async (t) => {
    const { status, report, results } = await run(async (t) => {
      await t.eventually((t) => t.should.fail("the queue is stuck"), { waitTimeout: 5 });
    });
    t.must.equal(status, "failed");
    t.must.matches(report, /t\.eventually gave up after \d+ attempts? in \d+ ms/);
    t.must.contains(report, "the queue is stuck");
    const { stack } = t.must.instanceOf(results[0].errors[0], Error);
    t.must.contains(/^ +at .*/m.exec(stack!)![0], "eventually_test.ts");
  });

  s.it("shows the wait's last failure when the test times out first", async (t) => {
    const { status, report } = await run(
      (t) => t.eventually((t) => t.must.fail("the queue is stuck"), LONG),
      { timeout: 20 },
    );
    t.must.equal(status, "failed");
    t.must.matches(report, /t\.eventually was aborted after .*timed out/i);
    t.must.contains(report, "the queue is stuck");
  });

  s.it("shows it too when the cut-off attempt has a cleanup to finish", async (t) => {
    let tries = 0;
    const { report } = await run((t) =>
      t.eventually((t) => {
        if (++tries === 1) t.fail("the queue is stuck");
        t.defer(() => new Promise((resolve) => setTimeout(resolve, 5)));
        return never();
      }, LONG), { timeout: 50 });
    t.must.contains(report, "the queue is stuck");
  });

  s.describe("a wait that is not awaited", (s) => {
    s.it("fails its test, and stops", async (t) => {
      let tries = 0;
      const { status, report } = await run((t) => void t.eventually(() => ++tries < 0, LONG));
      t.must.equal(status, "failed");
      t.must.matches(report, /t\.eventually.*pending/);

      const triesAtEnd = tries;
      await new Promise((resolve) => setTimeout(resolve, 10));
      t.must.equal(tries, triesAtEnd);
    });

    s.it("is not mistaken for one that is awaited through finally", async (t) => {
      let tries = 0;
      let finished = false;
      const { status } = await run(async (t) => {
        await t.eventually(() => ++tries === 2, LONG).finally(() => finished = true);
      });
      t.must.equal([status, finished], ["passed", true]);
    });

    s.it("fails the attempt of an enclosing wait", async (t) => {
      const outer = t.eventually((t) => void t.eventually(() => false), { waitTimeout: 0 });
      t.must.contains((await failureOf(outer)).message, "t.eventually was still pending");
    });
  });

  s.describe("the block's t", (s) => {
    const log = s.let<string[]>("log", () => []);

    s.it("has cleanups and a signal for that attempt alone", async (t) => {
      const signals: AbortSignal[] = [];
      await t.eventually((t) => {
        const attempt = signals.push(t.signal);
        t.defer(() => log.get(t).push(`deferred ${attempt}`));
        t.use({ [Symbol.dispose]: () => void log.get(t).push(`disposed ${attempt}`) });
        return attempt === 2;
      }, LONG);
      t.must.equal(log.get(t), ["disposed 1", "deferred 1", "disposed 2", "deferred 2"]);
      t.must.equal([...signals, t.signal].map(({ aborted }) => aborted), [true, true, false]);
    });

    s.it("builds a variable for the test, not for the attempt", async (t) => {
      await sandbox((s) => {
        const server = s.let("server", (inner) => {
          log.get(t).push("built");
          inner.defer(() => log.get(t).push("closed"));
          return { signal: inner.signal };
        });
        s.test("waits", async (inner) => {
          let tries = 0;
          await inner.eventually((inner) => server.get(inner) && ++tries === 3, LONG);
          log.get(t).push(`waited, aborted: ${server.get(inner).signal.aborted}`);
        });
      });
      t.must.equal(log.get(t), ["built", "waited, aborted: false", "closed"]);
    });

    s.it("skips the test without another attempt", async (t) => {
      let tries = 0;
      const { status } = await run((t) => t.eventually((t) => (tries++, t.skip("offline")), LONG));
      t.must.equal([status, tries], ["skipped", 1]);
    });

    s.it("fails the test with the error of a cleanup", async (t) => {
      const { report } = await run((t) =>
        t.eventually((t) => t.defer(raise, new Error("close failed")), LONG)
      );
      t.must.contains(report, "close failed");
    });
  });

  s.it("refuses a bad duration and an unknown option", async (t) => {
    t.must.instanceOf(await failureOf(t.eventually(() => true, { waitTimeout: -1 })), RangeError);
    const error = await failureOf(t.eventually(() => true, { timeout: 5 } as never));
    t.must.contains(error.message, "t.eventually has no option");
  });
});
