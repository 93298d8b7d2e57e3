import assert from "node:assert/strict";
import { runInNewContext } from "node:vm";
import { AssertionError } from "../../assert/mod.ts";
import { spec, type TestCase } from "../../spec/mod.ts";
import type { Block } from "../../waiter/attempt.ts";
import type { AllWaitOptions } from "../../waiter/options.ts";
import { retry } from "../../waiter/retry.ts";
import { clock, failureOf, flushMicrotasks, never, raise, watch } from "./support.ts";

spec("retrying a block", (s) => {
  s.noSideEffect();
  const options = s.let<AllWaitOptions>("options", () => ({ waitDuration: 30, waitTimeout: 100 }));
  const start = <T>(t: TestCase, block: Block<T>) =>
    retry("wait", block, options.get(t), clock.get(t));
  const wait = <T>(t: TestCase, block: Block<T>) => clock.get(t).run(start(t, block));

  s.after((t) => t.must.equal(clock.get(t).pendingTimers, 0, "no timer outlives the call"));

  s.describe("passing", (s) => {
    s.it("makes the first attempt at once and resolves to its value", async (t) => {
      t.must.equal(await wait(t, () => "ready"), "ready");
      t.must.equal(clock.get(t).now(), 0);
    });

    s.describe("only false is a failing value", (s) => {
      s.table({ undefined: undefined, null: null, zero: 0, empty: "" }, async (t, value) => {
        t.must.same(await wait(t, () => value), value);
      });
    });

    s.describe("a failed attempt is tried again", (s) => {
      const failures: Record<string, Block<unknown>> = {
        "a must check": ({ must }) => must.equal(1, 2),
        "a should check": ({ should }) => void should.equal(1, 2),
        "another library's check": () => assert.equal(1, 2),
        "any error": () => raise(new TypeError("not yet")),
        "a thrown undefined": () => raise(undefined),
        "a rejection": () => Promise.reject(new Error("not yet")),
        "false": () => false,
        "a promise of false": () => Promise.resolve(false),
        "a call that was not awaited": ({ must }) => void must.rejects(never),
      };
      s.table(failures, async (t, fail) => {
        t.must.equal(await wait(t, (it) => it.attempt < 3 ? fail(it) : it.attempt), 3);
      });
    });

    s.it("accepts a pass whose synchronous work ran past the deadline", async (t) => {
      t.must.equal(await wait(t, () => (clock.get(t).block(500), "slow")), "slow");
    });
  });

  s.describe("pacing", (s) => {
    const startTimes = async (t: TestCase, work: () => unknown = () => {}) => {
      const times: number[] = [];
      await failureOf(wait(t, async () => {
        times.push(clock.get(t).now());
        await work();
        return false;
      }));
      return times;
    };

    s.it("pauses between attempts, and gives up right at the deadline", async (t) => {
      t.must.equal(await startTimes(t), [0, 30, 60, 90]);
      t.must.equal(clock.get(t).now(), 100);
    });

    s.it("never overlaps attempts", async (t) => {
      t.must.equal(await startTimes(t, () => clock.get(t).sleep(40)), [0, 70]);
      await clock.get(t).run(clock.get(t).sleep(10));
    });

    s.it("starts no attempt after synchronous work has used up the time", async (t) => {
      t.must.equal(await startTimes(t, () => clock.get(t).block(500)), [0]);
    });

    s.it("pauses 1 ms by default", async (t) => {
      options.set(t, { waitTimeout: 3 });
      t.must.equal(await startTimes(t), [0, 1, 2]);
    });

    s.it("does not give up early when a timer fires early", async (t) => {
      const time = clock.get(t);
      const startTimer = time.startTimer.bind(time);
      time.startTimer = (ms, callback) => startTimer(ms - 0.5, callback);
      await failureOf(wait(t, never));
      t.must.equal(time.now(), 100);
    });

    s.describe("without a timeout", (s) => {
      s.table({ unset: undefined, zero: 0 }, async (t, waitTimeout) => {
        options.set(t, { waitTimeout });
        t.must.equal(await startTimes(t), [0]);
        t.must.equal(await wait(t, () => clock.get(t).sleep(9000).then(() => "slow")), "slow");
      });
    });
  });

  s.describe("giving up", (s) => {
    s.it("gives the count, the time and only the last attempt's failures, in order", async (t) => {
      const error = await failureOf(wait(t, ({ should, attempt }) => {
        should.fail(`soft ${attempt}`);
        throw new TypeError(`hard ${attempt}`);
      }));
      t.must.instanceOf(error, AssertionError);
      t.must.equal(
        error.message,
        "wait gave up after 4 attempts in 100 ms.\n\n" +
          "Attempt 4 failed:\n  soft 4\n\n  TypeError: hard 4",
      );
      t.must.length(t.must.instanceOf(error.cause, AggregateError).errors, 2);
    });

    s.it("keeps the block's own error as the cause", async (t) => {
      const own = new Error("not yet");
      t.must.same((await failureOf(wait(t, () => raise(own)))).cause, own);
    });

    s.it("keeps another library's whole message and what it compared", async (t) => {
      const own = new assert.AssertionError({
        message: `${"+ a long diff\n".repeat(2000)}- its last line`,
        actual: [1],
        expected: [2],
      });
      const error = await failureOf(wait(t, () => raise(own)));
      t.must.contains(error.message.replaceAll("\n  ", "\n"), own.message);
      t.must.equal([error.actual, error.expected], [[1], [2]]);
    });

    s.describe("says what went wrong", (s) => {
      const cases: Record<string, [Block<unknown>, string]> = {
        "false": [() => false, "  The block returned false."],
        "false from a should check": [({ should }) => should.fail("soft"), "failed:\n  soft"],
        "a throw that left a call pending": [
          ({ track }) => (track("send", never()), raise("nope")),
          "failed:\n  nope",
        ],
        "a thrown string": [() => raise("nope"), "  nope"],
        "a thrown object": [() => raise({ status: 503 }), "  { status: 503 }"],
        "a thrown null": [() => raise(null), "  null"],
        "an error of another realm": [() => runInNewContext("x"), "Error: x is not defined"],
        "a call that was not awaited": [
          ({ track }) => void track("send", never()),
          "The attempt ended while send was still pending. Await it.",
        ],
      };
      s.table(cases, async (t, [block, ending]) => {
        t.must.endsWith((await failureOf(wait(t, block))).message, ending);
      });
    });
  });

  s.when("the deadline cuts an attempt off", (s) => {
    s.then("a block that never settles rejects on time, and no attempt follows", async (t) => {
      let attempts = 0;
      const error = await failureOf(wait(t, () => (attempts++, never())));
      t.must.equal(
        error.message,
        "wait gave up after 1 attempt in 100 ms.\n\nAttempt 1 was still running and was cut off.",
      );
      await clock.get(t).run(clock.get(t).sleep(1000));
      t.must.equal(attempts, 1);
    });

    s.then("the failure before it is still shown, and its own soft failures", async (t) => {
      const error = await failureOf(wait(t, ({ attempt, should }) => {
        should.fail(`soft ${attempt}`);
        return attempt === 2 ? never() : undefined;
      }));
      t.must.equal(
        error.message,
        "wait gave up after 2 attempts in 100 ms.\n\nAttempt 1 failed:\n  soft 1\n\n" +
          "Attempt 2 was still running and was cut off. It had already failed:\n  soft 2",
      );
    });

    s.then("the echo of its abort does not hide the real failure", async (t) => {
      const own = new Error("status 503");
      const error = await failureOf(wait(t, ({ attempt, signal, defer }) => {
        if (attempt === 1) throw own;
        defer(() => clock.get(t).sleep(1));
        return new Promise((_, reject) => signal.onabort = () => reject(signal.reason));
      }));
      t.must.same(error.cause, own);
    });

    s.then("a pass during its cleanups comes too late", async (t) => {
      const error = await failureOf(wait(t, ({ defer }) => {
        defer(() => clock.get(t).sleep(20));
        return clock.get(t).sleep(110);
      }));
      t.must.contains(error.message, "cut off");
    });
  });

  s.when("its signal aborts", (s) => {
    const controller = s.let("controller", () => new AbortController());
    options.let(s, (t) => ({ ...options.super(t), signal: controller.get(t).signal }));

    s.describe("it rejects within microtasks, with the reason and the last failure", (s) => {
      s.table({ "in a pause": 10, "in an attempt": 40 }, async (t, abortAt) => {
        const waiting = start(t, ({ must, attempt }) => attempt > 1 ? never() : must.fail("empty"));
        const settled = watch(waiting);
        await clock.get(t).run(clock.get(t).sleep(abortAt));
        controller.get(t).abort(new Error("the test timed out"));
        await flushMicrotasks();

        t.must.true(settled());
        t.must.matches(
          (await failureOf(waiting)).message,
          /^wait was aborted after .*: Error: the test timed out\n\nAttempt 1 failed:\n {2}empty/,
        );
      });
    });

    s.then("no attempt is made if it already has", async (t) => {
      controller.get(t).abort("too late");
      const error = await failureOf(wait(t, () => "ready"));
      t.must.equal(error.message, "wait was aborted after 0 ms: too late");
      t.must.equal(error.cause, "too late");
    });

    s.then("even an attempt without a deadline is cut off", async (t) => {
      options.get(t).waitTimeout = undefined;
      clock.get(t).startTimer(5000, () => controller.get(t).abort());
      t.must.contains((await failureOf(wait(t, never))).message, "1 attempt in 5000 ms");
    });
  });

  s.it("leaves no listener on a signal that outlives it", async (t) => {
    const { signal } = new AbortController();
    const listeners = new Set<unknown>();
    signal.addEventListener = (_: string, listener: unknown) => void listeners.add(listener);
    signal.removeEventListener = (_: string, listener: unknown) => void listeners.delete(listener);
    options.get(t).signal = signal;

    const waiting = wait(t, ({ attempt }) => Promise.resolve(attempt === 3));
    t.must.equal(listeners.size, 1);
    await waiting;
    t.must.equal(listeners.size, 0);
  });
});
