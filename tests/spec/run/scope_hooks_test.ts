import { type Shared, spec } from "../../../mod.ts";
import { never, raise, tick } from "../../support/async.ts";
import { declare, sandbox } from "../../support/sandbox.ts";

spec("what a scope does once", (s) => {
  s.noSideEffect();
  const events = s.let("events", (): string[] => []);
  const note = s.let((t) => (event: string) => () => void events.get(t).push(event));

  s.it("opens before its first test and closes before the next scope", async (t) => {
    const at = note.get(t);
    await sandbox((s) => {
      s.beforeAll(at("outer open"));
      s.afterAll(at("outer close"));
      s.context("inner", (s) => {
        const db = s.shared((g) => (at("connect")(), g.defer(at("disconnect")), "db"));
        s.beforeAll(async (g) => (await tick(), at("open")(), g.defer(at("deferred"))));
        s.afterAll((g) => at(`close with ${db.get(g)}`)());
        s.table([1, 2], (t) => at(`test with ${db.get(t)}`)());
      });
      s.test("next", at("next"));
    }, { order: "defined" });
    t.must.equal(events.get(t), [
      "outer open",
      "open",
      "connect",
      "test with db",
      "test with db",
      "close with db",
      "disconnect",
      "deferred",
      "next",
      "outer close",
    ]);
  });

  s.it("does nothing if its tests are all skipped, pending or filtered out", async (t) => {
    const at = note.get(t);
    await sandbox((s) => {
      s.context("idle", (s) => {
        s.beforeAll(at("beforeAll"));
        s.afterAll(at("afterAll"));
        s.todo("wanted, pending");
        s.test("wanted, skipped", { skip: true }, () => {});
        s.test("other", () => {});
      });
      s.test("wanted", at("test"));
    }, { settings: { TESTCASE_FILTER: "wanted" } });
    t.must.equal(events.get(t), ["test"]);
  });

  s.when("beforeAll fails", (s) => {
    s.table<[() => unknown, string]>({
      "by throwing": [() => raise("no database"), "no database"],
      "by hanging": [never, "Timed out after 200 ms in a beforeAll hook"],
    }, async (t, [hook, message]) => {
      const at = note.get(t);
      const { results, report } = await sandbox((s) => {
        s.context("broken", { timeout: 200 }, (s) => {
          s.beforeAll(hook);
          s.beforeAll(at("second beforeAll"));
          s.afterAll(at("afterAll"));
          s.test("a", at("body"));
          s.context("inner", (s) => {
            s.afterAll(at("inner afterAll"));
            s.test("b", at("body"));
          });
        });
        s.test("sibling", () => {});
      }, { order: "defined" });
      t.must.equal(
        results.map(({ status, attempts }) => [status, attempts]),
        [["failed", 0], ["failed", 0], ["passed", 1]],
      );
      t.must.equal(events.get(t), ["afterAll"]);
      t.must.contains(report, message);
    });
  });

  s.it("fails the run, not a test, for every error of its teardown", async (t) => {
    const { statuses, report } = await sandbox((s) => {
      const db = s.shared((g) => g.use({ [Symbol.dispose]: () => raise("second") }));
      s.afterAll(() => raise("first"));
      s.test("it", (t) => db.get(t));
    });
    t.must.equal(statuses, { it: "passed" });
    t.must.matches(report, /The teardown of sandbox[^]*first[^]*second/);
  });

  s.describe("a shared value", (s) => {
    s.it("is built once for tests that race, and not at all if unread", async (t) => {
      const at = note.get(t);
      await sandbox((s) => {
        s.parallel();
        s.shared(at("unread"));
        const slow = s.shared(async (g) => (await tick(), at("built")(), g.defer(at("closed"))));
        s.table([1, 2, 3], (t) => slow.get(t).then(at("read")));
      });
      t.must.equal(events.get(t), ["built", "read", "read", "read", "closed"]);
    });

    s.it("is torn down before the outer one that it was built from", async (t) => {
      const at = note.get(t);
      await sandbox((s) => {
        const pool = s.shared((g) => g.defer(at("pool")));
        s.context("inner", (s) => {
          const client = s.shared((g) => (pool.get(g), g.defer(() => tick(5).then(at("client")))));
          s.test("it", (t) => client.get(t));
        });
      });
      t.must.equal(events.get(t), ["client", "pool"]);
    });

    s.it("cannot be read outside its scope, or in a cycle", async (t) => {
      const { report } = await sandbox((s) => {
        let leaked: Shared<number>;
        const a: Shared<unknown> = s.shared("a", async (g) => (await tick(), b.get(g)));
        const b: Shared<unknown> = s.shared("b", (g) => a.get(g));
        s.context("owner", (s) => void (leaked = s.shared("leaked", () => 1)));
        s.test("outside", (t) => leaked.get(t));
        s.test("cycle", (t) => a.get(t));
      });
      t.must.contains(report, `is shared within "sandbox > owner"`);
      t.must.contains(report, "a -> b -> a");
    });
  });

  s.when("the runner leaves tests out without telling", (s) => {
    s.then("each scope still closes once, before the next opens", async (t) => {
      const at = note.get(t);
      const { run, plan } = declare((s) => {
        for (const name of ["a", "b"]) {
          s.context(name, (s) => {
            s.beforeAll(at(`open ${name}`));
            s.afterAll(at(`close ${name}`));
            s.table([1, 2, 3], at("test"));
          });
        }
      }, { order: "defined" });
      for (const turn of [1, 3]) await run.test(plan.tests[turn], undefined);
      t.must.nil(await run.finish());
      t.must.equal(events.get(t), ["open a", "test", "close a", "open b", "test", "close b"]);
    });
  });
});
