// What a seed gives is a lasting promise. If this fails, mend the code, not pinned.txt.

import { Random } from "../../fixtures/mod.ts";
import { spec } from "../../spec/mod.ts";
import { PINNED, pinnedLine } from "./pinned.ts";
import { SCHEMAS } from "./schemas.ts";

spec("the values of a seed and a JSON Schema", (s) => {
  s.it("are pinned, however much the schema was used before", (t) => {
    const lines = () =>
      Object.entries(SCHEMAS).map(([name, schema]) => pinnedLine(new Random(81736), name, schema));
    t.must.equal(lines(), PINNED);
    t.must.equal(lines(), PINNED);
  });
});
