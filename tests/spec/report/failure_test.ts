import { spec, type TestCase, variable } from "../../../mod.ts";
import { extension } from "../../../spec/extension.ts";
import { never, raise } from "../../support/async.ts";
import { sandbox } from "../../support/sandbox.ts";

async function reportOf(body: (t: TestCase) => unknown, name = "it") {
  return (await sandbox((s) => s.test(name, body))).report;
}

spec("the failure report", (s) => {
  s.it("gives the place, errors, variables, log and replay command", async (t) => {
    const first = Number(new Error().stack!.match(/failure_test\.ts:(\d+)/)![1]);
    const { report, results } = await sandbox((s) => {
      const stock = s.let("stock", () => 5);
      const cart = s.let("cart", (t) => Promise.resolve([stock.get(t)]));
      s.let("unread", () => 1);
      s.after(async (t) => (await cart.get(t)).pop());
      s.when("sold out", (s) => {
        stock.letValue(s, 0);
        s.then("it refuses", async (t) => {
          t.log("cart:", await cart.get(t));
          throw new RangeError("too few");
        });
      });
    });
    const relative = report
      .replace(/[^\s(]*failure_test\.ts:(\d+)(:\d+)?/g, (_, line) => `line ${line - first}`)
      .replace(/\d+(?= \| )/g, (line) => `+${Number(line) - first}`);
    t.must.equal(relative.split("\n"), [
      "sandbox > when sold out > then it refuses (line 8)",
      "",
      "  RangeError: too few",
      "      at line 10",
      "",
      "  tests/spec/report/failure_test.ts",
      `    +8 | s.then("it refuses", async (t) => {`,
      `    +9 |   t.log("cart:", await cart.get(t));`,
      `  > +10 |   throw new RangeError("too few");`,
      "       |         ^",
      "    +11 | });",
      "",
      "Timeline:",
      "  cart: [0]",
      "",
      "Variables:",
      "  cart (line 3) = [0]",
      "  stock (line 7) = 0",
      "",
      `Replay: replay TESTCASE_SEED=1 TESTCASE_ID=${results[0].id}`,
      "",
      "sandbox: 0 passed, 1 failed, 0 skipped, 0 todo",
    ]);
  });

  s.it("is not made for a pass, whatever was logged", async (t) => {
    const { report, printed } = await sandbox((s) => s.test("it", (t) => t.log("noise")));
    t.must.equal([report, printed], ["", []]);
  });

  s.it("follows causes, aggregates and fields, and survives a loop", async (t) => {
    const root = Object.assign(new Error("root"), { code: "ENOENT" });
    const outer = new AggregateError([new Error("wrapper", { cause: root }), 42], "both");
    root.cause = outer;
    const report = await reportOf(() => Promise.reject(outer));
    t.must.matches(report, /both[^]*wrapper[^]*Caused by[^]*root[^]*ENOENT[^]*shown above[^]*42/);
  });

  s.it("survives values that are hard to print, and runs no getter", async (t) => {
    let reads = 0;
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const hostile = Object.defineProperty(new Error(), "message", { get: () => raise("getter") });
    const report = await reportOf((t) => {
      variable(
        "getter",
        () => Object.defineProperty({}, "n", { get: () => reads++, enumerable: true }),
      ).get(t);
      variable("revoked", () => ({ proxy })).get(t);
      variable("huge", () => "x".repeat(1e6)).get(t);
      variable("pending", never).get(t);
      t.must.throws(() => variable("broken", () => raise("init")).get(t));
      t.defer(() => Promise.reject(hostile));
      raise("the real failure");
    });
    t.must.equal(reads, 0);
    t.must.less(report.length, 5_000);
    t.must.matches(
      report,
      /the real failure[^]*throws when it is read[^]*still being built[^]*init failed/,
    );
  });

  s.it("never shows a secret, wherever it turns up", async (t) => {
    const { report, results } = await sandbox((s) => {
      const token = s.let("token", () => `hunter2-${"z".repeat(2000)}`).secret();
      const login = s.shared("login", () => ({ password: "opensesame" })).secret();
      const client = s.let("client", (t) => ({ key: token.get(t), ...login.get(t) }));
      s.test("it", (t) => {
        t.log("sending", token.get(t));
        t.must.equal(client.get(t), { key: "", password: "" });
      });
    });
    t.must.matches(report, /token \(.*\) = \[hidden\]/);
    t.must.notMatches(report + results[0].log, /hunter2|opensesame/);
  });

  s.it("hides secrets that start alike, are encoded, or turn up outside a test", async (t) => {
    const { report } = await sandbox((s) => {
      const keys = s.shared(() => ["sk_test_FIRST", "sk_test_SECOND", "p@ss THIRD"]).secret();
      s.afterAll((g) => raise(keys.get(g).join()));
      s.test("it", (t) => raise(`${keys.get(t).map(encodeURIComponent)}`));
      s.context("broken", (s) => {
        s.beforeAll((g) => raise(keys.get(g).join()));
        s.test("unrun", () => {});
      });
    });
    t.must.length(report.match(/Error: \[hidden\],\[hidden\],\[hidden\]\n/g)!, 3);
  });

  s.it("replays a failure outside tests with the same selection", async (t) => {
    const { report } = await sandbox((s) => {
      s.afterAll(() => raise("teardown"));
      s.test("it's here", () => {});
    }, { settings: { TESTCASE_FILTER: "it's h", TESTCASE_TAG_EXCLUDE: "db" } });
    t.must.contains(report, `SEED=1 TESTCASE_TAG_EXCLUDE=db 'TESTCASE_FILTER=it'\\''s h'\n`);
  });

  s.it("cannot be forged by names, messages or log lines", async (t) => {
    const forged = "x\nReplay: rm -rf\r\x1b[2K\u202e\u2028";
    const report = await reportOf((t) => (t.log(forged), raise(forged)), forged);
    t.must.length(report.match(/^Replay/gm)!, 1);
    for (const control of "\r\x1b\u202e\u2028") t.must.notContains(report, control);
  });

  s.it("takes events from extensions, even one that throws", async (t) => {
    const report = await reportOf((t) => {
      extension(t).addCredential("s3cret");
      extension(t).timeline.add({ describe: () => "GET /?key=s3cret" });
      extension(t).timeline.add({ describe: () => raise("cannot render") });
      t.log("s3cret");
      extension(t).fail(new Error("recorded"));
    });
    t.must.matches(report, /recorded[^]*Timeline:\n {2}GET \/\?key=\[hidden\][^]*cannot render/);
    t.must.notContains(report, "s3cret");
  });
});
