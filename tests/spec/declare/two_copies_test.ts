import { cpSync } from "node:fs";
import config from "../../../deno.json" with { type: "json" };
import { spec } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";

spec("with a second installed copy", (s) => {
  const copy = s.shared(async (g): Promise<typeof import("../../../mod.ts")> => {
    const folder = await Deno.makeTempDir();
    g.defer(() => Deno.remove(folder, { recursive: true }));
    for (const path of config.publish.include.filter((path) => path !== "deno.json")) {
      cpSync(new URL(`../../../${path}`, import.meta.url), `${folder}/${path}`, {
        recursive: true,
      });
    }
    return await import(`file://${folder}/mod.ts`);
  });

  s.it("its contract works", { timeout: 60_000 }, async (t) => {
    const { contract } = await copy.get(t);
    const isOne = contract<number>("one", (s, n) => s.it("is 1", (t) => t.must.equal(n.get(t), 1)));
    const { results } = await sandbox((s) => [1, 2].forEach((n) => s.fulfils(isOne, () => n)));
    t.must.containsExactly(results.map(({ status }) => status), ["passed", "failed"]);
  });

  s.it("its variables and HTTP specs are refused by name", { timeout: 60_000 }, async (t) => {
    const { variable, httpSpec } = await copy.get(t);
    const refusal = "another installed copy of @testcase/testcase";
    t.must.throws(() => variable("role", () => 1).get(t), refusal);
    await t.must.rejects(sandbox((s) => variable("role").letValue(s, 1)), refusal);
    const { report } = await sandbox((s) =>
      s.it("sends", httpSpec(s, () => () => new Response()).send)
    );
    t.must.contains(report, refusal);
  });
});
