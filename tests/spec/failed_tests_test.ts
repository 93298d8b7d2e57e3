import { Buffer } from "node:buffer";
import { type Spec, spec, type TestCase } from "../../mod.ts";
import { raise, tick } from "../support/async.ts";
import { sandbox } from "../support/sandbox.ts";

const FIELDS = "id,path,status,attempts,durationMs,seed,file,line";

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
      "CR": (text) => text.replaceAll("\n", "\r"),
      "CR in UTF-16": (text) => wide(`\ufeff${text.replaceAll("\n", "\r")}`),
      "mixed line ends": (text) => text.replace("\n", "\r").replace("\n", "\r\r\n"),
      "a mark on every line, as after joining files": (text) => text.replace(/^/gm, "\ufeff"),
      "no line break at all": (text) => text.replaceAll("\n", ""),
      "NUL bytes and a Ctrl-Z at its end": (text) => `${text}\0\0\0\x1a`,
      "a last line that is cut off after a brace": (text) => `${text}{"id":"0","replay":{}`,
      "a first line that is cut off": (text) => text.slice(0, 30) + text,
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
      {
        "XML": "<testsuites/>",
        "JSON": `{\n"a": 1\n}`,
        "other lines": `{"id":"1"}\n`,
        "a damaged line": `{"id":"1",}`,
      },
      (t, text) => {
        Deno.writeTextFileSync(file.get(t), text);
        return t.must.rejects(rerun(t), /a file that TESTCASE_REPORT wrote.*Line 1/);
      },
    );

    s.table({
      "an unknown setting": [{ TESTCASE_LATER: "1" }, `"TESTCASE_LATER" is not a setting`],
      "a damaged token": [{ TESTCASE_CASE: "c1_" }, "TESTCASE_CASE"],
      "a setting that names a file": [{ TESTCASE_REPORT: "a.ts" }, "Line 1"],
    }, (t, [replay, message]) => {
      const line = { id: "0123abcd", status: "failed", seed: 1, replay };
      Deno.writeTextFileSync(file.get(t), JSON.stringify(line));
      return t.must.rejects(rerun(t), new RegExp(`cannot be used.*${message}`));
    });

    s.it(
      "a missing file",
      (t) => t.must.rejects(rerun(t, { TESTCASE_FAILED: "none.jsonl" }), `"none.jsonl" cannot`),
    );
  });
});

spec("TESTCASE_FAILED, after a failure that took a setting", (s) => {
  const file = s.let("file", (t) => `${t.tempDir()}/report.jsonl`);
  const run = (t: TestCase, body: (t: TestCase) => unknown, settings: Record<string, string>) =>
    sandbox((s) => s.it("draws", body), {
      settings: { TESTCASE_REPORT: file.get(t), ...settings },
    });
  const rerun = (t: TestCase, body: (t: TestCase) => unknown, settings = {}) =>
    run(t, body, { TESTCASE_FAILED: file.get(t), ...settings });
  const lastLine = (t: TestCase) =>
    JSON.parse(Deno.readTextFileSync(file.get(t)).trim().split("\n").at(-1)!);
  const rare = (t: TestCase) => t.must.less(t.random.intN(1000), 990);

  s.table<[(t: TestCase) => unknown, Record<string, string>]>({
    "fails again for explore": [rare, { TESTCASE_EXPLORE: "500" }],
    "fails again for runs": [rare, { TESTCASE_RUNS: "2000" }],
    "fails again for strict": [() => {}, { TESTCASE_STRICT: "true" }],
    "fails again for a timeout": [() => tick(30), { TESTCASE_TIMEOUT: "1" }],
  }, async (t, [body, settings]) => {
    t.must.false((await run(t, body, {})).failed);
    t.must.true((await run(t, body, settings)).failed);
    t.must.true((await rerun(t, body)).failed);
    const { report } = await rerun(t, body);
    const replay = /^Replay: replay (.*)/m.exec(report)![1].split(" ");
    const pasted = Object.fromEntries(replay.map((word) => word.split("=")));
    t.must.true((await run(t, body, pasted)).failed);
  });

  s.it("lets a setting of the rerun beat the recorded one", async (t) => {
    await run(t, () => tick(30), { TESTCASE_TIMEOUT: "1" });
    t.must.false((await rerun(t, () => tick(30), { TESTCASE_TIMEOUT: "0" })).failed);
  });

  s.when("a search found a case", (s) => {
    s.before((t) => run(t, rare, { TESTCASE_EXPLORE: "500" }));

    s.then("runs that case first", async (t) => {
      const drawn: number[] = [];
      await rerun(t, (t) => raise(`${drawn.push(t.random.intN(1000))}`));
      t.must.equal(drawn, [990]);
    });

    s.then("fails again for a case that was given by itself", async (t) => {
      await run(t, rare, { TESTCASE_CASE: lastLine(t).replay.TESTCASE_CASE });
      t.must.contains((await rerun(t, rare)).report, "Failed with the stored case");
    });

    s.then("searches again if only that case was mended", async (t) => {
      const { report } = await rerun(t, (t) => t.must.less(t.random.intN(1000), 991));
      t.must.matches(report, /Failed in run \d+ of 500/);
    });

    s.table<(t: TestCase) => unknown>({
      "passes once it is mended": (t) => t.random.intN(1000),
      "passes if the mended test draws from another range": (t) => t.random.intN(990),
      "passes if the mended test draws nothing": () => {},
      "passes if the mended test drops the case": (t) => t.assume(t.random.intN(1000) < 990),
    }, async (t, mended) => {
      t.must.equal((await rerun(t, mended)).statuses, { draws: "passed" });
      t.must.equal(Object.keys(lastLine(t)).join(), FIELDS);
    });

    s.then("says that the case no longer fits", async (t) => {
      t.must.contains((await rerun(t, () => {})).printed.join(), "no longer fits it");
    });
  });

  s.it("adds no field for a failure that took none", async (t) => {
    await run(t, () => raise(""), {});
    t.must.equal(Object.keys(lastLine(t)).join(), FIELDS);
  });
});

spec("TESTCASE_FAILED names a test that was renamed", (s) => {
  s.it("and no test that is still there", async (t) => {
    const file = `${t.tempDir()}/report.jsonl`;
    const suite = (...names: string[]) => (s: Spec) => {
      for (const name of names) s.it(name, () => raise(""));
    };
    await sandbox(suite("old", "kept"), { settings: { TESTCASE_REPORT: file } });
    const { printed } = await sandbox(suite("new", "kept"), {
      settings: { TESTCASE_FAILED: file },
    });
    t.must.length(printed, 1);
    t.must.matches(printed[0], /no longer exist.*\n {2}sandbox > old \(.*\)$/);
  });
});
