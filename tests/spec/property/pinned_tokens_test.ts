// The tokens were printed by searches. Users store such tokens, so never edit the JSON files.

import { spec, virtualClock } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { PROGRAMS } from "./pinned_programs.ts";
import scenarios from "./pinned_scenarios.json" with { type: "json" };
import { declareScenario, SCENARIOS } from "./pinned_scenarios.ts";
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

spec("a c2_ token gives its faults, its order and its random numbers", (s) => {
  s.table(scenarios, async (t, traces) => {
    t.must.notEmpty(traces);
    for (const [token, expected] of Object.entries(traces)) {
      // Neither the seed nor the options of the search have a say in a replay.
      for (const options of [{ seed: 7 }, { seed: 8, ...SCENARIOS[t.name].options }]) {
        const runs: string[] = [];
        const { report } = await sandbox(
          (s) => declareScenario(s, t.name, (trace) => runs.push(JSON.stringify(trace))),
          { ...options, cases: [token] },
        );
        t.must.equal(runs, [expected]);
        t.must.contains(report, `Failed with the stored case ${token}`);
        t.must.notContains(report, "no longer fit");
      }
    }
  });
});
