import { spec, type TestCase } from "../../spec/mod.ts";
import type { Block } from "../../waiter/attempt.ts";
import type { AllWaitOptions } from "../../waiter/options.ts";
import { waitWhile } from "../../waiter/wait_while.ts";
import { clock, failureOf, never, raise } from "./support.ts";

spec("waitWhile", (s) => {
  s.noSideEffect();
  const options = s.let<AllWaitOptions>("options", () => ({ waitDuration: 30, waitTimeout: 100 }));
  const wait = (t: TestCase, condition: Block<boolean>) =>
    clock.get(t).run(waitWhile("wait", condition, options.get(t), clock.get(t)));

  s.after((t) => t.must.equal(clock.get(t).pendingTimers, 0, "no timer outlives the call"));

  s.describe("resolves to true once the condition is false", (s) => {
    const conditions: Record<string, Block<boolean>> = {
      sync: ({ attempt }) => attempt < 3,
      async: ({ attempt }) => Promise.resolve(attempt < 3),
    };
    s.table(conditions, async (t, condition) => {
      t.must.true(await wait(t, condition));
      t.must.equal(clock.get(t).now(), 60);
    });
  });

  s.describe("resolves to false at the deadline", (s) => {
    const stuck: Record<string, Block<boolean>> = { "still true": () => true, hanging: never };
    s.table(stuck, async (t, condition) => {
      t.must.false(await wait(t, condition));
      t.must.equal(clock.get(t).now(), 100);
    });
  });

  s.it("looks once without a timeout", async (t) => {
    options.set(t, {});
    t.must.true(await wait(t, () => false));
    t.must.false(await wait(t, ({ attempt }) => attempt === 1));
  });

  s.describe("rejects rather than lose an error", (s) => {
    const conditions: Record<string, Block<boolean>> = {
      "a throw": ({ attempt }) => attempt === 1 && raise(new Error("broken")),
      "a soft failure": ({ should }) => should.fail("broken"),
      "a soft failure before a cut-off": ({ should }) => (should.fail("broken"), never()),
      "a cleanup": ({ defer }) => (defer(raise, new Error("broken")), false),
      "a cleanup after a cut-off": ({ defer }) => (defer(raise, new Error("broken")), never()),
    };
    s.table(conditions, async (t, condition) => {
      t.must.contains((await failureOf(wait(t, condition))).message, "broken");
    });
  });

  s.it("refuses a condition that forgot to return", async (t) => {
    // @ts-expect-error: it does not compile either.
    const error = await failureOf(wait(t, () => {}));
    t.must.contains(error.message, "must return true or false, but gave undefined");
  });

  s.it("rejects when it is aborted, since false would read as a timeout", async (t) => {
    options.get(t).signal = AbortSignal.abort("stop");
    t.must.equal((await failureOf(wait(t, () => true))).cause, "stop");
  });
});
