import { assertSpyCall, assertSpyCalls, spy, stub } from "@std/testing/mock";
import { FakeTime } from "@std/testing/time";
import { match, spec, Waiter } from "../../mod.ts";
import { sandbox } from "../support/sandbox.ts";

const real = { Date, setTimeout };

spec("FakeTime", (s) => {
  s.it("is restored after each test, also one that fails or times out", async (t) => {
    const wasReal: boolean[] = [];

    const { statuses } = await sandbox((s) => {
      s.before((t) => {
        wasReal.push(Date === real.Date && setTimeout === real.setTimeout);
        t.use(new FakeTime(0));
      });
      s.it("passes", (t) => t.must.equal(Date.now(), 0));
      s.it("fails", (t) => t.fail("on purpose"));
      s.it("hangs", { timeout: 20 }, () => new Promise((resolve) => setTimeout(resolve, 1)));
    });

    t.must.equal(statuses, { passes: "passed", fails: "failed", hangs: "failed" });
    t.must.equal(wasReal, [true, true, true]);
    t.must.same(Date, real.Date);
  });

  s.when("it is in use", (s) => {
    const time = s.let("time", (t) => t.use(new FakeTime("2030-01-01"))).eager(s);

    s.then("ticking past the test's timeout does not end the test", async (t) => {
      await time.get(t).tickAsync(3_600_000);
      t.must.false(t.signal.aborted);
      t.must.equal(new Date().toISOString(), "2030-01-01T01:00:00.000Z");
    });

    s.then("a Waiter still gives up, with the block's own error", async (t) => {
      const wait = new Waiter({ waitTimeout: 50 }).assert(() => {
        throw new Error("not yet");
      });
      t.must.errorContains(await t.must.rejects(wait), "not yet");
      t.must.equal(new Date().toISOString(), "2030-01-01T00:00:00.000Z");
    });

    s.then("ticking inside t.eventually uses up none of its time", async (t) => {
      let rang = false;
      setTimeout(() => rang = true, 180_000);
      await t.eventually((t) => {
        time.get(t).tick(60_000);
        t.must.true(rang);
      });
    });
  });
});

spec("stub and spy as variables", (s) => {
  s.it("are new for each test, and restored after it", async (t) => {
    const mailer = { send: (to: string) => `sent to ${to}`, quota: () => 100 };
    const originals = { ...mailer };

    const { statuses } = await sandbox((s) => {
      const send = s.let("send", (t) => t.use(spy(mailer, "send"))).eager(s);
      const left = s.letValue(5);
      s.let("quota", (t) => t.use(stub(mailer, "quota", () => left.get(t)))).eager(s);

      s.table({ ann: "ann", bob: "bob" }, (t, to) => {
        mailer.send(to);
        assertSpyCalls(send.get(t), 1);
        assertSpyCall(send.get(t), 0, { args: [to], returned: `sent to ${to}` });
      });
      s.when("the quota is used up", (s) => {
        left.letValue(s, 0);
        s.it("is stubbed", (t) => t.must.equal(mailer.quota(), 0));
      });
      s.it("fails", (t) => assertSpyCalls(send.get(t), 1));
    });

    t.must.equal(statuses, {
      ann: "passed",
      bob: "passed",
      "is stubbed": "passed",
      fails: "failed",
    });
    t.must.equal(mailer, originals);
  });
});

spec("the checks on calls", (s) => {
  s.table({
    "a spy": () => spy(),
    "a spy of a function": () => spy((_: unknown) => 1),
    "a spy of a method": () => spy({ send(_: unknown) {} }, "send"),
    "a stub": () => stub({ send(_: unknown) {} }, "send"),
  }, (t, make) => {
    const send = make() as (mail: unknown) => unknown;
    t.must.notCalled(send);
    send({ id: 1 });
    t.must.calledTimes(send, 1);
    t.must.calledWith(send, [{ id: match.any(Number) }]);
    t.expect(send).not.toHaveBeenCalledWith({ id: 2 });
    t.must.throws(() => t.must.calledInOrder([send]), "in which order");
  });

  s.it("read the spy of a class", (t) => {
    const Cup = spy(
      class {
        constructor(readonly ml: number) {}
      },
    );
    new Cup(200);
    t.must.calledWith(Cup, [200]);
    t.must.throws(() => t.must.notCalled(Cup), "(200)");
  });
});
