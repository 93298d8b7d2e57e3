import { spec, type TestCase } from "../../spec/mod.ts";
import { BISECT, DENO_TEST, Suspects } from "./support.ts";

const DEPENDENT = `
  spec("a", (s) => s.it("spoils", (t) => { state.add(1); t.fail("too"); }));
  spec("b", (s) => s.it("suffers", (t) => t.must.empty(state)));`;

spec("what stops bisect", { timeout: 120_000 }, (s) => {
  s.parallel({ limit: 2 });
  const source = s.letValue(DEPENDENT);
  const project = s.let("project", (t) => t.use(new Suspects(source.get(t))));

  async function refusal(t: TestCase, command?: string[]) {
    const { code, output } = await project.get(t).bisect(command);
    t.must.equal(code, 2, output);
    t.must.empty(project.get(t).leftovers);
    return output;
  }

  s.it("names the permissions that it lacks, and needs none for --help", async (t) => {
    const run = (...args: string[]) => project.get(t).deno(["run", "--allow-env", BISECT, ...args]);
    const [refused, help] = [await run("--seed=1", "bun", "test"), await run("--help")];

    t.must.equal([refused.code, help.code], [2, 0]);
    t.must.contains(refused.output, "it lacks --allow-run --allow-read --allow-write.");
    t.must.contains(help.output, "Usage: bisect --seed N");
  });

  s.it("names a permission for the test command that is enough", async (t) => {
    const flag = `--allow-write=${project.get(t).temporary}`;
    t.must.contains(await refusal(t, DENO_TEST), `Add ${flag} to it.`);
    const { code, output } = await project.get(t).bisect([...DENO_TEST, flag]);
    t.must.equal(code, 0, output);
  });

  s.it("names the permissions that Deno needs behind a script", async (t) => {
    const output = await refusal(t, ["sh", "-c", DENO_TEST.join(" ")]);
    t.must.contains(output, "--allow-env='TESTCASE_*' and --allow-write=");
  });

  s.it("does not give the command to a shell", async (t) => {
    t.must.contains(await refusal(t, ["deno test"]), `Cannot start "deno test". There is no such`);
  });

  s.it("shows the output of a command that reports no test", async (t) => {
    source.set(t, `throw new Error("broken at import");`);
    t.must.matches(
      await refusal(t),
      /reported no test[^]*exited with 1[^]*\n {2}.*broken at import/,
    );
  });

  s.it("tells of a command that was killed", async (t) => {
    const output = await refusal(t, ["sh", "-c", "kill -9 $$"]);
    t.must.contains(output, "It was ended by SIGKILL and printed nothing.");
  });

  s.it("shows a failure outside any test", async (t) => {
    source.set(
      t,
      `spec("a", (s) => { s.afterAll(() => { throw new Error("oops"); }); s.it("b", () => {}); });`,
    );
    t.must.matches(await refusal(t), /none of its specs' tests did[^]*oops/);
  });

  s.it("takes no missing result for a pass", async (t) => {
    source.set(
      t,
      `spec("a", (s) => {
        s.it("prepares", () => void state.add(1));
        s.it("crashes alone", (t) => state.size ? t.fail("no") : Deno.kill(Deno.pid, "SIGKILL"));
      });`,
    );
    t.must.contains(await refusal(t), "ended with no result for a > crashes alone");
  });

  s.describe("notices a script that has its own", (s) => {
    s.table({ seed: "TESTCASE_SEED=2", ids: "TESTCASE_ID=" }, async (t, setting) => {
      const output = await refusal(t, ["sh", "-c", `${setting} ${DENO_TEST.join(" ")} -A`]);
      t.must.contains(output, `did not follow the ${setting.split("=")[0]} `);
    });
  });

  s.it("refuses a report that something else wrote to", async (t) => {
    const output = await refusal(t, ["sh", "-c", `echo null > "$TESTCASE_REPORT"`]);
    t.must.contains(output, `not a test's result: "null"`);
  });
});
