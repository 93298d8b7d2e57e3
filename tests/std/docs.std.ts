import { fileURLToPath } from "node:url";
import { spec } from "../../mod.ts";
import { Project } from "../support/project.ts";

const CONFIG = fileURLToPath(new URL("../../deno.json", import.meta.url));

spec("docs/std.md", { timeout: 120_000 }, (s) => {
  s.it("has examples that run", async (t) => {
    const page = await Deno.readTextFile(new URL("../../docs/std.md", import.meta.url));
    // Deno refuses to run the page where it lies, since deno.json excludes it.
    const examples = [...page.matchAll(/^```ts\n([^]*?)^```/gm)]
      .map(([, code], index) => [`example${index}_test.ts`, code]);
    const project = t.use(new Project(Object.fromEntries(examples)));

    const { code, output } = await project.deno(["test", `--config=${CONFIG}`, "."]);

    t.must.equal(code, 0, output);
    t.must.contains(output, `ok | ${examples.length} passed`);
  });
});
