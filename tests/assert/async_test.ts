import assert from "node:assert/strict";
import FakeTimers from "@sinonjs/fake-timers";
import { AssertionError, must, type Should, softly } from "../../assert/mod.ts";
import { now, sleep } from "../../internal/timers.ts";
import { spec } from "../../spec/mod.ts";
import { failure, messageOf, refused } from "./support.ts";

const never = () => new Promise(() => {});
const boom = new Error("boom");

spec("softly", (s) => {
  s.test("gives the block's result when all holds", async () => {
    assert.equal(softly((should) => should.true(true)), true);
    assert.equal(await softly((should) => should.resolves(Promise.resolve())), true);
  });

  s.test("throws a single failure as it is", () => {
    assert.equal(messageOf(() => softly((should) => should.ok(0))), "Expected 0 to be truthy.");
  });

  s.test("lists every failure with its place, and then what the block threw", () => {
    const error = failure(() =>
      softly((should) => {
        should.ok(0);
        should.fail("Second");
        throw boom;
      })
    );
    assert.match(
      error.message,
      /^There were 3 failures.\n\n1\) Expected 0 .*\n +at .*async_test.*\n\n2\) Second\n.*\n\n3\) Threw Error\("boom"\)/,
    );
    assert.equal(error.errors?.[2], boom);
  });

  s.test("waits for an async block", async () => {
    await assert.rejects(softly(async (should) => should.ok(await sleep(1))), AssertionError);
  });

  s.test("fails while a check is pending, and that check still rejects", async () => {
    let late!: Promise<boolean>;
    await refused(
      () => softly((should) => void (late = should.rejects(sleep(1)))),
      /should\.rejects was pending/,
    );
    await assert.rejects(late, /Expected the promise to reject/);
  });

  s.test("a failure after its end is thrown", () => {
    const leaked = softly((should): Should => should);
    failure(() => leaked.ok(0));
  });
});

spec("anyOf and oneOf", (s) => {
  s.test("stop at the first block that passes, sync or async", async () => {
    const ran: number[] = [];
    await must.anyOf((any) => {
      any.test(() => must.fail(`${ran.push(1)}`));
      any.test(() => sleep(1).then(() => must.fail(`${ran.push(2)}`)));
      any.test(() => sleep(1).then(() => ran.push(3)));
      any.test(() => ran.push(4));
    });
    assert.deepEqual(ran, [1, 2, 3]);
  });

  s.test("reject with every failure", async () => {
    const choice = must.anyOf(async (any) => {
      any.test(() => Promise.reject(boom));
      await sleep(1);
      any.test(() => Promise.resolve(false));
    });
    await assert.rejects(
      Promise.resolve(choice),
      /1\) Threw Error\("boom"\)[^]*2\) It returned false/,
    );
  });

  s.test("an async check over no items still gives a promise", async () => {
    await assert.rejects(must.oneOf([], async () => await true), /there are none/);
  });

  s.test("a block that is added too late is refused", async () => {
    let add!: (block: () => void) => void;
    must.anyOf((any) => (add = any.test)(() => {}));
    await refused(() => add(() => {}), /after anyOf had ended/);
  });
});

spec("within and notWithin", (s) => {
  s.test("abort the work's signal when time is up", async () => {
    let signal!: AbortSignal;
    await must.notWithin(1, (given) => (signal = given, never()));
    assert.equal(signal.reason.name, "TimeoutError");
  });

  s.test("count work that blocks the thread", async () => {
    const spin = () => {
      for (const end = now() + 5; now() < end;);
    };
    await assert.rejects(must.within(1, spin), /finished after/);
    await must.notWithin(1, spin);
  });

  s.test("both fail when the work throws", async () => {
    for (const check of [must.within, must.notWithin]) {
      await assert.rejects(check(5000, Promise.reject(boom)), {
        name: "AssertionError",
        cause: boom,
      });
    }
  });

  s.test("keep real time under fake timers, whose dates equal real ones", async (t) => {
    const real = new Date(5);
    const clock = FakeTimers.install({ toFake: ["setTimeout", "clearTimeout", "Date"] });
    t.defer(() => clock.uninstall());
    await must.notWithin(1, never);
    must.equal(new Date(5), real);
    failure(() => must.equal(new Date(6), real));
  });
});

Deno.test(
  "within leaves no timer behind",
  { sanitizeOps: true, sanitizeResources: true },
  async () => {
    assert.equal(await must.within(60_000, Promise.resolve(1)), 1);
  },
);
