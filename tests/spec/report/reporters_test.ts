import { documentReporter, type Reporter, type Spec, spec } from "../../../mod.ts";
import { never, raise, tick } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";

function shop(s: Spec) {
  let tries = 0;
  s.test("opens", { retry: 1 }, () => tries++ || raise("once"));
  s.when("sold\nout", (s) => {
    s.then("it refuses", (t) => (t.log("note"), raise("no")));
    s.and("restocked", (s) => s.todo("it sells"));
  });
  s.test("closes", (t) => t.skip());
}

spec("reporters", (s) => {
  s.it("hear the plan, each result and the summary", async (t) => {
    const heard: object[] = [];
    const hear = (event: object) => heard.push(event);
    await sandbox(shop, {
      reporters: [{ start: hear, result: hear, end: hear }],
      order: "defined",
    });
    t.must.length(heard, 6);
    t.must.equal(heard[0], { name: "sandbox", total: 4, pending: 1, focused: false, seed: 1 });
    t.must.contains(heard[3], {
      path: ["sandbox", "when sold\nout", "then it refuses"],
      status: "failed",
      attempts: 1,
      line: 9,
      errors: [new Error("no")],
      log: ["note"],
    });
    t.must.contains(heard[5], { passed: 1, failed: 1, skipped: 1, todo: 1, errors: 0 });
  });

  s.it("are called one at a time, even by parallel tests", async (t) => {
    const events: string[] = [];
    const slowly =
      (name: string) => async () => (events.push(name), await tick(), events.push("done"));
    const reporter = { start: slowly("start"), result: slowly("result"), end: slowly("end") };
    await sandbox((s) => (s.parallel(), s.table([1, 2], () => {})), { reporters: [reporter] });
    t.must.equal(events.join(), "start,done,result,done,result,done,end,done");
  });

  s.describe("fail the run once, and change no verdict", (s) => {
    s.table<[Reporter, string]>({
      "if start throws": [{ start: () => raise("broken") }, "broken"],
      "if result rejects": [{ result: () => Promise.reject(new Error("broken")) }, "broken"],
      "if end hangs": [{ end: never }, "Timed out after 300 ms in a reporter's end()"],
    }, async (t, [reporter, cause]) => {
      const { report, statuses } = await sandbox((s) => s.table([1, 2], () => {}), {
        reporters: [reporter],
        timeout: 300,
      });
      t.must.equal(statuses, { 0: "passed", 1: "passed" });
      t.must.length(report.split(cause), 2);
    });
  });

  s.describe("documentReporter", (s) => {
    const options = s.letValue({});
    const lines = s.let(async (t) => {
      const written: string[] = [];
      const reporter = documentReporter({ ...options.get(t), write: (text) => written.push(text) });
      await sandbox(shop, { reporters: [reporter], order: "reverse" });
      return written.join("\n").split("\n");
    });

    s.it("prints an outline in declared order", async (t) => {
      t.must.equal(await lines.get(t), [
        "sandbox",
        "  ✓ opens (flaky)",
        "  when sold\\nout",
        "    ✗ then it refuses (failed)",
        "    and restocked",
        "      - it sells (todo)",
        "  - closes (skipped)",
        "sandbox: 1 passed, 1 failed, 1 skipped, 1 todo (seed 1)",
      ]);
    });

    s.when("only failures are wanted, without a summary", (s) => {
      options.letValue(s, { onlyFailing: true, summary: false });
      s.then("it prints those with their scopes", async (t) => {
        t.must.equal(await lines.get(t), [
          "sandbox",
          "  when sold\\nout",
          "    ✗ then it refuses (failed)",
        ]);
      });
    });

    s.it("refuses an unknown option", (t) => {
      t.must.errorContains(
        t.must.throws(() => documentReporter({ only: true } as never)),
        "onlyFailing",
      );
    });
  });

  s.describe("TESTCASE_REPORT", (s) => {
    const folder = s.let((t) => {
      const made = Deno.makeTempDirSync();
      t.defer(Deno.removeSync, made, { recursive: true });
      return made;
    });

    s.it("appends a line of the stated fields for each test", async (t) => {
      const file = `${folder.get(t)}/report.jsonl`;
      Deno.writeTextFileSync(file, "earlier\n");
      const { results } = await sandbox(shop, { settings: { TESTCASE_REPORT: file } });
      const [earlier, ...lines] = Deno.readTextFileSync(file).trimEnd().split("\n");
      t.must.equal(earlier, "earlier");
      t.must.equal(
        lines.map((line) => JSON.parse(line)),
        results.map(({ errors: _errors, log: _log, ...stored }) => stored),
      );
      t.must.equal(
        Object.keys(JSON.parse(lines[0])).join(),
        "id,path,status,attempts,durationMs,seed,file,line",
      );
    });

    s.it("fails the run with the cause if it cannot be written", async (t) => {
      const settings = { TESTCASE_REPORT: `${folder.get(t)}/missing/report.jsonl` };
      const { report } = await sandbox((s) => s.test("it", () => {}), { settings });
      t.must.matches(report, /Cannot append to the TESTCASE_REPORT file .*No such file/);
    });
  });
});
