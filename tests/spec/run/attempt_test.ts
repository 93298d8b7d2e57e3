import { AsyncLocalStorage } from "node:async_hooks";
import { spec, type TestCase } from "../../../mod.ts";
import { never, raise, tick } from "../../support/async.ts";
import { declare, sandbox } from "../../support/sandbox.ts";

/** Long enough that only a hang reaches it. */
const timeout = 300;

spec("running a test", (s) => {
  const events = s.let("events", (): unknown[] => []);

  s.describe("a timeout", (s) => {
    s.noSideEffect();

    s.it("aborts the signal, and then tears down", async (t) => {
      const { messages } = await sandbox((s) => {
        s.after((inner) => events.get(t).push(inner.signal.reason.name));
        s.test("hangs", never);
      }, { timeout });
      t.must.equal(events.get(t), ["TimeoutError"]);
      t.must.length(messages, 1);
      t.must.contains(String(messages[0]), "Timed out after 300 ms in the test's body");
    });

    s.it("in set-up never starts the body, and leaves the next test a fresh start", async (t) => {
      const gate = Promise.withResolvers<void>();
      const { statuses } = await sandbox((s) => {
        s.before((t) => t.name === "first" && gate.promise);
        s.test("first", () => events.get(t).push("late body"));
        s.test("second", async (t) => (gate.resolve(),
          await tick(),
          t.must.false(t.signal.aborted)));
      }, { timeout, order: "defined" });
      t.must.equal(statuses, { first: "failed", second: "passed" });
      t.must.empty(events.get(t));
    });

    s.it("in a cleanup lets the rest run", async (t) => {
      const { messages } = await sandbox((s) => {
        s.after(() => events.get(t).push("ran"));
        s.after(never);
        s.test("hangs", never);
      }, { timeout });
      t.must.equal(events.get(t), ["ran"]);
      t.must.matches(messages.join("\n"), /test's body.*\n.*an after hook \(.*attempt_test\.ts/);
    });

    s.it("is one deadline for set-up and body together", async (t) => {
      const { statuses } = await sandbox((s) => {
        s.before(() => tick(30));
        s.test("it", () => tick(30));
      }, { timeout: 50 });
      await tick(30);
      t.must.equal(statuses, { it: "failed" });
    });

    s.it(
      "is not repeated by work that the signal aborted, but other errors are kept",
      async (t) => {
        const onAbort = (t: TestCase, error: () => unknown) =>
          new Promise((_, reject) => t.signal.onabort = () => reject(error()));
        const { results } = await sandbox((s) => {
          s.test("echo", (t) => onAbort(t, () => t.signal.reason));
          s.test("news", (t) => onAbort(t, () => new Error("socket closed")));
        }, { timeout, order: "defined" });
        t.must.equal(results.map(({ errors }) => errors.length), [1, 2]);
      },
    );

    s.it("still closes what is opened too late, and shows what fails too late", async (t) => {
      const gate = Promise.withResolvers<void>();
      const { printed } = await sandbox((s) => {
        s.parallel();
        s.test("opens", (inner) =>
          gate.promise.then(() => inner.defer(() => events.get(t).push("closed"))));
        s.test("fails", () => gate.promise.then(() => raise("much later")));
      }, { timeout });
      gate.resolve();
      await tick();
      t.must.equal(events.get(t), ["closed"]);
      t.must.length(printed, 1);
      t.must.contains(printed[0], "much later");
    });

    s.it("lets a cleanup wait afterwards", async (t) => {
      await sandbox((s) => {
        s.after(async (inner) => events.get(t).push(await inner.eventually(() => "waited")));
        s.test("hangs", never);
      }, { timeout });
      t.must.equal(events.get(t), ["waited"]);
    });

    s.it("catches synchronous work too", async (t) => {
      const { statuses } = await sandbox((s) => {
        s.test("busy", { timeout: 1 }, () => {
          for (const start = performance.now(); performance.now() - start < 3;);
        });
      });
      t.must.equal(statuses, { busy: "failed" });
    });

    s.it("of 0 is none, a huge one does not fire at once, and the setting wins", async (t) => {
      const { failed } = await sandbox((s) => {
        s.test("none", { timeout: 0 }, () => tick(5));
        s.test("huge", { timeout: 2 ** 40 }, () => tick(5));
      });
      t.must.false(failed);
      const settings = { TESTCASE_TIMEOUT: "1" };
      const { report } = await sandbox((s) => s.test("it", { timeout: 0 }, never), { settings });
      t.must.matches(report, /after 1 ms[^]*TESTCASE_TIMEOUT=1/);
    });

    s.it("is 10 s by default, as the wait of t.eventually is 3 s", async (t) => {
      t.must.equal(declare((s) => s.todo("it")).plan.tests[0].options.timeout, 10_000);
      const { report } = await sandbox((s) => {
        s.test("it", (t) => t.eventually(() => false, { waitDuration: 500 }));
      });
      t.must.matches(report, /t\.eventually .*\b3,?\d{3} ms/);
    });
  });

  s.describe("retry", (s) => {
    s.it("builds every variable again, with the same draws, and announces the pass", async (t) => {
      const seen = events.get(t);
      const { results, printed } = await sandbox((s) => {
        const value = s.let((t) => seen.push(t.random.int()));
        s.before((t) => value.get(t) < 3 && raise(`set-up ${seen.length}`));
        s.test("flaky", { retry: 5 }, () => {});
      });
      t.must.equal(seen, [seen[0], seen[0], seen[0]]);
      t.must.contains(results[0], { status: "passed", attempts: 3, errors: [] });
      t.must.matches(
        printed[0],
        /^Flaky: .* passed on attempt 3[^]*set-up 1[^]*set-up 2[^]*Replay/,
      );
    });

    s.it("keeps the errors of earlier attempts when all fail", async (t) => {
      let attempt = 0;
      const { report } = await sandbox((s) =>
        s.test("it", { retry: 1 }, () => raise(`#${++attempt}`))
      );
      t.must.matches(report, /None of 2 attempts passed[^]*#2[^]*Attempt 1 failed[^]*#1/);
    });

    s.it("does not let a skip cancel a failure", async (t) => {
      let attempt = 0;
      const { messages } = await sandbox((s) => {
        s.test("it", { retry: 1 }, (t) => attempt++ === 0 ? raise("real") : t.skip());
      });
      t.must.equal(messages, ["real"]);
    });
  });

  s.describe("t.skip", (s) => {
    s.it("runs the cleanups once, and not the body", async (t) => {
      const seen = events.get(t);
      const { statuses } = await sandbox((s) => {
        const db = s.let((t) => t.defer(() => seen.push("cleanup")));
        s.before((t) => (db.get(t), t.must.throws(() => t.skip("caught or not"))));
        s.test("it", () => seen.push("body"));
      });
      t.must.equal([statuses.it, seen], ["skipped", ["cleanup"]]);
    });

    s.it("skips every test that it reaches, whoever's t threw it", async (t) => {
      let probe: Promise<never>;
      const { statuses } = await sandbox((s) => {
        s.before((t) => probe ??= tick().then(() => t.skip("no database")));
        s.table([1, 2], () => {});
      });
      t.must.equal(statuses, { 0: "skipped", 1: "skipped" });
    });

    s.table<[(t: TestCase) => unknown, string]>({
      "does not hide an earlier failure": [(t) => (t.should.fail("soft"), t.skip()), "failed"],
      "does not hide a failed cleanup": [(t) => (t.defer(raise, "late"), t.skip()), "failed"],
      "leaves t.eventually": [(t) => t.eventually((t) => t.skip()), "skipped"],
    }, async (t, [body, status]) => {
      t.must.equal((await sandbox((s) => s.test("it", body))).statuses.it, status);
    });
  });

  s.describe("a call that is not awaited", (s) => {
    s.table<(t: TestCase) => unknown>({
      "t.eventually": (t) => void t.eventually(() => {}),
      "t.must.rejects": (t) => void t.must.rejects(tick().then(() => raise("as expected"))),
      "t.should.resolves": (t) => t.defer(() => void t.should.resolves(tick())),
    }, async (t, body) => {
      const { messages } = await sandbox((s) => s.test("it", body));
      t.must.length(messages, 1);
      t.must.contains(String(messages[0]), `ended while ${t.name} was still pending`);
    });
  });

  s.it("fails the run for a soft check that fails after its test", async (t) => {
    let kept: TestCase;
    const { report } = await sandbox((s) => {
      s.test("first", (t) => void (kept = t));
      s.test("second", () => kept.should.fail("too late"));
    }, { order: "defined" });
    t.must.matches(report, /stray error[^]*too late/);
  });

  s.it("only shows a soft check that fails in an attempt which had timed out", async (t) => {
    let first: TestCase;
    const { failed, printed } = await sandbox((s) => {
      s.test(
        "it",
        { retry: 1, timeout },
        (t) => first ? first.should.fail("too late") : (first = t, never()),
      );
    });
    t.must.false(failed);
    t.must.contains(printed[0], "too late");
  });

  s.it("keeps an async context that one test enters from the next", async (t) => {
    const storage = new AsyncLocalStorage();
    const { report } = await sandbox((s) => {
      s.test("enters", () => storage.enterWith("first"));
      s.test("next", (t) => t.must.nil(storage.getStore()));
    }, { order: "defined" });
    t.must.equal(report, "");
  });

  s.describe("t.setEnv", (s) => {
    s.it("restores what was there, and what was not", async (t) => {
      t.setEnv("SPEC_OUTER", "outer");
      const read = () => [Deno.env.get("SPEC_OUTER"), Deno.env.get("SPEC_INNER")];
      await sandbox((s) => {
        s.test("it", (inner) => {
          inner.setEnv("SPEC_OUTER", undefined);
          inner.setEnv("SPEC_INNER", "one");
          inner.setEnv("SPEC_INNER", "two");
          events.get(t).push(read());
          raise("even after a failure");
        });
      });
      t.must.equal([...events.get(t), read()], [[undefined, "two"], ["outer", undefined]]);
    });

    s.it("is refused in a parallel test, and for a bad name", async (t) => {
      const { report } = await sandbox((s) => {
        s.parallel();
        s.test("it", (t) => t.setEnv("SPEC_INNER", "x"));
      });
      t.must.contains(report, "Call s.sequential()");
      t.must.errorContains(t.must.throws(() => t.setEnv("A=B", "x")), `without "="`);
    });
  });
});
