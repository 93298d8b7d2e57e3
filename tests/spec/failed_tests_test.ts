import { Buffer } from "node:buffer";
import { type Spec, spec, type TestCase } from "../../mod.ts";
import { raise } from "../support/async.ts";
import { sandbox } from "../support/sandbox.ts";

spec("TESTCASE_FAILED", (s) => {
  const file = s.let("file", (t) => `${t.tempDir()}/report.jsonl`);
  const broken = s.letValue("broken", ["é", "c"]);
  /** What each test drew when it last ran. */
  const draws = s.let("draws", (): Record<string, number> => ({}));

  const suite = (t: TestCase) => (s: Spec) =>
    s.table(["a", "é", "c"], { name: (name) => name }, (own, name) => {
      draws.get(t)[name] = own.random.int();
      if (broken.get(t).includes(name)) raise("");
    });
  const record = (t: TestCase, settings: Record<string, string> = {}, seed = 1) =>
    sandbox(suite(t), { seed, settings: { TESTCASE_REPORT: file.get(t), ...settings } });
  const rerun = async (t: TestCase, settings: Record<string, string> = {}) => {
    draws.set(t, {});
    const run = await sandbox(suite(t), {
      seed: 9,
      settings: { TESTCASE_FAILED: file.get(t), ...settings },
    });
    return { ...run, ran: Object.keys(draws.get(t)).sort() };
  };

  s.before((t) => record(t));

  s.it("runs each failed test with the seed of its last line", async (t) => {
    await record(t, { TESTCASE_FILTER: "é" }, 2);
    const { a: _, ...failed } = draws.get(t);
    const { report } = await rerun(t);
    t.must.equal(draws.get(t), failed);
    t.must.containsExactly(
      report.match(/Replay: replay TESTCASE_SEED=\d/g)!.map((line) => line.at(-1)),
      ["1", "2"],
    );
  });

  s.it("may be the report file, and says when nothing is left", async (t) => {
    const again = () => rerun(t, { TESTCASE_REPORT: file.get(t) });
    broken.set(t, ["c"]);
    t.must.equal((await again()).ran, ["c", "é"]);
    broken.set(t, []);
    t.must.equal((await again()).ran, ["c"]);
    const { ran, printed } = await again();
    t.must.equal([ran, printed], [[], [
      "The TESTCASE_FAILED file lists no failure, so no test runs.",
    ]]);
  });

  s.describe("reads, and can be appended to, a file with", (s) => {
    const wide = (text: string) => Buffer.from(text, "utf16le");
    s.table<(text: string) => string | Buffer>({
      "a byte-order mark": (text) => `\ufeff${text}`,
      "CRLF and blank lines": (text) => `\r\n${text.replaceAll("\n", "\r\n \r\n")}`,
      "UTF-16": (text) => wide(`\ufeff${text}`),
      "big-endian UTF-16": (text) => wide(`\ufeff${text}`).swap16(),
      "UTF-16 without a mark, cut off": (text) => wide(text + text.slice(0, 30)).subarray(0, -1),
      "no last line break": (text) => text.trimEnd(),
      "a last line that is cut off": (text) => text + text.slice(0, 30),
      "a last line that is cut off early": (text) => text + text.slice(0, 3),
    }, async (t, change) => {
      const changed = change(Deno.readTextFileSync(file.get(t)));
      Deno.writeFileSync(file.get(t), Buffer.from(changed));
      broken.set(t, ["c"]);
      t.must.equal((await rerun(t, { TESTCASE_REPORT: file.get(t) })).ran, ["c", "é"]);
      t.must.equal((await rerun(t)).ran, ["c"]);
    });
  });

  s.describe("refuses", (s) => {
    s.table(
      { "XML": "<testsuites/>", "JSON": `{\n"a": 1\n}`, "other lines": `{"id":"1"}\n` },
      (t, text) => {
        Deno.writeTextFileSync(file.get(t), text);
        return t.must.rejects(rerun(t), /a file that TESTCASE_REPORT wrote.*Line 1/);
      },
    );

    s.it(
      "a missing file",
      (t) => t.must.rejects(rerun(t, { TESTCASE_FAILED: "none.jsonl" }), `"none.jsonl" cannot`),
    );
  });
});
