import { existsSync } from "node:fs";
import { match, type Options, spec, type TestCase } from "../../../mod.ts";
import { raise } from "../../support/async.ts";
import { projectWith } from "../../support/project.ts";
import { sandbox } from "../../support/sandbox.ts";

const run = (options: Options, body: (t: TestCase) => unknown = () => {}) =>
  sandbox((s) => s.it("it", options, body));

spec("a named letValue", (s) => {
  s.it("shows by its name, and one argument is still the value", async (t) => {
    const { report } = await sandbox((s) => {
      const values = [
        s.letValue("stock", [3]),
        s.letValue("nothing", undefined),
        s.letValue("tea"),
      ];
      s.it("fails", (t) => (values.forEach((each) => each.get(t)), raise("")));
    });
    t.must.matches(
      report,
      /stock \(.*\) = \[3\]\n {2}nothing \(.*\) = undefined\n {2}unnamed \(.*\) = "tea"/,
    );
  });
});

spec("a table with options", (s) => {
  s.it("names its rows, and gives each the options", async (t) => {
    let attempts = 0;
    const { statuses } = await sandbox((s) => {
      s.table(
        [{ n: 7 }],
        { name: ({ n }, key) => `${key}: ${n}`, retry: 1 },
        () => attempts++ || raise(""),
      );
      s.table({ off: 1 }, { skip: true }, () => {});
    });
    t.must.equal(statuses, { "0: 7": "passed", off: "skipped" });
  });

  s.it("refuses an unknown option, and a name that is no text", async (t) => {
    await t.must.rejects(
      sandbox((s) => s.table([1], { title: 1 } as never, () => {})),
      `no option "title"`,
    );
    await t.must.rejects(
      sandbox((s) => s.table([1], { name: (n) => n as never }, () => {})),
      "needs a string",
    );
  });
});

spec("a known bug", (s) => {
  s.it("counts as todo while it fails, unshrunk, and stops nothing", async (t) => {
    const { statuses, failed, printed } = await sandbox((s) => {
      s.it("bug", { failing: "rounding", runs: 9 }, (t) => t.must.less(t.random.float(), 0));
      s.it("next", () => {});
    }, { failFast: true, order: "defined" });
    t.must.equal([statuses, failed, printed], [{ bug: "todo", next: "passed" }, false, []]);
  });

  s.it("fails once it passes", async (t) => {
    t.must.contains((await run({ failing: true })).report, `remove the "failing" option`);
  });

  s.it("is none with an empty reason", async (t) => {
    t.must.true((await run({ failing: "" }, () => raise(""))).failed);
  });
});

spec("skipUntil", (s) => {
  s.it("skips until the day, and then runs", async (t) => {
    const statusOn = async (skipUntil: Date | string) => (await run({ skipUntil })).statuses.it;
    const days = [
      "9999-01-01",
      new Date(Date.now() + 60_000),
      new Date().toJSON().slice(0, 10),
      new Date(0),
    ];
    t.must.equal(await Promise.all(days.map(statusOn)), ["skipped", "skipped", "passed", "passed"]);
  });

  s.table<unknown>(
    ["2027-02-30", "2027-3-1", "03/01/2027", "2027-03-01T00:00Z", "", 5, new Date(NaN)],
    {
      name: (day) => `refuses ${day}`,
    },
    (t, day) =>
      t.must.rejects(run({ skipUntil: day as string }), match.error(TypeError, "2027-03-01")),
  );
});

spec("t.tempDir", (s) => {
  s.it("is new and empty, and goes with the test, but not what it links to", async (t) => {
    const outside = t.tempDir();
    Deno.writeTextFileSync(`${outside}/kept`, "");
    const folders: string[] = [];
    const { messages } = await run({}, (t) => {
      folders.push(t.tempDir(), t.tempDir(), t.tempDir());
      t.must.empty([...Deno.readDirSync(folders[0])]);
      Deno.symlinkSync(outside, `${folders[0]}/link`);
      Deno.removeSync(folders[1]);
      Deno.symlinkSync(outside, folders[1]);
      Deno.removeSync(folders[2]);
      raise("own");
    });
    t.must.equal([messages, folders.filter(existsSync), existsSync(`${outside}/kept`)], [
      ["own"],
      [],
      true,
    ]);
  });

  s.it("names the permission that it lacks", { timeout: 60_000 }, async (t) => {
    using project = projectWith(`spec("a", (s) => s.it("b", (t) => t.tempDir()));`);
    t.must.contains((await project.test()).output, "Run again with --allow-write=/tmp.");
    t.must.equal((await project.test(["--allow-write=/tmp"])).code, 0);
  });
});
