/** Hunts races and the bugs of stateful systems through the engine: 200 runs for each of 20 seeds. */

import { search } from "../spec/property/support.ts";
import { races, simulations } from "../spec/property/systems.ts";
import { printTable } from "./table.ts";

const SEEDS = 20;
const RUNS = 200;

/** Prints how often each bug was found, and how often the report had just the steps that it takes. */
export async function compareSimulating(): Promise<void> {
  const rows = [["Bug", "`explore`", "`runs`", "Fewest steps", "Reported with those"]];
  for (const [name, { body, fewest }] of Object.entries({ ...simulations, ...races })) {
    const unshrunk = { TESTCASE_SHRINKS: "0" };
    let [explored, even, shortest] = [0, 0, 0];
    for (let seed = 0; seed < SEEDS; seed++) {
      const settings = fewest ? {} : unshrunk;
      const { status, steps } = await search(body, { seed, explore: RUNS, settings });
      if (status === "failed") explored++;
      if (steps.length === fewest) shortest++;
      if ((await search(body, { seed, runs: RUNS, settings: unshrunk })).report) even++;
    }
    const shrunk = fewest ? [`${fewest}`, `${shortest}/${explored}`] : ["", ""];
    rows.push([name, `${explored}/${SEEDS}`, `${even}/${SEEDS}`, ...shrunk]);
  }
  printTable(rows);
}

if (import.meta.main) await compareSimulating();
