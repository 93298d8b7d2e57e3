/**
 * Searches for real bugs with `explore`, with `runs` and with fast-check: 1,000 runs for each of 20
 * seeds. A bug is found by a value that fails in the broken version and passes in the fixed one.
 *
 *     deno run -A tests/bench/real_bugs/main.ts [--each] [--tuning]
 *
 * `--each` prints a row for each bug. Give `--tuning` while you work on the generators: it leaves
 * out the held-out half, whose figures mean nothing once they have guided a change.
 */

import * as fc from "fast-check";
import { evenRuns, exploringRuns, type Runs } from "../../../fixtures/explore/mod.ts";
import { Random, randomFrom } from "../../../fixtures/random.ts";
import { printTable } from "../table.ts";
import { REAL_BUGS, type RealBug, TIME_ZONE } from "./bugs.ts";
import { INPUTS } from "./inputs.ts";

const SEEDS = 20;
const RUNS = 1000;

/** A shuffle made the halves before anything was measured. Adding a bug would change them. */
const shuffled = new Random(1).shuffle(REAL_BUGS);
const HALVES = {
  Tuning: shuffled.slice(0, shuffled.length / 2),
  "Held-out": shuffled.slice(shuffled.length / 2),
};

type Detector = (value: unknown) => boolean;

async function detectorOf(bug: RealBug): Promise<Detector> {
  const [broken, fixed] = await Promise.all([bug.broken, bug.fixed].map(async (version) => {
    const module = await import(`npm:${bug.package}@${version}`);
    return (value: unknown) => {
      try {
        return bug.holds(module.default ?? module, value);
      } catch {
        return false;
      }
    };
  }));
  const shows: Detector = (value) => !broken(value) && fixed(value);
  if (!shows(bug.example)) throw new Error(`The example does not show the bug ${bug.name}.`);
  return shows;
}

function foundByUs({ input }: RealBug, shows: Detector, runs: Runs): boolean {
  for (let run = 1; run <= RUNS; run++) {
    if (shows(INPUTS[input][0](randomFrom(runs(run))))) return true;
  }
  return false;
}

async function foundByPeer({ input }: RealBug, shows: Detector, seed: number): Promise<boolean> {
  let found = false;
  const property = fc.property(INPUTS[input][1], (value) => !(found ||= shows(value)));
  await fc.assert(property, { seed, numRuns: RUNS, endOnFailure: true }).catch((error) => {
    if (!found) throw error;
  });
  return found;
}

/** Prints a Markdown table of the share of searches that found their bug. */
export async function compareRealBugs(showsEach = false, onlyTuning = false): Promise<void> {
  const zone = Deno.env.get("TZ");
  Deno.env.set("TZ", TIME_ZONE);
  const rows = [["Real bugs", "Bugs", "`explore`", "`runs`", "fast-check"]];
  const add = (name: string, searches: boolean[][]) => {
    const share = (column: number) =>
      `${Math.round(100 * searches.filter((found) => found[column]).length / searches.length)}%`;
    rows.push([name, `${searches.length / SEEDS}`, share(0), share(1), share(2)]);
  };
  try {
    for (const [half, bugs] of Object.entries(HALVES).slice(0, onlyTuning ? 1 : 2)) {
      const searches: boolean[][] = [];
      for (const bug of bugs) {
        const shows = await detectorOf(bug);
        for (let seed = 0; seed < SEEDS; seed++) {
          searches.push([
            foundByUs(bug, shows, exploringRuns(seed, bug.name)),
            foundByUs(bug, shows, evenRuns(seed, bug.name)),
            await foundByPeer(bug, shows, seed),
          ]);
        }
        if (showsEach) add(`- ${bug.name}`, searches.slice(-SEEDS));
      }
      add(half, searches);
    }
  } finally {
    if (zone === undefined) Deno.env.delete("TZ");
    else Deno.env.set("TZ", zone);
  }
  printTable(rows);
}

if (import.meta.main) {
  await compareRealBugs(Deno.args.includes("--each"), Deno.args.includes("--tuning"));
}
