import { AsyncLocalStorage } from "node:async_hooks";
import FakeTimers from "@sinonjs/fake-timers";
import { type ClockOptions, match, spec, type TestCase, virtualClock } from "../../mod.ts";
import { never, raise, tick as sleep } from "../support/async.ts";
import { sandbox } from "../support/sandbox.ts";

const HOUR = 3_600_000;

spec("a virtual clock", (s) => {
  s.parallel();
  const events = s.let<unknown[]>("events", () => []);
  s.before((t) => events.get(t).push(new Date().toJSON()));
  const clock = virtualClock(s);
  s.before((t) => t.must.equal(events.get(t).splice(0), [clock.get(t).now().toJSON()]));

  s.it("tells one time in every way", async (t) => {
    const started = performance.now();
    await clock.get(t).advance(HOUR);
    const expected = Date.parse("2000-01-01T01:00:00Z");
    const times = [
      Date.now(),
      +new Date(),
      Date.parse(Date()),
      Temporal.Now.instant().epochMilliseconds,
    ];
    t.must.equal(times, Array(4).fill(expected));
    t.must.equal(Temporal.Now.plainTimeISO("Asia/Tokyo").hour, 10);
    t.must.equal([performance.now() - started, clock.get(t).elapsed()], [HOUR, HOUR]);
  });

  s.it("makes dates of the one class", (t) => {
    class Birthday extends Date {}
    t.must.equal(structuredClone(new Date()), new Date(Date.UTC(2000, 0)));
    t.must.equal({ at: new Date(5) }, { at: match.any(Date) });
    t.must.instanceOf(structuredClone(new Date()), Date);
    t.must.equal([new Birthday() instanceof Birthday, +new Birthday()], [true, Date.now()]);
  });

  s.it("fires what falls due, and lets promises settle in between", async (t) => {
    const note = (name: string) => () => events.get(t).push(`${name} ${clock.get(t).elapsed()}`);
    const interval = setInterval(note("beat"), 40);
    sleep(10).then(() => sleep(5)).then(note("chain"));
    AbortSignal.timeout(50).onabort = note("abort");
    clearTimeout(setTimeout(note("cleared"), 1));
    clearTimeout(Number(setTimeout(note("cleared by id"), 1)));
    const refreshed = setTimeout(note("refreshed"), 60) as unknown as { refresh(): void };

    await clock.get(t).advance(30);
    refreshed.refresh();
    await clock.get(t).advance(60);

    t.must.equal(events.get(t), ["chain 15", "beat 40", "abort 50", "beat 80", "refreshed 90"]);
    t.must.equal(clock.get(t).pending(), [{ kind: "interval", dueInMs: 30 }]);
    clearInterval(interval);
    t.must.empty(clock.get(t).pending());
  });

  s.it("moves the wall time without firing", async (t) => {
    const started = performance.now();
    setTimeout(() => events.get(t).push(new Date().toJSON()), 1000);
    clock.get(t).set(new Date(0));
    t.must.equal([Date.now(), performance.now()], [0, started]);
    await clock.get(t).settle();
    t.must.equal(events.get(t), ["1970-01-01T00:00:01.000Z"]);
  });

  s.it("fires a timer in the async context that set it", async (t) => {
    const storage = new AsyncLocalStorage();
    storage.run("tenant", () => setTimeout(() => events.get(t).push(storage.getStore())));
    await clock.get(t).advance(0);
    t.must.equal(events.get(t), ["tenant"]);
  });

  s.it("gets past timers that keep setting another without a delay", async (t) => {
    (async () => {
      for (;;) await sleep(0);
    })();
    await clock.get(t).advance(10);
    t.must.equal(clock.get(t).elapsed(), 10);
  });

  s.it("leaves waits their real time", async (t) => {
    let tries = 0;
    await t.eventually(() => ++tries === 3);
    t.must.equal(clock.get(t).elapsed(), 0);
  });

  s.it("refuses a bad advance, and two at once", async (t) => {
    for (const ms of [-1, Infinity, NaN, 1e300, "5" as never]) {
      t.must.throws(() => clock.get(t).advance(ms), match.error(RangeError, "use settle()"));
    }
    const first = clock.get(t).advance(1);
    t.must.throws(() => clock.get(t).settle(), "Await that first");
    await first;
  });

  s.it("names the timer that keeps it from settling", { timeout: 60_000 }, async (t) => {
    setInterval(() => {}, 5);
    await t.must.rejects(
      clock.get(t).settle(),
      /100000 firings.*interval of 5 ms \(.*clock_test.ts:\d+\)/,
    );
  });

  s.when("an inner call asks for auto", (s) => {
    const realSleep = s.shared(() => {
      const { setTimeout } = globalThis;
      return (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
    });
    virtualClock(s, { auto: true, now: (t) => new Date(t.name.length) });

    s.then("time jumps whenever the test waits, in teardown too", async (t) => {
      t.defer(sleep, HOUR);
      await Promise.all([sleep(HOUR), sleep(2 * HOUR)]);
      t.must.equal(Date.now(), t.name.length + 2 * HOUR);
    });

    s.then("it stands still for what is held, and for a chain of immediates", async (t) => {
      const deadline = AbortSignal.timeout(1);
      await clock.get(t).hold(realSleep.get(t)(10));
      for (let turn = 0; turn < 20; turn++) await new Promise((resolve) => setImmediate(resolve));
      t.must.false(deadline.aborted);
      await sleep(1);
      t.must.equal(deadline.reason.name, "TimeoutError");
    });
  });
});

spec("a test with a clock fails", (s) => {
  const reportOf = async (
    body: (t: TestCase) => unknown,
    options?: ClockOptions,
    timeout?: number,
  ) => (await sandbox((s) => (virtualClock(s, options), s.it("it", body)), { timeout })).report;

  s.it("for the error of a timer", async (t) => {
    const report = await reportOf(() => {
      setTimeout(() => raise("thrown " + "in a timer"), 1);
      setTimeout(() => Promise.reject(new Error("rejected " + "in a timer")), 1);
      setInterval(() => {}, HOUR);
      return sleep(2);
    }, { auto: true });
    t.must.matches(report, /thrown in a timer[^]*rejected in a timer/);
    t.must.matches(
      report,
      /clock is at .*00.002Z, after 2 ms, with 1 pending timer\n {4}in 3599998 ms: an interval of 3600000 ms \(.*clock_test.ts/,
    );
  });

  s.it("with the place of each timer, also after thousands", async (t) => {
    const report = await reportOf(() => {
      for (let i = 0; i < 3_000; i++) setTimeout(() => i, HOUR);
      setTimeout(() => "another callback", 1);
      new Promise((resolve) => setTimeout(resolve, 2));
      new Promise((resolve) => setTimeout(resolve, 3));
      raise("look at the clock");
    });
    const lines = [...report.matchAll(/a timeout of .*:(\d+)\)/g)].map(([, line]) => Number(line));
    t.must.equal(lines.slice(0, 4).map((line) => line - lines[3]), [1, 2, 3, 0]);
  });

  s.it("for a wait on a timer that nothing fires", async (t) => {
    t.must.matches(
      await reportOf(() => sleep(5), {}, 20),
      /Timed out.*virtual timer, a timeout of 5 ms.*auto: true/,
    );
    t.must.notContains(await reportOf(never, {}, 20), "virtual timer");
  });

  s.it("for an advance that it does not await", async (t) => {
    const { report } = await sandbox((s) => {
      const clock = virtualClock(s);
      s.it("forgets", (t) => void clock.get(t).advance(1));
    });
    t.must.contains(report, "clock.advance was still pending");
  });

  s.it("for other fake timers, above or below", async (t) => {
    t.must.contains(await reportOf(() => FakeTimers.install()), "Use one of them");
    const other = FakeTimers.install({ toFake: ["setTimeout"] });
    t.defer(() => other.uninstall());
    t.must.contains(await reportOf(() => {}), "Use one of them");
  });

  s.it("for a time that is none", async (t) => {
    for (
      const now of [
        "yesterday",
        "2027-02-30",
        "2027-03-01T09:00",
        NaN,
        new Date(NaN),
        null as never,
      ]
    ) {
      await t.must.rejects(reportOf(() => {}, { now }), match.error(TypeError, "an ISO text"));
    }
    t.must.contains(
      await reportOf(() => {}, { now: () => undefined as never }),
      `what "now" returns`,
    );
  });
});
