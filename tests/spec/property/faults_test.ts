import {
  fakeService,
  httpSpec,
  match,
  remote,
  type Spec,
  spec,
  virtualClock,
} from "../../../mod.ts";
import type { TestCase } from "../../../mod.ts";
import { tick } from "../../support/async.ts";
import { declare, sandbox, type SandboxOptions } from "../../support/sandbox.ts";
import { readReport } from "./support.ts";

const PAY = "https://pay.example.test";
const SERVICE_KINDS = ["refused", "lost", "slow", "cut", "unavailable", "throttled", "error"];

const get = (path: string, init?: RequestInit) =>
  fetch(PAY + path, init).then(async (response) => [response.status, await response.text()]);
const ignoring = (path: string) => get(path).catch(() => {});

function declareService(s: Spec) {
  const route = fakeService(s, PAY).route("GET /:name");
  route.answer.letValue(s, "fine");
  return route;
}

/** Runs one test with `faults`, an automatic clock and a service that answers any GET. */
async function search(
  body: (t: TestCase, route: ReturnType<typeof declareService>) => unknown,
  options: SandboxOptions = {},
) {
  return readReport(
    await sandbox((s) => {
      virtualClock(s, { auto: true });
      const route = declareService(s);
      s.it("it", (t) => body(t, route));
    }, { faults: true, ...options }),
  );
}

/** The faults of each run, as "lost GET /:name". */
async function runsOf(body: (t: TestCase) => unknown, options?: SandboxOptions) {
  const runs: string[] = [];
  const { report } = await search(async (t) => {
    await body(t);
    runs.push(t.faults.injected.map(({ kind, target }) => `${kind} ${target}`).join(", "));
  }, options);
  if (report) throw new Error(report);
  return runs;
}

const nothing = async () => await Promise.resolve();

spec("the sweep of faults", (s) => {
  s.it("runs without a fault, with each kind, and with each kind as an outage", async (t) => {
    const runs = await runsOf(() => ignoring("/a"));
    const each = SERVICE_KINDS.map((kind) => `${kind} GET /:name`);
    t.must.equal(runs, ["", ...each, ...each]);
  });

  s.it("is complete for any number of calls, whatever explore says", async (t) => {
    const runs = await runsOf(async (t) => {
      const save = remote(t, "save", nothing);
      for (let call = 0; call < 200; call++) await save().catch(() => {});
    }, { faults: { kinds: ["lost"] }, explore: 5 });
    t.must.length(runs, 1 + 2 * 200 + 5);
  });

  s.it("gives each kind its effect", async (t) => {
    const seen: Record<string, unknown> = {};
    await search(async (t, route) => {
      const start = Date.now();
      const outcome = await get("/a").catch((error) => error instanceof TypeError);
      const kind = t.faults.injected[0]?.kind ?? "none";
      seen[kind] = [route.received(t).length, Date.now() - start, outcome];
    });
    t.must.equal(seen, {
      none: [1, 0, [200, '"fine"']],
      refused: [0, 0, true],
      lost: [1, 0, true],
      slow: [1, 600_000, [200, '"fine"']],
      cut: [1, 0, true],
      unavailable: [0, 0, [503, match.regexp(/^<html>/)]],
      throttled: [0, 0, [429, "Too Many Requests"]],
      error: [1, 0, [500, "Internal Server Error"]],
    });
  });

  s.it("has an outage hit 25 more calls of its service, and no other service", async (t) => {
    const runs = await runsOf(async (t) => {
      const [db, bus] = [remote(t, "db", { a: nothing, b: nothing }), remote(t, "bus", nothing)];
      if (await db.a().then(() => true, () => false)) return;
      for (let call = 0; call < 30; call++) await Promise.allSettled([db.b(), bus()]);
    }, { faults: { kinds: ["refused"] } });
    const outage = ["refused db.a", ...Array(25).fill("refused db.b")].join(", ");
    t.must.equal(runs, ["", "refused db.a", outage]);
  });

  s.it("with most, also faults the calls that only a fault brings about", async (t) => {
    const runs = await runsOf(async (t) => {
      const [main, spare] = [remote(t, "main", nothing), remote(t, "spare", nothing)];
      await main().catch(spare).catch(() => {});
    }, { faults: { most: 2, kinds: ["lost"] } });
    t.must.equal(new Set(runs), new Set(["", "lost main", "lost main, lost spare"]));
  });

  s.describe("leaves out", (s) => {
    s.table<[string, string[]]>({
      "a route": ["GET /:name", ["db.a", "db.b"]],
      "an origin": [`${PAY}/`, ["db.a", "db.b"]],
      "a method": ["db.a", ["GET /:name", "db.b"]],
      "a remote": ["db", ["GET /:name"]],
    }, async (t, [name, left]) => {
      const runs = await runsOf(async (t) => {
        const db = remote(t, "db", { a: nothing, b: nothing });
        await ignoring("/a");
        await db.a().catch(() => {});
        await db.b().catch(() => {});
      }, { faults: { except: [name], kinds: ["lost"] } });
      const targets = runs.flatMap((run) => run.split(", ")).filter(Boolean);
      t.must.equal(new Set(targets), new Set(left.map((target) => `lost ${target}`)));
    });
  });

  s.it("spares hooks, teardown and the calls after t.faults.stop()", async (t) => {
    const { status, result } = readReport(
      await sandbox((s) => {
        virtualClock(s, { auto: true });
        declareService(s);
        const check = async (t: TestCase) => t.must.equal(await get("/a"), [200, '"fine"']);
        s.before(check);
        s.after(check);
        s.it("it", async (t) => {
          t.defer(() => check(t));
          await ignoring("/a");
          t.faults.stop();
          await check(t);
        });
      }, { faults: true }),
    );
    t.must.equal([status, result.search], ["passed", { runs: 15, calls: 2, faults: 14 }]);
  });

  s.it("picks each call of t.faults.point(), and none without the option", async (t) => {
    const picked: string[] = [];
    const body = (t: TestCase) => picked.push([1, 2].map(() => +t.faults.point("disk")).join(""));
    await search(body);
    await search(body, { faults: false });
    t.must.equal(picked, ["00", "10", "01", "11", "01", "00"]);
  });

  s.it("is inherited, and false turns it off", async (t) => {
    const { results } = await sandbox((s) => {
      s.describe("inner", (s) => {
        s.it("on", (t) => void t.faults.point("a"));
        s.it("off", { faults: false }, (t) => void t.faults.point("a"));
      });
    }, { faults: true, settings: { TESTCASE_ORDER: "defined" } });
    t.must.equal(results.map(({ search }) => search?.runs), [3, undefined]);
  });

  s.it("goes on independently in parallel tests", async (t) => {
    const { results } = await sandbox((s) => {
      s.parallel();
      virtualClock(s, { auto: true });
      const route = declareService(s);
      s.table([1, 2, 3], async (t, calls) => {
        for (let call = 0; call < calls; call++) await ignoring(`/${calls}`).then(() => tick(5));
        t.must.true(route.received(t).every(({ params }) => params.name === `${calls}`));
        t.must.greaterOrEqual(route.received(t).length, calls - t.faults.injected.length);
      });
    }, { faults: true });
    t.must.containsExactly(results.map(({ search }) => search?.runs), [15, 29, 43]);
  });

  s.it("reaches the calls of a handler behind httpspec, and not the request itself", async (t) => {
    for (const transport of ["memory", "socket"] as const) {
      const { found } = readReport(
        await sandbox((s) => {
          virtualClock(s, { auto: true });
          declareService(s);
          const handler = async () => {
            const response = await fetch(`${PAY}/a`).catch(() => undefined);
            const text = await response?.text().catch(() => undefined);
            return Response.json(text ? JSON.parse(text) : null);
          };
          const api = httpSpec(s, () => handler, { transport });
          s.it("it", async (t) => t.must.equal((await api.send(t)).status, 200));
        }, { faults: true }),
      );
      t.must.equal(
        found,
        "Failed in run 6 of 15, with 1 fault: GET /:name got a proxy's 503 page.",
      );
    }
  });
});

spec("a failure under faults", (s) => {
  const twice = async (t: TestCase, route: ReturnType<typeof declareService>) => {
    await get("/a").catch(() => tick(1_000).then(() => ignoring("/a")));
    t.must.lessOrEqual(route.received(t).length, 1);
  };

  s.it("names the fault, and shows it on the timeline", async (t) => {
    const { found, report } = await search(twice);
    t.must.equal(found, "Failed in run 3 of 15, with 1 fault: the reply to GET /:name was lost.");
    t.must.matches(
      report,
      /\n {6}0 ms {2}GET \S+\/a {2}200 {2}FAULT lost: .*\n.* fires\n {2}1,000 ms {2}GET/,
    );
    t.must.less(report.split("\n").length, 40);
  });

  s.it("replays from its line and from cases, with or without the option", async (t) => {
    const { replay, token } = await search(twice);
    for (const options of [{ settings: replay }, { cases: [token], faults: false }]) {
      const { report } = await search(twice, options);
      t.must.contains(
        report,
        `the stored case ${token}, with 1 fault: the reply to GET /:name was lost.`,
      );
    }
  });

  s.it("keeps its token when other calls are added, and says when its call is gone", async (t) => {
    const cases = [(await search(twice)).token];
    const { report } = await search(async (t, route) => {
      await remote(t, "log", nothing)();
      await twice(t, route);
    }, { cases });
    t.must.contains(report, "Expected 2 to be less than or equal to 1.");
    const gone = await search((t) => void t.faults.point("a"), { cases });
    t.must.contains(gone.report, "the test no longer makes a call that the case faults");
  });

  s.it("shrinks to the earliest single fault, and to the smallest values", async (t) => {
    const { found, log } = await search(async (t) => {
      const size = t.random.intBetween(0, 1_000);
      const save = remote(t, "save", nothing);
      const outcomes = await Promise.allSettled([save(), save(), save()]);
      t.log(size);
      t.must.true(size < 995 || outcomes.every(({ status }) => status === "fulfilled"));
    }, { faults: { most: 3 }, explore: 500 });
    t.must.equal([found.replace(/.*?, /, ""), log], ["with 1 fault: save was refused.", ["995"]]);
  });

  s.it("is an injected error that escapes the body", async (t) => {
    const { result } = await search((t) => remote(t, "save", nothing)());
    t.expect(result.errors[0]).toMatchObject({ code: "ECONNREFUSED" });
  });

  s.it("is a hang, long before the timeout", async (t) => {
    const { found, report } = await search(async (t) => {
      await remote(t, "save", nothing)().catch(() => new Promise(() => {}));
    }, { timeout: 0 });
    t.must.contains(found, "save was refused");
    t.must.contains(report, "The test hangs in the test's body");
  });

  s.it("is not a hang while a real timer is pending", async (t) => {
    const { failed } = await sandbox(
      (s) => s.it("it", async (t) => void (t.faults.point("a") && await tick(900))),
      {
        faults: true,
      },
    );
    t.must.false(failed);
  });

  s.it("is never folded out of a long timeline", async (t) => {
    const { report } = await search(async (t) => {
      const echo = remote(t, "echo", (n: number) => Promise.resolve(n));
      const failed: number[] = [];
      for (let n = 1; n <= 80; n++) await echo(n).catch(() => failed.push(n));
      t.must.notEqual(failed, [40]);
    }, { faults: { kinds: ["refused"] } });
    t.must.matches(report, /more events.*(\n.*){4}echo\(40\) {2}FAULT.*(\n.*){4}more events/);
  });

  s.it("is not undone by retry, and counts as the known bug of failing", async (t) => {
    t.must.contains((await search(twice, { retry: 2 })).report, "None of 3 attempts passed.");
    t.must.equal((await search(twice, { failing: true })).status, "todo");
  });

  s.it("keeps secrets out of its report", async (t) => {
    const [key, pin] = [t.random.hex(20), t.random.hex(20)];
    const { report, printed } = await sandbox((s) => {
      declareService(s);
      const secret = s.let(() => pin).secret();
      s.it("it", async (t) => {
        await remote(t, "vault", (text: string) => Promise.resolve(text))(secret.get(t)).catch(
          () => {},
        );
        await get(`/a?pin=${secret.get(t)}`, { headers: { authorization: `Bearer ${key}` } });
      });
    }, { faults: true });
    t.must.contains(report, "> authorization: [hidden]");
    t.must.notMatches(report + printed, new RegExp(`${key}|${pin}`));
  });
});

spec("a search for faults is refused", (s) => {
  s.describe("where it is declared, for", (s) => {
    s.table<[unknown, RegExp]>({
      "an unknown kind": [{ kinds: ["timeout"] }, /"kinds".* refused, lost, slow/],
      "no kind": [{ kinds: [] }, /"kinds".* one or more/],
      "most below 1": [{ most: 0 }, /"most".* from 1 to 100/],
      "an unknown key": [{ exept: [] }, /"exept"/],
      "a number": [3, /true, false or \{ most, kinds, except \}/],
    }, (t, [faults, message]) => {
      t.must.throws(
        () => declare((s) => s.it("it", () => {}), { faults: faults as true }),
        message,
      );
    });
  });

  s.it("for slow with no automatic clock, which otherwise gets a notice", async (t) => {
    const withFaults = (faults: SandboxOptions["faults"]) =>
      sandbox((s) => (declareService(s), s.it("it", () => ignoring("/a"))), { faults });
    t.must.contains((await withFaults({ kinds: ["slow"] })).report, "needs an automatic clock");
    const { results, printed } = await withFaults(true);
    t.must.equal(results[0].search?.runs, 13);
    t.must.contains(printed.join(), "Add virtualClock(s, { auto: true })");
  });

  s.it("for an except that matches nothing", async (t) => {
    const { report } = await search(() => ignoring("/a"), { faults: { except: ["GET /a"] } });
    t.must.matches(report, /"GET \/a" in "except" matches nothing.* here: .*GET \/:name/);
  });

  s.it("if nothing could be faulted in the test, or in any test of the scope", async (t) => {
    const reportOf = async (own: boolean, hasCall: boolean, settings = {}) =>
      (await sandbox((s) => {
        s.it("idle", own ? { faults: true } : {}, () => {});
        s.it("other", (t) => void (hasCall && t.faults.point("a")));
      }, { faults: true, settings })).report;
    t.must.contains(await reportOf(true, true), "Nothing could be faulted in this test");
    t.must.contains(await reportOf(false, false), 'in any test of "sandbox"');
    t.must.equal(await reportOf(false, true), "");
    t.must.equal(await reportOf(false, true, { TESTCASE_FILTER: "idle" }), "");
  });

  s.it("if the calls differ between two runs, other than the first", async (t) => {
    let runs = 0;
    const differing = await search(async (t) => {
      await remote(t, `db${runs++ % 2}`, nothing)().catch(() => {});
    });
    t.must.matches(differing.report, /calls differ .*: call 1 was db1 in one run and db0 in run 3/);

    let cached: unknown;
    const { status } = await search(async (t) => {
      cached ??= await get("/token");
      await remote(t, "db", nothing)().catch(() => {});
    });
    t.must.equal(status, "passed");
  });

  s.it("for a request to another origin, from any client", async (t) => {
    const { report } = await sandbox((s) => {
      declareService(s);
      s.it("it", () => fetch("https://other.example.test/").catch(() => {}));
    }, { faults: true });
    t.must.contains(report, "Unexpected request GET https://other.example.test/");
  });
});
