import { spec } from "../../../mod.ts";
import { never, raise, tick } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";

spec("no work is lost", (s) => {
  s.parallel();

  s.it("of an init that outlasts the body, which is torn down in its turn", async (t) => {
    const events: string[] = [];
    await sandbox((s) => {
      const slow = s.let((t) => tick(20).then(() => t.defer(() => events.push("slow"))));
      s.after(() => events.push("after"));
      s.it("ends first", (t) => void slow.get(t));
    });
    t.must.equal(events, ["slow", "after"]);
  });

  s.it("nor a test, to a variable that holds a promise for good", async (t) => {
    const { statuses, printed } = await sandbox((s) => {
      const pending = s.let("pending", never);
      s.it("reads it", { runs: 100 }, (t) => void pending.get(t));
    });
    t.must.equal(statuses, { "reads it": "passed" });
    t.must.length(printed, 1);
    t.must.contains(printed[0], "was still being built");
  });

  s.it("of a retry, to a shared value whose init failed", async (t) => {
    let builds = 0;
    const { statuses } = await sandbox((s) => {
      const inner = s.shared(() => tick().then(() => ++builds < 3 ? raise("down") : "up"));
      const outer = s.shared(async (g) => await inner.get(g));
      s.table([1, 2], async (t) => t.must.equal(await outer.get(t), "up"));
    }, { retry: 2 });
    t.must.equal([statuses, builds], [{ 0: "passed", 1: "passed" }, 3]);
  });

  s.it("of the first failing run, to shrinking", async (t) => {
    const { report } = await sandbox((s) =>
      s.it("fails", { runs: 1 }, (t) => {
        const count = t.random.intBetween(1, 1e6);
        for (const fault of count > 1 ? ["always", "when large"] : ["always"]) t.should.fail(fault);
      })
    );
    t.must.matches(report, /always[^]*The case that failed first also had:\n.*when large/);
  });
});

spec("the first and the last are kept, and the rest counted", (s) => {
  s.it("of soft failures and log lines", async (t) => {
    const { report, results: [{ errors, log }] } = await sandbox((s) =>
      s.it("floods", (t) => {
        for (let at = 1; at <= 1_003; at++) (t.log(`line ${at}.`), t.should.fail(`fault ${at}.`));
        raise("the last word");
      })
    );
    t.must.equal([errors.length, log.length], [51, 201]);
    t.must.matches(report, /fault 25\.[^]*954 more failures.*\n\n.*fault 980\.[^]*the last word/);
    t.must.contains(report, "line 100.\n  ... 803 more events ...\n  line 904.");
  });

  s.it("of retried attempts", async (t) => {
    let attempts = 0;
    const { report } = await sandbox((s) =>
      s.it("fails", { retry: 99 }, () => raise(`${++attempts}`))
    );
    const shown = [...report.matchAll(/^Attempt (\d+) failed/gm)].map(([, number]) => +number);
    t.must.equal(shown, [1, 2, 3, 4, 5, 95, 96, 97, 98, 99]);
    t.must.contains(report, "the errors of 89 attempts");
  });
});
