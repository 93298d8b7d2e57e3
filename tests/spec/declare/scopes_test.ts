import { spec } from "../../../mod.ts";
import { raise } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";

const inOrder = { order: "defined" } as const;

spec("scopes and tests", (s) => {
  s.it("names a test by its path, with the words when, and, then", async (t) => {
    const seen: unknown[] = [];
    await sandbox((s) => {
      s.describe("a", (s) => {
        s.context("b", (s) => {
          s.when("c", (s) => {
            s.and("d", (s) => {
              s.then("e", (t) => seen.push(t.name, t.path));
              s.it("f", (t) => seen.push(t.name));
              s.test("g", (t) => seen.push(t.name));
            });
          });
        });
      });
    }, inOrder);
    t.must.equal(seen, ["then e", ["sandbox", "a", "b", "when c", "and d", "then e"], "f", "g"]);
  });

  s.it("numbers empty and repeated names", async (t) => {
    const { results } = await sandbox((s) => {
      for (const name of ["a", "a #2", "a", "a", "", ""]) s.test(name, () => {});
      s.describe("a", (s) => s.test("b", () => {}));
      s.test("a #5 > b", () => {});
    }, inOrder);
    t.must.equal(
      results.map(({ path }) => path.slice(1)),
      [["a"], ["a #2"], ["a #3"], ["a #4"], ["#1"], ["#2"], ["a #5", "b"], ["a #5 > b #2"]],
    );
    t.must.unique(results.map(({ id }) => id));
  });

  s.it("keeps the ids that users have stored", async (t) => {
    const { results } = await sandbox((s) => {
      s.test("plain", () => {});
      s.when("ü😀", (s) => s.then("nested", () => {}));
    }, inOrder);
    t.must.equal(results.map(({ id }) => id), ["7d69d089", "5a4e81af"]);
  });

  s.describe("table", (s) => {
    s.it("names the rows of a record by key and of an array by index", async (t) => {
      const seen: unknown[] = [];
      await sandbox((s) => {
        s.table({ one: 1, two: 2 }, (t, row) => seen.push([t.name, row]));
        s.table(["x", "y"], (t, row) => seen.push([t.name, row]));
      }, inOrder);
      t.must.equal(seen, [["one", 1], ["two", 2], ["0", "x"], ["1", "y"]]);
    });

    s.it("shows the row that failed", async (t) => {
      const { statuses, report } = await sandbox((s) => {
        s.table([{ n: 1 }, { n: 2 }], (t, { n }) => t.must.equal(n, 1));
      });
      t.must.equal(statuses, { 0: "passed", 1: "failed" });
      t.must.contains(report, "row: { n: 2 }");
    });
  });

  s.it("runs nothing of a test that is pending or skipped", async (t) => {
    const { statuses, failed } = await sandbox((s) => {
      s.before(() => raise("a hook ran"));
      s.todo("pending");
      s.test("by option", { skip: "a reason" }, () => raise("ran"));
      s.describe("scope", (s) => {
        s.skip();
        s.test("by scope", () => raise("ran"));
        s.test("not undone", { skip: false }, () => raise("ran"));
      });
    });
    t.must.false(failed);
    t.must.equal(statuses, {
      pending: "todo",
      "by option": "skipped",
      "by scope": "skipped",
      "not undone": "skipped",
    });
  });

  s.it("passes options down, and lets an inner one win", async (t) => {
    const { results } = await sandbox((s) => {
      s.describe("inner", (s) => {
        s.test("inherits", () => raise("always"));
        s.test("overrides", { retry: 0 }, () => raise("always"));
      });
    }, { retry: 2, ...inOrder });
    t.must.equal(results.map(({ attempts }) => attempts), [3, 1]);
  });

  s.it("gives seeded values while declaring", async (t) => {
    const drawn: number[] = [];
    for (const seed of [1, 1, 2]) await sandbox((s) => drawn.push(s.random.int()), { seed });
    t.must.equal(drawn[0], drawn[1]);
    t.must.notEqual(drawn[0], drawn[2]);
  });
});
