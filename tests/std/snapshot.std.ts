import { fileURLToPath } from "node:url";
import { spec } from "../../mod.ts";
import { Project } from "../support/project.ts";

const CONFIG = fileURLToPath(new URL("../../deno.json", import.meta.url));

const PROGRAM = `
  import { assertSnapshot } from "@std/testing/snapshot";
  import { spec } from "@testcase/testcase";

  spec("menu", (s) => {
    s.it("lists", (t) => assertSnapshot(t.host, { tea: Number(Deno.env.get("PRICE")) }));
    s.it("greets", (t) => assertSnapshot(t.host, "hello"));
  });`;

spec("assertSnapshot with t.host", { timeout: 60_000 }, (s) => {
  s.it("stores each test's snapshot under its full name, and compares with it", async (t) => {
    const project = t.use(new Project({ "a_test.ts": PROGRAM }));
    const test = (PRICE: string, ...args: string[]) =>
      project.test(["-A", `--config=${CONFIG}`, "a_test.ts", ...args], { PRICE });

    const stored = await test("3", "--", "--update");
    t.must.equal(stored.code, 0, stored.output);
    t.must.contains(project.read("__snapshots__/a_test.ts.snap"), "snapshot[`menu > lists 1`]");

    t.must.equal((await test("3")).code, 0);
    const changed = await test("4711");
    t.must.equal(changed.code, 1);
    t.must.matches(changed.output, /Snapshot does not match[^]*4711/);
  });
});
