import assert from "node:assert/strict";
import { PINNED, pinnedLine } from "../fixtures/schema/pinned.ts";
import { SCHEMAS } from "../fixtures/schema/schemas.ts";
import { everywhere } from "./harness/mod.ts";

everywhere("a seed and a JSON Schema give the pinned values", async (project) => {
  project.spec(`
    import { Random } from "@testcase/testcase";
    spec("schemas", (s) => s.it("draws", () => {
      for (const [name, schema] of Object.entries(${JSON.stringify(SCHEMAS)})) {
        note(encodeURIComponent((${pinnedLine})(new Random(81736), name, schema)));
      }
    }));`);

  const { notes } = (await project.test({ env: { TZ: "Pacific/Kiritimati" } })).passed();

  assert.deepEqual(notes.map(decodeURIComponent), PINNED);
});
