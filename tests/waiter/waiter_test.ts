import { spec } from "../../spec/mod.ts";
import { Waiter, type WaitOptions } from "../../waiter/mod.ts";
import { failureOf, flushMicrotasks, watch } from "./support.ts";

// Real time, but nothing here depends on how fast it passes.
spec("Waiter", (s) => {
  s.noSideEffect();
  const patient = new Waiter({ waitTimeout: 60_000 });

  s.describe("wait", (s) => {
    s.it("pauses for at least waitDuration", async (t) => {
      const started = performance.now();
      await new Waiter({ waitDuration: 20 }).wait();
      t.must.greaterOrEqual(performance.now(), started + 20);
    });

    s.it("lets timers run even when that is 0", async (t) => {
      let fired = false;
      setTimeout(() => fired = true, 0);
      await new Waiter({ waitDuration: 0 }).wait();
      t.must.true(fired);
    });
  });

  s.it("sees background work with assert and waitWhile, even with no pause", async (t) => {
    const eager = new Waiter({ waitDuration: 0, waitTimeout: 60_000 });
    let stage = 0;
    setTimeout(() => stage++, 5);
    t.must.equal(await eager.assert(() => stage === 1 && "first"), "first");
    setTimeout(() => stage++, 5);
    t.must.true(await eager.waitWhile(() => stage === 1));
    t.must.equal(stage, 2);
  });

  s.it("holds a block to its word with consistently", async (t) => {
    t.must.equal(await new Waiter({ waitTimeout: 5 }).consistently(() => "same"), "same");
    const error = await failureOf(patient.consistently(({ attempt }) => attempt < 3));
    t.must.startsWith(error.message, "waiter.consistently failed after 3 attempts");
  });

  s.it("makes one attempt by default", async (t) => {
    const error = await failureOf(new Waiter().assert(({ attempt }) => attempt > 1));
    t.must.startsWith(error.message, "waiter.assert gave up after 1 attempt in");
  });

  s.it("keeps waits that run at once apart", async (t) => {
    const passAt = (n: number) => patient.assert(({ attempt }) => attempt >= n && attempt);
    t.must.equal(await Promise.all([passAt(3), passAt(1), passAt(2)]), [3, 1, 2]);
  });

  s.it("keeps its durations when the options change afterwards", async (t) => {
    const options = { waitTimeout: 60_000 };
    const waiter = new Waiter(options);
    options.waitTimeout = 0;
    t.must.true(await waiter.assert(({ attempt }) => attempt === 2));
  });

  s.it("keeps the library's internals out of a block's type", async (t) => {
    // @ts-expect-error: `track` is not for users.
    t.must.true(await patient.assert(({ track: _ }) => true));
  });

  s.describe("every method", (s) => {
    const methods = {
      wait: (waiter: Waiter, options: WaitOptions) => waiter.wait(options),
      waitWhile: (waiter: Waiter, options: WaitOptions) => waiter.waitWhile(() => true, options),
      assert: (waiter: Waiter, options: WaitOptions) => waiter.assert(() => false, options),
      consistently: (waiter: Waiter, options: WaitOptions) => waiter.consistently(() => 1, options),
    };

    s.describe("stops at its signal, with a stack that starts at the call", (s) => {
      s.table(methods, async (t, call) => {
        const controller = new AbortController();
        // Longer than one timer can be, which runtimes would fire at once.
        const slow = new Waiter({ waitDuration: 2 ** 32, waitTimeout: 2 ** 33 });
        const waiting = call(slow, { signal: controller.signal });
        const settled = watch(waiting);
        await new Waiter({ waitDuration: 5 }).wait();
        t.must.false(settled());

        controller.abort("enough");
        await flushMicrotasks();
        t.must.true(settled());
        const error = await failureOf(waiting);
        t.must.matches(error.message, /^waiter\.\w+ was aborted after .* ms: enough/);
        t.must.matches(/^ +at .*/m.exec(error.stack!)![0], /waiter_test\.ts/);
      });
    });

    s.describe("refuses bad options", (s) => {
      s.table(methods, async (t, call) => {
        const refusal = async (options: unknown) =>
          t.must.instanceOf(await failureOf(call(patient, options as never)), TypeError).message;
        t.must.contains(await refusal({ waitTimeout: 5 }), "Give waitTimeout to new Waiter()");
        t.must.contains(await refusal(t.signal), "as { signal }, but got a bare AbortSignal");
        t.must.contains(await refusal({ signal: new AbortController() }), "controller.signal");
        t.must.contains(await refusal(500), "but got 500");
      });
    });
  });

  s.describe("refuses a value in place of a function, without retrying", (s) => {
    s.table(["waitWhile", "assert", "consistently"] as const, async (t, method) => {
      const error = await failureOf(patient[method](true as never));
      t.must.instanceOf(error, TypeError);
      t.must.contains(error.message, `waiter.${method} takes a function, but got true`);
    });
  });

  s.describe("refuses a bad duration", (s) => {
    const durations = { "-1": -1, NaN: NaN, Infinity: Infinity, text: "5", null: null, big: 5n };
    s.table(durations, (t, ms) => {
      for (const name of ["waitDuration", "waitTimeout"]) {
        const error = t.must.throws(() => new Waiter({ [name]: ms }));
        const { message } = t.must.instanceOf(error, RangeError);
        t.must.contains(message, `${name} must be a finite number of milliseconds`);
        t.must.contains(message, String(ms));
      }
    });
  });

  s.it("refuses an option that it does not know, and names those it does", (t) => {
    const error = t.must.throws(() => new Waiter({ timeout: 5 } as never));
    t.must.matches(
      t.must.instanceOf(error, TypeError).message,
      /no option .timeout.\. It takes \{ waitDuration, waitTimeout \}/,
    );
  });
});
