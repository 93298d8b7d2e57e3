import { spec, type TestCase } from "../../spec/mod.ts";
import type { Block } from "../../waiter/attempt.ts";
import { retry } from "../../waiter/retry.ts";
import { clock, failureOf, never, raise } from "./support.ts";

spec("the end of an attempt", (s) => {
  s.noSideEffect();
  const log = s.let<string[]>("log", () => []);
  const note = (t: TestCase) => (line: string) => log.get(t).push(line);
  const wait = <T>(t: TestCase, block: Block<T>, signal?: AbortSignal) => {
    const time = clock.get(t);
    return time.run(retry("wait", block, { waitDuration: 30, waitTimeout: 100, signal }, time));
  };

  s.after((t) => t.must.equal(clock.get(t).pendingTimers, 0, "no timer outlives the call"));

  s.it("aborts its signal, then runs its cleanups in reverse, before the next", async (t) => {
    await wait(t, ({ attempt, defer, signal }) => {
      note(t)(`attempt ${attempt}, aborted: ${signal.aborted}`);
      signal.onabort = () => note(t)("abort");
      defer(note(t), "first");
      defer(() => clock.get(t).sleep(40).then(() => note(t)("second")));
      return attempt === 2;
    });
    t.must.equal(log.get(t), [
      ...["attempt 1, aborted: false", "abort", "second", "first"],
      ...["attempt 2, aborted: false", "abort", "second", "first"],
    ]);
  });

  s.it("runs a cleanup that a cleanup deferred", async (t) => {
    await wait(t, ({ defer }) => {
      defer(note(t), "outer");
      defer(() => defer(note(t), "inner"));
    });
    t.must.equal(log.get(t), ["inner", "outer"]);
  });

  s.it("counts a soft failure in a cleanup against the attempt", async (t) => {
    const passing = await wait(t, ({ attempt, defer, should }) => {
      defer(() => should.equal(attempt, 2));
      return attempt;
    });
    t.must.equal(passing, 2);
  });

  s.it("does not pass while a call made by a cleanup is pending", async (t) => {
    const error = await failureOf(
      wait(t, ({ defer, track }) => defer(() => void track("send", never()))),
    );
    t.must.contains(error.message, "send was still pending");
  });

  s.when("a cleanup throws", (s) => {
    s.then("a block that passed still fails, and the other cleanups run", async (t) => {
      const own = new Error("close failed");
      const error = await failureOf(wait(t, ({ defer }) => {
        defer(note(t), "ran");
        defer(raise, own);
      }));
      t.must.same(error.cause, own);
      t.must.equal(log.get(t), ["ran"]);
    });

    s.then("no later attempt can hide it, and every error is shown in order", async (t) => {
      const error = await failureOf(wait(t, ({ attempt, defer }) => {
        if (attempt > 1) return;
        defer(() => Promise.reject(new Error("C")));
        defer(raise, new Error("B"));
        throw new Error("A");
      }));
      t.must.equal(
        error.message,
        "wait failed after 1 attempt in 0 ms.\n\nAttempt 1 failed:\n  Error: A\n\n" +
          "The cleanup of attempt 1 failed:\n  Error: B\n\n  Error: C",
      );
    });

    s.then("it is shown for an attempt that was cut off too", async (t) => {
      const error = await failureOf(wait(t, ({ defer }) => {
        defer(() => clock.get(t).sleep(5).then(() => raise(new Error("close failed"))));
        return never();
      }));
      t.must.endsWith(error.message, "The cleanup of attempt 1 failed:\n  Error: close failed");
    });
  });

  s.when("a cleanup hangs", (s) => {
    const block = (t: TestCase): Block<void> => ({ defer }) => {
      defer(note(t), "ran");
      defer(never);
    };

    s.then("it gets 500 ms past the deadline, and the others still run", async (t) => {
      const error = await failureOf(wait(t, block(t)));
      t.must.contains(error.message, "A cleanup was still running 500 ms after");
      t.must.equal(clock.get(t).now(), 600);
      t.must.equal(log.get(t), ["ran"]);
    });

    s.then("it gets 500 ms past an abort", async (t) => {
      const controller = new AbortController();
      clock.get(t).startTimer(10, () => controller.abort());
      await failureOf(wait(t, block(t), controller.signal));
      t.must.equal(clock.get(t).now(), 510);
    });
  });

  s.it("closes at once what an abandoned attempt opens later", async (t) => {
    await failureOf(wait(t, async ({ defer }) => {
      await clock.get(t).sleep(200);
      defer(note(t), "closed");
    }));
    await clock.get(t).run(clock.get(t).sleep(100));
    t.must.equal(log.get(t), ["closed"]);
  });
});
