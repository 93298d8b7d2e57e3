import { AsyncLocalStorage } from "node:async_hooks";
import { type Spec, spec, type TestCase } from "../../../mod.ts";
import { never, raise, tick } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";

spec("hooks", (s) => {
  const events = s.let("events", (): string[] => []);
  const note = s.let((t) => (event: string) => () => void events.get(t).push(event));

  s.it("set up outermost first, and tear down on one stack", async (t) => {
    const at = note.get(t);
    await sandbox((s) => {
      s.before((t) => (at("before 1")(), t.defer(at("defer 1"))));
      s.after(at("after 1"));
      s.around(async () => (await tick(), at("around")(), at("around's teardown")));
      s.context("inner", (s) => {
        s.after((t) => (at("after 2")(), t.defer(at("deferred in teardown"))));
        s.before((t) => t.use({ [Symbol.asyncDispose]: () => tick().then(at("disposed")) }));
        s.test("body", (t) => t.defer((a, b) => at(a + b)(), "with ", "arguments"));
      });
    });
    t.must.equal(events.get(t), [
      "before 1",
      "around",
      "with arguments",
      "disposed",
      "after 2",
      "deferred in teardown",
      "around's teardown",
      "after 1",
      "defer 1",
    ]);
  });

  s.it("report the body's, soft and teardown failures in the order they happened", async (t) => {
    const { messages, report } = await sandbox((s) => {
      s.after(() => raise("D"));
      s.after(() => Promise.reject("C"));
      s.test("body", (t) => (t.should.fail("A"), raise("B")));
    });
    t.must.equal(messages, ["A", "B", "C", "D"]);
    t.must.matches(report, /: A\n[^]*: B\n[^]*after hook[^]*"C"[^]*after hook[^]*: D\n/);
  });

  s.describe("fail the test", (s) => {
    s.table<(t: TestCase) => unknown>({
      "if only a cleanup throws": (t) => t.defer(raise, "cleanup"),
      "if only a soft check fails": (t) => t.should.equal(1, 2),
      "if undefined is thrown": () => Promise.reject(undefined),
      "if t.fail is caught": (t) => t.must.throws(() => t.fail("no way out")),
      "if a cleanup defers itself": (t) =>
        t.defer(function again() {
          t.defer(again);
        }),
    }, async (t, body) => {
      t.must.equal((await sandbox((s) => s.test("it", body))).statuses, { it: "failed" });
    });
  });

  s.when("set-up fails", (s) => {
    s.then("the body does not run, and every entered scope is torn down", async (t) => {
      const at = note.get(t);
      const { messages } = await sandbox((s) => {
        s.after(at("outer after"));
        s.context("entered", (s) => {
          s.before((t) => (t.defer(at("server closed")), raise("set-up")));
          s.before(at("later before"));
          s.around(() => at("later around"));
          s.after(at("later after"));
          s.context("not entered", (s) => {
            s.after(at("inner after"));
            s.test("body", at("body"));
          });
        });
      });
      t.must.equal(messages, ["set-up"]);
      t.must.equal(events.get(t), ["later after", "server closed", "outer after"]);
    });
  });

  s.it("refuse an around hook without a teardown", async (t) => {
    const { report } = await sandbox((s) => {
      s.around(() => undefined as never);
      s.test("body", () => {});
    });
    t.must.contains(report, "use s.before");
  });

  s.describe("wrap", (s) => {
    const wrapped = (hook: Parameters<Spec["wrap"]>[0], body: (t: TestCase) => unknown) =>
      sandbox((s) => {
        s.wrap(hook);
        s.test("it", { timeout: 300 }, body);
      });

    s.it("encloses what is declared after it, with its teardown and async context", async (t) => {
      const storage = new AsyncLocalStorage<string>();
      const at = (event: string) => () => events.get(t).push(`${event} ${storage.getStore()}`);
      await sandbox((s) => {
        s.before(at("early"));
        s.after(at("early after"));
        s.wrap(async (_t, run) => (await storage.run("in", run), at("left")()));
        s.after(at("after"));
        s.context("inner", (s) => {
          s.before(() => tick());
          s.test("body", at("body"));
        });
      });
      t.must.equal(events.get(t), [
        "early undefined",
        "body in",
        "after in",
        "left undefined",
        "early after undefined",
      ]);
    });

    s.table<[Parameters<Spec["wrap"]>[0], (t: TestCase) => unknown, string]>({
      "fails without run": [() => {}, () => {}, "never called run()"],
      "fails if it swallows the error": [(_, run) => run().catch(() => {}), () => raise("A"), "A"],
      "reports a rethrown value once": [(_, run) => run(), () => Promise.reject("A"), "A"],
      "fails if it does not wait": [(_, run) => void run(), () => tick(), "Await or return run()"],
      "fails if it runs twice": [(_, run) => run().then(run).catch(() => {}), () => {}, "twice"],
      "fails by its own error": [(_, run) => run().then(() => raise("B")), () => {}, "B"],
      "times out before run": [never, () => {}, "in a wrap hook"],
      "times out after run": [(_, run) => run().then(never), () => {}, "in a wrap hook"],
    }, async (t, [hook, body, message]) => {
      const { messages } = await wrapped(hook, body);
      t.must.length(messages, 1);
      t.must.contains(String(messages[0]), message);
    });

    s.it("cannot start the body after a timeout", async (t) => {
      const { messages } = await wrapped(
        (t, run) => new Promise((aborted) => t.signal.onabort = aborted).then(run),
        note.get(t)("body"),
      );
      t.must.equal([messages.length, events.get(t)], [1, []]);
    });

    s.it("is not blamed for the time that teardown takes inside it", async (t) => {
      const { report } = await wrapped((_, run) => run(), (t) => {
        t.defer(() => {
          for (const start = performance.now(); performance.now() - start < 310;);
        });
      });
      t.must.contains(report, "in a deferred cleanup");
      t.must.notContains(report, "in a wrap hook");
    });

    s.table<[(t: TestCase) => unknown, string]>({
      "gets to roll back after a timeout": [never, "failed"],
      "gets to roll back after a skip": [(t) => t.skip(), "skipped"],
    }, async (t, [body, status]) => {
      const at = note.get(t);
      const { statuses } = await wrapped(
        (_, run) => run().then(at("commit"), at("rollback")),
        body,
      );
      t.must.equal([statuses.it, events.get(t)], [status, ["rollback"]]);
    });
  });

  s.describe("onFail", (s) => {
    s.table<[(t: TestCase) => unknown, string[]]>({
      "stays quiet on a pass": [() => {}, ["cleanup"]],
      "runs before teardown": [() => raise("body"), ["onFail", "cleanup"]],
      "runs if only teardown fails": [(t) => t.defer(raise, "late"), ["onFail", "cleanup"]],
    }, async (t, [body, expected]) => {
      const at = note.get(t);
      await sandbox((s) => {
        s.before((t) => (t.onFail(at("onFail")), t.defer(at("cleanup"))));
        s.test("it", body);
      });
      t.must.equal(events.get(t), expected);
    });
  });
});
