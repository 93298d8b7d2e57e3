import { stripAnsiCode } from "@std/fmt/colors";
import { spec } from "../../mod.ts";
import { projectWith } from "../support/project.ts";

/** Prints failure reports as JSON. Deno reads NO_COLOR at its start, so this needs a process. */
const PROGRAM = `
  import { sandbox } from "${import.meta.resolve("../support/sandbox.ts")}";
  Deno.stdout.isTerminal = () => Deno.args[0] === "terminal";
  const { report } = await sandbox((s) => {
    s.it("objects", (t) => t.must.equal({ tea: 1, cups: [2, 3] }, { tea: 2, cups: [2, 4, 5] }));
    s.it("lines", (t) => t.must.equal("one\\ntwo\\nthree", "one\\n2\\nthree"));
    s.it("bytes", (t) => t.must.equal(new Uint8Array([1, 2]), new Uint8Array([1, 3])));
    s.it("soft", (t) => t.should.equal(new Map([[1, "a"]]), new Map([[1, "b"]])));
    s.it("a choice", (t) => t.must.anyOf((any) => any.test(() => t.must.equal([1, 2], [1, 3]))));
  });
  console.log(JSON.stringify(report));`;

spec("coloured output", { timeout: 60_000 }, (s) => {
  s.it("is the plain output once its colours are stripped", async (t) => {
    const project = t.use(projectWith(PROGRAM));
    const reportOn = async (device: string, NO_COLOR: string): Promise<string> =>
      JSON.parse(
        (await project.deno(["run", "--quiet", "a_test.ts", device], { NO_COLOR })).output,
      );

    const [coloured, piped, declined] = await Promise.all([
      reportOn("terminal", ""),
      reportOn("pipe", ""),
      reportOn("terminal", "1"),
    ]);

    t.must.notEqual(coloured, piped);
    t.must.equal(stripAnsiCode(coloured), piped);
    t.must.equal(declined, piped);
  });
});
