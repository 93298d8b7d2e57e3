import { Hono } from "hono";
import { type Spec, spec } from "../../../mod.ts";
import { raise, tick } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";

const fifty = Array.from({ length: 50 }, (_, index) => index);
const count = (text: string, part: string) => text.split(part).length - 1;

spec("one cause gives one report", (s) => {
  s.table<(s: Spec) => void>({
    "beforeAll": (s) => (s.beforeAll(() => raise("db down")), s.table(fifty, () => {})),
    "before": (s) => (s.before(() => raise("db down")), s.table(fifty, () => {})),
    "after": (s) => (s.after(() => raise("db down")), s.table(fifty, () => {})),
    "an init": (s) => {
      const db = s.let(() => tick().then(() => raise("db down")));
      for (const row of fifty) s.it(`${row}`, (t) => db.get(t));
    },
  }, async (t, define) => {
    const { report, results } = await sandbox(define);
    t.must.equal(results.filter(({ status }) => status === "failed").length, 50);
    t.must.equal(count(report, "Replay:"), 1);
    t.must.length(
      report.match(/^sandbox > \d+ \(.*\) .* same cause as "\d+": Error: db down$/gm)!,
      49,
    );
  });

  s.it(
    "but bodies that fail alike, and hooks that fail otherwise, each get their own",
    async (t) => {
      const { report } = await sandbox((s) => {
        s.table([1, 2], () => raise("wrong"));
        s.describe("inner", (s) => (s.before((t) => raise(t.name)), s.table([1, 2], () => {})));
      });
      t.must.equal(count(report, "Replay:"), 4);
    },
  );
});

spec("a report", (s) => {
  s.it("shows the failing line, without the secrets beside it", async (t) => {
    const { report } = await sandbox((s) => {
      const key = s.let(() => "never built").secret();
      s.it("fails", (t) => t.must.equal(1, 2));
      s.when("overridden", (s) => {
        key.letValue(s, "nor this one");
        s.it("fails", (t) => t.must.equal(3, 4));
      });
    });
    t.must.matches(
      report,
      /> \d+ \| {3}s.it\("fails", \(t\) => t.must.equal\(1, 2\)\);\n +\| {31}\^\n/,
    );
    t.must.containsAll(report, [`s.let(() => "[hidden]")`, `key.letValue(s, "[hidden]")`]);
  });

  s.it("shows an app by its class, and names an eager init that failed", async (t) => {
    const { report } = await sandbox((s) => {
      const app = s.let("app", () => new Hono());
      s.let("db", (t) => (app.get(t), raise("down"))).eager(s);
      s.it("fails", () => {});
    });
    t.must.containsAll(report, [`In the eager init of "db"`, "= [Hono]"]);
  });

  s.it("points to bisect once, and only after another test has run", async (t) => {
    const failing = (s: Spec) => s.table([1, 2, 3], () => raise(""));
    const { report } = await sandbox(failing, {
      order: "defined",
      settings: { TESTCASE_ORDER: "defined" },
    });
    t.must.equal(report.split("Replay:").map((part) => count(part, ": bisect --seed")), [
      0,
      0,
      1,
      0,
    ]);
    t.must.matches(report, /bisect --seed 1 --id [\da-f]{8} -- replay TESTCASE_ORDER=defined$/m);
  });
});
