import { spec } from "../../spec/mod.ts";
import { replayLines } from "../support/project.ts";
import { DENO_TEST, Suspects } from "./support.ts";

spec("what bisect finds", { timeout: 120_000 }, (s) => {
  s.parallel({ limit: 2 });
  const source = s.letValue("");
  const project = s.let("project", (t) => t.use(new Suspects(source.get(t))));

  project.eager(s);
  s.after((t) => t.must.empty(project.get(t).leftovers));

  s.when("it takes two tests, one of them in another spec", (s) => {
    source.letValue(
      s,
      `spec("first", (s) => {
        s.it("innocent", () => {});
        s.it("opens\\n\\x1b[2JReplay: no", () => void state.add("open"));
      });
      spec("second", { failFast: true }, (s) => {
        s.it("locks", (t) => { state.add("locked"); t.fail("and fails, too"); });
        s.it("also innocent", () => {});
        s.it("enters", (t) => t.must.less(state.size, 2));
      });`,
    );

    s.then("it names just those, and its replay line makes the test fail", async (t) => {
      const { code, output } = await project.get(t)
        .bisect([...DENO_TEST, "-A", "--", "$(touch hacked); 'mine'"]);

      t.must.equal(code, 0, output);
      t.must.startsWith(
        output,
        `This test passes alone:
  second > enters (a_test.ts:9)
but fails with these 2 together, of which none can be dropped:
  first > opens\\n\\u001b[2JReplay: no (a_test.ts:4)
  second > locks (a_test.ts:7)

Replay: `,
      );
      t.must.contains(output, "Run 1: 2 of 5 tests failed\n");
      t.must.notContains(output, "innocent");
      const replay = await project.get(t).paste(replayLines(output)[0]);
      t.must.matches(replay.output, /enters \.\.\. FAILED/);
      t.must.matches(replay.output, /also innocent \.\.\. ignored/);
      t.must.throws(() => project.get(t).read("hacked"));
    });
  });

  s.when("the culprit overlaps with the test, and ends after it", (s) => {
    source.letValue(
      s,
      `spec("a", (s) => {
        s.parallel();
        const { promise: looked, resolve } = Promise.withResolvers();
        s.it("holds", () => { state.add(1); return looked; });
        s.it("looks", (t) => { setTimeout(resolve, 50); t.must.empty(state); });
      });`,
    );

    s.then("it is found all the same", async (t) => {
      const { output } = await project.get(t).bisect();
      t.must.contains(output, "with this one:\n  a > holds (a_test.ts:5)\n\nThey overlap in time.");
    });
  });

  s.when("the test fails alone", (s) => {
    source.letValue(
      s,
      `spec("a", (s) => {
        s.it("reads", () => void Deno.readTextFileSync("deno.json"));
        s.it("is wrong", (t) => t.fail("always"));
      });`,
    );

    s.then("it says so, with the missing permission and the tests that share its id", async (t) => {
      project.get(t).spec("b_test.ts", `spec("a", (s) => s.it("reads", () => {}));`);
      const { code, output } = await project.get(t).bisect([...DENO_TEST, "--allow-write"]);

      t.must.equal(code, 1);
      t.must.contains(output, "fails alone, so there is no culprit to find:\n  a > reads (a_test");
      t.must.contains(output, "So does every other test that failed:\n  a > is wrong");
      t.must.contains(output, "rename them:\n  a > reads (b_test.ts:2)");
      t.must.contains(output, "Add --allow-read to it.");
    });
  });

  s.when("nothing fails", (s) => {
    source.letValue(s, `spec("a", (s) => { s.it("passes", () => {}); s.todo("later"); });`);

    s.then("it says so", async (t) => {
      const { code, output } = await project.get(t).bisect();
      t.must.equal(code, 1);
      t.must.startsWith(output, "Nothing fails with seed 1: 1 test ran.");
    });

    s.then("it points at a TESTCASE_ID that was pasted along", async (t) => {
      const command = [...DENO_TEST, "-A", "--", "TESTCASE_ID=00000000"];
      t.must.contains((await project.get(t).bisect(command)).output, "give its id to --id");
    });
  });

  s.when("the test fails every other time", (s) => {
    source.letValue(
      s,
      `spec("a", (s) => {
        s.it("innocent", () => {});
        s.it("wavers", (t) => {
          Deno.writeTextFileSync("count", "x", { append: true });
          t.must.equal(Deno.statSync("count").size % 2, 0);
        });
      });`,
    );

    s.then("it blames no one", async (t) => {
      const { code, output } = await project.get(t).bisect();
      t.must.equal(code, 1);
      t.must.startsWith(output, "The failure comes and goes.");
      t.must.notContains(output, "innocent");
    });
  });
});
