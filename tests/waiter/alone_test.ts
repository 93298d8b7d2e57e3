// The Waiter in a plain runner, judged by node:assert, with Deno's sanitizers on.
import assert from "node:assert/strict";
import FakeTimers from "@sinonjs/fake-timers";
import { sleep } from "../../internal/timers.ts";
import { type Attempt, Waiter } from "../../waiter/mod.ts";

const test = (name: string, fn: () => Promise<void>) =>
  Deno.test({ name, fn, sanitizeOps: true, sanitizeResources: true });

const never = () => new Promise<never>(() => {});

/** The rejections that nobody handled while `work` ran. */
async function straysOf(work: () => Promise<void>): Promise<unknown[]> {
  const strays: unknown[] = [];
  const collect = (event: PromiseRejectionEvent) => {
    event.preventDefault();
    strays.push(event.reason);
  };
  addEventListener("unhandledrejection", collect);
  try {
    await work();
    await sleep(0);
    await sleep(0);
  } finally {
    removeEventListener("unhandledrejection", collect);
  }
  return strays;
}

test("a 5 s wait that succeeds at once leaves no timer", async () => {
  const waiter = new Waiter({ waitTimeout: 5000 });
  assert.equal(await waiter.assert(() => "sync"), "sync");
  assert.equal(await waiter.assert(() => Promise.resolve("async")), "async");
  assert.equal(await waiter.assert(({ defer }) => (defer(() => {}), "deferred")), "deferred");
  assert.equal(await waiter.waitWhile(() => false), true);
});

test("a wait that fails or is aborted early leaves no timer", async () => {
  const waiter = new Waiter({ waitDuration: 5000, waitTimeout: 5000 });
  await assert.rejects(waiter.consistently(() => Promise.resolve(false)), /returned false/);

  const controller = new AbortController();
  const { signal } = controller;
  const waits = [waiter.wait({ signal }), waiter.assert(never, { signal })];
  controller.abort();
  await Promise.all(waits.map((wait) => assert.rejects(wait, /was aborted/)));
});

test("a block that never settles rejects, no sooner than its timeout", async () => {
  const started = performance.now();
  await assert.rejects(new Waiter({ waitTimeout: 100 }).assert(never), /cut off/);
  assert.ok(performance.now() >= started + 100);
});

test("under fake timers a failing 50 ms wait still rejects with the block's own error", async () => {
  const own = new Error("the block's own error");
  const fake = FakeTimers.install();
  try {
    const waiting = new Waiter({ waitTimeout: 50 }).assert(() => Promise.reject(own));
    await assert.rejects(waiting, { message: /the block's own error/, cause: own });
    assert.equal(fake.countTimers(), 0);
  } finally {
    fake.uninstall();
  }
});

test("a block can drive fake time, and a leap of it does not end the wait", async () => {
  const fake = FakeTimers.install();
  try {
    let days = 0;
    setInterval(() => days++, 86_400_000);
    const waiter = new Waiter({ waitTimeout: 60_000 });
    await waiter.wait();
    assert.equal(await waiter.waitWhile(() => (fake.next(), days < 3)), true);
    assert.equal(days, 3);
  } finally {
    fake.uninstall();
  }
});

test("what an abandoned attempt does later is no stray error", async () => {
  const gate = Promise.withResolvers<void>();
  const strays = await straysOf(async () => {
    const waiting = new Waiter({ waitTimeout: 1 }).assert(async ({ must, should }) => {
      must.rejects(() => gate.promise);
      await gate.promise;
      should.fail("late");
      must.rejects(() => Promise.resolve());
      throw new Error("late");
    });
    await assert.rejects(waiting, /cut off/);
    gate.resolve();
  });
  assert.deepEqual(strays, []);
});

test("a check that nobody awaited and that failed in time stays unhandled", async () => {
  const strays = await straysOf(() =>
    new Waiter().assert(async ({ must }) => {
      must.rejects(() => Promise.resolve());
      await sleep(0);
    })
  );
  assert.equal(strays.length, 1);
});

test("a cleanup that fails after the wait gave up on it is not lost", async () => {
  const closing = Promise.withResolvers<void>();
  const strays = await straysOf(async () => {
    const waiter = new Waiter({ waitTimeout: 1 });
    await assert.rejects(waiter.assert(({ defer }) => defer(() => closing.promise)), /A cleanup/);
    closing.reject("late");
  });
  assert.deepEqual(strays, ["late"]);
});

test("what is done with an attempt that has passed is not lost", async () => {
  const passed: Attempt = await new Waiter().assert((attempt) => attempt);
  assert.throws(() => passed.should.fail("too late"), /too late/);
  const strays = await straysOf(() => Promise.resolve(passed.defer(() => Promise.reject("late"))));
  assert.deepEqual(strays, ["late"]);
});
