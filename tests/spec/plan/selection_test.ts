import { spec } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";

async function select(settings: Record<string, string>) {
  const ran: string[] = [];
  const { results } = await sandbox((s) => {
    s.after((t) => ran.push(t.name));
    s.test("plain", () => {});
    s.describe("Orders (new)", (s) => {
      s.tag("DB");
      s.test("quick", () => {});
      s.test("slow", { tags: ["slow"] }, () => {});
    });
  }, { settings, order: "defined" });
  return { ran, results };
}

spec("selecting tests", (s) => {
  s.table<[Record<string, string>, string[]]>({
    "by nothing": [{ TESTCASE_FILTER: " ", TESTCASE_TAG_INCLUDE: " , " }, [
      "plain",
      "quick",
      "slow",
    ]],
    "by an inherited tag": [{ TESTCASE_TAG_INCLUDE: "db" }, ["quick", "slow"]],
    "by tags as people type them": [{ TESTCASE_TAG_INCLUDE: " Slow , none," }, ["slow"]],
    "with exclude winning": [{ TESTCASE_TAG_INCLUDE: "db", TESTCASE_TAG_EXCLUDE: "slow" }, [
      "quick",
    ]],
    "by a part of the full name": [{ TESTCASE_FILTER: "orders (NEW) > q" }, ["quick"]],
    "by a regex": [{ TESTCASE_FILTER: "/PLAIN$|w$/i" }, ["plain", "slow"]],
    "by a mistyped filter": [{ TESTCASE_FILTER: "odrers" }, []],
  }, async (t, [settings, expected]) => {
    const { ran, results } = await select(settings);
    t.must.equal(ran, expected);
    t.must.length(results.filter(({ status }) => status === "skipped"), 3 - expected.length);
  });

  s.test("by ids", async (t) => {
    const [plain, , slow] = (await select({})).results;
    const { ran } = await select({ TESTCASE_ID: `${slow.id.toUpperCase()} , ${plain.id},` });
    t.must.equal(ran, ["plain", "slow"]);
  });

  s.test("runs a deep test with its ancestors' hooks and nothing else", async (t) => {
    const events: string[] = [];
    await sandbox((s) => {
      s.before(() => events.push("root"));
      for (const name of ["a", "b"]) {
        s.context(name, (s) => {
          s.beforeAll(() => events.push(`all of ${name}`));
          s.before(() => events.push(name));
          s.table({ [`${name} deep`]: 1, other: 2 }, (t) => events.push(t.name));
        });
      }
    }, { settings: { TESTCASE_FILTER: "b deep" } });
    t.must.equal(events, ["all of b", "root", "b", "b deep"]);
  });

  s.test("by focus", async (t) => {
    const { statuses } = await sandbox((s) => {
      s.test("other", () => {});
      s.test("by option", { only: true }, () => {});
      s.context("scope", (s) => {
        s.only();
        s.test("by scope", () => {});
        s.test("skipped", { skip: true }, () => {});
      });
    });
    t.must.equal(statuses, {
      other: "skipped",
      "by option": "passed",
      "by scope": "passed",
      skipped: "skipped",
    });
  });

  s.test("by shards, which are disjoint and complete whatever their seeds", async (t) => {
    const shards: string[][] = [[], [], []];
    for (const [index, ran] of shards.entries()) {
      await sandbox((s) => s.table(Array(90).fill(0), (t) => ran.push(t.name)), {
        seed: t.random.int(),
        settings: { TESTCASE_SHARD: `${index + 1} / 3` },
      });
      t.must.greater(ran.length, 15);
    }
    t.must.containsExactly(shards.flat(), Object.keys(Array(90).fill(0)));
  });

  s.describe("t.hasTag", { tags: ["Outer"] }, (s) => {
    s.it("knows inherited tags, in any case", { tags: ["own"] }, (t) => {
      t.must.equal(["outer", "OWN", "other"].map((tag) => t.hasTag(tag)), [true, true, false]);
    });
  });
});

spec("a bad setting", (s) => {
  s.table<[string, string]>({
    TESTCASE_SEED: ["1.5", "a whole number"],
    TESTCASE_ORDER: ["shuffled", "one of random, defined, reverse, interleaved"],
    TESTCASE_LAYOUT: ["wide", "one of nested, flat, compact"],
    TESTCASE_FILTER: ["/(/", "a valid /regex/"],
    TESTCASE_ID: ["5f2c", "8 hex digits"],
    TESTCASE_SHARD: ["0/3", "from 1/3 to 3/3"],
    TESTCASE_FAIL_FAST: ["maybe", "true, 1, yes, on, false"],
    TESTCASE_TIMEOUT: ["5s", "whole milliseconds"],
    TESTCASE_RUNS: ["1000001", "from 1 to 1000000"],
    TESTCASE_SHRINKS: ["-1", "from 0 to"],
    TESTCASE_SEDE: ["1", "TESTCASE_RUNS, TESTCASE_SEED"],
  }, async (t, [value, choices]) => {
    const error = await t.must.rejects(select({ [t.name]: value }));
    t.must.errorContains(error, t.name);
    t.must.errorContains(error, choices);
  });
});
