import { spec, type TestCase } from "../../spec/mod.ts";
import type { Block } from "../../waiter/attempt.ts";
import { consistently } from "../../waiter/consistently.ts";
import type { AllWaitOptions } from "../../waiter/options.ts";
import { clock, failureOf, never, raise } from "./support.ts";

spec("consistently", (s) => {
  s.noSideEffect();
  const options = s.let<AllWaitOptions>("options", () => ({ waitDuration: 30, waitTimeout: 100 }));
  const hold = <T>(t: TestCase, block: Block<T>) =>
    clock.get(t).run(consistently("hold", block, options.get(t), clock.get(t)));

  s.after((t) => t.must.equal(clock.get(t).pendingTimers, 0, "no timer outlives the call"));

  s.it("repeats until the deadline and resolves to the last value", async (t) => {
    t.must.equal(await hold(t, ({ attempt }) => attempt), 5);
    t.must.equal(clock.get(t).now(), 100);
  });

  s.describe("sees a change in the last pause, with a pause of", (s) => {
    s.table({ "30 ms": 30, "the whole wait": 100, "more than that": 500 }, async (t, pause) => {
      options.get(t).waitDuration = pause;
      const error = await failureOf(hold(t, () => clock.get(t).now() < 95));
      t.must.contains(error.message, "attempts in 100 ms.");
    });
  });

  s.it("gives the last attempt its time, even if a busy process starts it late", async (t) => {
    clock.get(t).startTimer(95, () => clock.get(t).block(2000));
    const slowAtLast: Block<number> = async ({ attempt }) => {
      if (attempt === 5) await clock.get(t).sleep(10);
      return attempt;
    };
    t.must.equal(await hold(t, slowAtLast), 5);
  });

  s.describe("rejects at the first attempt that fails", (s) => {
    const failures: Record<string, Block<unknown>> = {
      "a throw": () => raise(new Error("changed")),
      "a should check": ({ should }) => void should.equal(1, 2),
      "false": () => false,
      "a cleanup": ({ defer }) => defer(raise, new Error("close failed")),
      "a call that was not awaited": ({ should }) => void should.rejects(never),
    };
    s.table(failures, async (t, fail) => {
      const error = await failureOf(hold(t, (it) => it.attempt === 3 ? fail(it) : true));
      t.must.startsWith(error.message, "hold failed after 3 attempts in 60 ms.");
    });
  });

  s.it("makes one attempt without a timeout", async (t) => {
    options.set(t, {});
    t.must.equal(await hold(t, ({ attempt }) => attempt), 1);
    t.must.contains((await failureOf(hold(t, () => false))).message, "returned false");
  });

  s.it("does not pass when no attempt completed", async (t) => {
    t.must.equal(
      (await failureOf(hold(t, never))).message,
      "hold gave up after 1 attempt in 100 ms.\n\nAttempt 1 was still running and was cut off.",
    );
  });

  s.it("does not pass when it is aborted, however well it went", async (t) => {
    const controller = new AbortController();
    options.get(t).signal = controller.signal;
    clock.get(t).startTimer(95, () => controller.abort("stop"));
    const error = await failureOf(hold(t, () => true));
    t.must.equal(error.message, "hold was aborted after 4 attempts in 95 ms: stop");
  });

  s.when("a later attempt is running at the deadline", (s) => {
    const secondGives = (t: TestCase, result: () => unknown): Block<unknown> => async (it) => {
      await clock.get(t).sleep(50);
      return it.attempt === 1 ? true : result();
    };

    s.then("it may finish", async (t) => {
      t.must.equal(await hold(t, secondGives(t, () => "second")), "second");
      t.must.equal(clock.get(t).now(), 130);
    });

    s.then("its failure counts", async (t) => {
      const error = await failureOf(hold(t, secondGives(t, () => false)));
      t.must.contains(error.message, "Attempt 2 failed");
    });

    s.then("hanging is a failure, after the slowest attempt's time and 500 ms", async (t) => {
      const error = await failureOf(hold(t, secondGives(t, never)));
      t.must.contains(error.message, "Attempt 2 was still running and was cut off.");
      t.must.equal(clock.get(t).now(), 100 + 50 + 500);
    });
  });
});
