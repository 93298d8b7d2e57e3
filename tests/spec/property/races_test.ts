import { readFile } from "node:fs/promises";
import { fakeService, httpSpec, remote, simulate, spec, virtualClock } from "../../../mod.ts";
import type { TestCase } from "../../../mod.ts";
import { tick } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";
import { readReport, search } from "./support.ts";

const API = "https://api.example.test";
const races = true;

const echoOf = (t: TestCase, onCall = (_: string): unknown => 0) =>
  remote(t, "echo", async (text: string) => (await onCall(text), text));

/** Fails if the whole of `steps` calls fits between the two calls of another task. */
const gapOf =
  (steps: number, pause: (t: TestCase) => () => Promise<unknown>) => async (t: TestCase) => {
    const call = pause(t);
    let done = 0;
    const long = async () => {
      while (done < steps) await call().then(() => done++);
    };
    const short = async () => {
      await call();
      const before = done;
      await call();
      t.must.less(done - before, steps - 1);
    };
    await Promise.all([short(), long()]);
  };
const remoteCall = (t: TestCase) => echoOf(t).bind(undefined, "");

spec("races", (s) => {
  s.it("makes 200 runs, or explore's number, and says so", async (t) => {
    const body = (t: TestCase) => Promise.all([echoOf(t)("a"), echoOf(t)("b")]);
    const { result, printed } = await search(body, { races });
    t.must.equal(result.search, { runs: 200, calls: 2, faults: 0 });
    t.must.contains(printed.join(), "Covered 200 runs, 2 calls and 0 faults.");
    t.must.equal((await search(body, { races, explore: 30 })).result.search?.runs, 30);
    const settings = { TESTCASE_EXPLORE: "17" };
    t.must.equal((await search(body, { races, settings })).result.search?.runs, 17);
  });

  s.it("calls a case the smallest only if it has tried every order with one switch", async (t) => {
    const reportFor = async (calls: number) =>
      (await search(async (t) => {
        const [call, ends] = [remoteCall(t), [] as number[]];
        await Promise.all([1, 2, 3].map(async (task) => {
          for (let made = 0; made < calls; made++) await call();
          ends.push(task);
        }));
        t.must.notEqual(ends, [3, 2, 1]);
      }, { races })).report;
    t.must.matches(await reportFor(1), /2 switches[^]*This is the smallest case/);
    t.must.matches(await reportFor(6), /2 switches[^]*Shrinking stopped at its limit/);
  });

  s.it("meets every order of the arrivals and replies of two calls", async (t) => {
    const orders = new Set<string>();
    await search(async (t) => {
      const events: string[] = [];
      const echo = echoOf(t, (text) => events.push(text));
      await Promise.all(
        ["a", "b"].map(async (text) => events.push((await echo(text)).toUpperCase())),
      );
      orders.add(events.join(""));
    }, { races });
    t.must.equal(orders, new Set(["abAB", "abBA", "aAbB", "baAB", "baBA", "bBaA"]));
  });

  s.it("keeps timers in order, and holds no reply past one", async (t) => {
    const orders = new Set<string>();
    await sandbox((s) => {
      virtualClock(s, { auto: true });
      s.it("it", { races }, async (t) => {
        const events: unknown[] = [];
        const waits = [
          echoOf(t)("r"),
          echoOf(t)("r"),
          tick(1).then(() => 1),
          tick(2).then(() => 2),
        ];
        await Promise.all(waits.map(async (wait) => events.push(await wait)));
        orders.add(events.join(""));
      });
    });
    t.must.equal(orders, new Set(["rr12"]));
  });

  s.describe("holds one task back for 40 steps of another, at", (s) => {
    s.table(
      {
        "a remote": [remoteCall, { races }],
        "t.yield() under explore": [(t: TestCase) => () => t.yield(), { explore: 200 }],
      } as const,
      async (t, [pause, options]) => {
        for (let seed = 0; seed < 5; seed++) {
          const settings = { TESTCASE_SHRINKS: "0" };
          const { status } = await search(gapOf(40, pause), { ...options, seed, settings });
          t.must.equal(status, "failed");
        }
      },
    );
  });

  s.it("shrinks to one switch, which the timeline shows and the token replays", async (t) => {
    const body = gapOf(5, remoteCall);
    const { found, report, replay } = await search(body, { races, seed: t.random.int() });
    t.must.matches(found, /with 1 switch of order: task 1 was held back before its call of echo.$/);
    const timelineOf = (report: string) => /Timeline:[^]*?\n\n/.exec(report)![0];
    t.must.matches(
      timelineOf(report),
      /task 1 {2}HELD BACK for \d+ turns, before its call of echo/,
    );
    const again = await search(body, { races, settings: replay });
    t.must.equal(timelineOf(again.report), timelineOf(report));
  });

  s.it("runs the real I/O behind a remote one call at a time", async (t) => {
    let [inside, most] = [0, 0];
    await search(async (t) => {
      const read = echoOf(t, async () => {
        most = Math.max(most, ++inside);
        await readFile(import.meta.filename!);
        inside--;
      });
      await Promise.all(["a", "b", "c"].map((text) => read(text)));
    }, { races, explore: 20 });
    t.must.equal(most, 1);
  });

  s.it("lets a call behind a remote wait for a lock that a parked caller holds", async (t) => {
    const { status } = await search(async (t) => {
      let queue = Promise.resolve();
      const db = remote(t, "db", {
        async transaction(work: () => Promise<unknown>) {
          await (queue = queue.then(work).then(() => {}));
        },
      });
      const echo = echoOf(t);
      await Promise.all(["a", "b"].map((text) => db.transaction(() => echo(text))));
    }, { races });
    t.must.equal(status, "passed");
  });

  s.it("ends a loop in which one task polls for another", async (t) => {
    const { status } = await search(async (t) => {
      let isReady = false;
      const echo = echoOf(t);
      const poll = async () => {
        while (!isReady) await echo("ready?");
      };
      await Promise.all([poll(), echo("work").then(() => isReady = true)]);
    }, { races });
    t.must.equal(status, "passed");
  });

  s.it("finds a deadlock of two locks", async (t) => {
    const { found, report } = await search(async (t) => {
      const echo = echoOf(t);
      const queues = [Promise.resolve(), Promise.resolve()];
      const locked = (lock: number, work: () => Promise<unknown>) =>
        queues[lock] = queues[lock].then(work).then(() => {});
      const both = (first: number) =>
        locked(first, () => echo("x").then(() => locked(1 - first, () => echo("y"))));
      await Promise.all([both(0), echo("a").then(echo).then(echo).then(() => both(1))]);
    }, { races });
    t.must.contains(found, "1 switch of order");
    t.must.contains(report, "The test hangs");
  });

  s.describe("reorders two requests to a handler, over", (s) => {
    s.table(["memory", "socket"] as const, async (t, transport) => {
      const run = async (settings = {}) =>
        readReport(
          await sandbox((s) => {
            const service = fakeService(s, API);
            const count = s.let(() => ({ value: 0 }));
            service.route("GET /count").answer.let(s, (t) => () => count.get(t).value);
            service.route("PUT /count/:n").answer
              .let(s, (t) => ({ params }) => count.get(t).value = +params.n);
            const call = async (path: string, method = "GET") =>
              await (await fetch(API + path, { method })).json();
            const api = httpSpec(s, () => async (request: Request) => {
              if (request.url.endsWith("/late")) { for (const _ of "123") await call("/count"); }
              return Response.json(await call(`/count/${await call("/count") + 1}`, "PUT"));
            }, { transport });
            s.it("it", async (t) => {
              await Promise.all(["/early", "/late"].map((path) => api.reply(t, { path })));
              t.must.equal(count.get(t).value, 2);
            });
          }, { races, settings }),
        );
      const { found, replay } = await run();
      t.must.contains(found, "with 1 switch of order");
      for (let again = 0; again < 5; again++) {
        t.must.contains((await run(replay)).report, "actual:   1");
      }
    });
  });

  s.it("reorders the steps of simulate, which otherwise gets a notice", async (t) => {
    const body = (t: TestCase) => {
      const echo = echoOf(t);
      let [stored, expected] = [0, 0];
      const add = async () => {
        stored = +await echo(`${stored}`) + 1;
        expected++;
      };
      return simulate(t, { concurrency: 2, actions: { add }, check: () => stored === expected });
    };
    t.must.equal((await search(body, { races })).steps.length, 2);
    const { printed } = await search(
      (t) => simulate(t, { concurrency: 2, actions: { idle() {} } }),
      { explore: 20 },
    );
    t.must.contains(printed.join(), "no two steps ever overlapped");
  });

  s.it("fails if nothing overlapped in the test, or in any test of the scope", async (t) => {
    const alone = (t: TestCase) => echoOf(t)("a");
    const reportOf = async (own: boolean, other: (t: TestCase) => unknown) =>
      (await sandbox((s) => {
        s.it("alone", own ? { races } : {}, alone);
        s.it("other", other);
      }, { races })).report;
    const both = (t: TestCase) => Promise.all([alone(t), alone(t)]);
    t.must.contains(await reportOf(true, both), "No two calls ever overlapped in this test");
    t.must.contains(await reportOf(false, alone), 'in any test of "sandbox"');
    t.must.equal(await reportOf(false, both), "");
  });

  s.it("leaves the order alone when it is off, also under faults", async (t) => {
    const orders = new Set<string>();
    await search(async (t) => {
      const events: string[] = [];
      const echo = echoOf(t, (text) => events.push(text));
      await Promise.all(["a", "b"].map((text) => echo(text).catch(() => {})));
      orders.add(events.join(""));
    }, { faults: { kinds: ["lost"] }, explore: 50 });
    t.must.equal(orders, new Set(["ab"]));
  });
});
