// The tokens were printed by a release. Users store such tokens, so never edit the JSON file.

import { spec, virtualClock } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { PROGRAMS } from "./pinned_programs.ts";
import pinned from "./pinned_tokens.json" with { type: "json" };

spec("a released case token gives the released values and orders", (s) => {
  s.table(pinned, async (t, traces) => {
    for (const [token, expected] of Object.entries(traces)) {
      for (const options of [{ cases: [token] }, { cases: [token], explore: 5 }]) {
        const trace: unknown[] = [];
        const { report } = await sandbox((s) => {
          if (t.name.startsWith("clock")) virtualClock(s, { auto: true });
          s.it("replays", (inner) => PROGRAMS[t.name](inner, trace));
        }, options);
        t.must.equal(JSON.stringify(trace), expected);
        t.must.contains(report, `Failed with the stored case ${token}.\n`);
      }
    }
  });
});
