/**
 * Hunts the same bugs with `explore`, with `runs` and with fast-check: 1,000 runs for each of 20
 * seeds. With `--each` it prints a row for each bug.
 *
 *     deno run -A tests/bench/exploring.ts [--each]
 */

import * as fc from "fast-check";
import { evenRuns, exploringRuns } from "../../fixtures/explore/mod.ts";
import { tuningBugs } from "../fixtures/explore/bugs.ts";
import { heldOutBugs } from "../fixtures/explore/held_out_bugs.ts";
import { hunt } from "../fixtures/explore/find_bug.ts";
import { type Bug, type Input, type Inputs, ours } from "../fixtures/explore/inputs.ts";
import { moreBugs } from "../fixtures/explore/more_bugs.ts";
import { printTable } from "./table.ts";

const SEEDS = Array.from({ length: 20 }, (_, seed) => seed);

const by = <T>(maker: fc.Arbitrary<T>): Input<T> => ({ maker });
const arbitraryOf = <T>(input: Input<T>) => input.maker as fc.Arbitrary<T>;
const alphanumeric = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/** The nearest that fast-check has to each input, with lists that reach their full length. */
const theirs: Inputs = {
  int: (min, max) => by(fc.integer({ min, max })),
  bigint: (min, max) => by(fc.bigInt({ min, max })),
  float: (min, max) => by(fc.double({ min, max, noNaN: true })),
  date: by(fc.date({
    min: new Date("2000-01-01T00:00Z"),
    max: new Date("2049-12-31T23:59:59.999Z"),
    noInvalidDate: true,
  })),
  word: by(
    fc.string({ unit: fc.constantFrom(...alphanumeric), minLength: 1, maxLength: 24, size: "max" }),
  ),
  anyNumber: by(fc.double()),
  anyString: by(fc.oneof(
    { weight: 8, arbitrary: fc.string() },
    { weight: 7, arbitrary: fc.string({ unit: "binary" }) },
    { weight: 1, arbitrary: fc.string({ maxLength: 1100, size: "max" }) },
  )),
  list: (element, minLength, maxLength) =>
    by(fc.array(arbitraryOf(element), { minLength, maxLength, size: "max" })),
  tuple: (...parts) => by(fc.tuple(...parts.map(arbitraryOf))) as never,
};

async function foundByPeer({ input, fails }: Bug, seed: number): Promise<boolean> {
  let found = false;
  const property = fc.property(arbitraryOf(input), (value) => !(found ||= fails(value)));
  await fc.assert(property, { seed, numRuns: 1000, endOnFailure: true }).catch((error) => {
    if (!found) throw error;
  });
  return found;
}

/** Prints Markdown tables of how often each search found each kind of bug. */
export async function compareExploring(showsEach = false): Promise<void> {
  for (
    const [title, bugsOf] of [["Tuning", tuningBugs], ["More", moreBugs], [
      "Held-out",
      heldOutBugs,
    ]] as const
  ) {
    const rows = [[`${title} bugs`, "Bugs", "`explore`", "`runs`", "fast-check"]];
    const add = (name: string, hunts: boolean[][]) => {
      const share = (column: number) =>
        `${Math.round(100 * hunts.filter((found) => found[column]).length / hunts.length)}%`;
      rows.push([name, `${hunts.length / SEEDS.length}`, share(0), share(1), share(2)]);
    };
    const all: boolean[][] = [];
    const rivals = bugsOf(theirs);
    for (const [kind, bugs] of Object.entries(bugsOf(ours))) {
      const start = all.length;
      for (const [name, bug] of Object.entries(bugs)) {
        for (const seed of SEEDS) {
          all.push([
            hunt(bug, exploringRuns(seed, name)) !== undefined,
            hunt(bug, evenRuns(seed, name)) !== undefined,
            await foundByPeer(rivals[kind][name], seed),
          ]);
        }
        if (showsEach) add(`- ${name}`, all.slice(-SEEDS.length));
      }
      add(kind, all.slice(start));
    }
    add("all", all);
    printTable(rows);
    console.log();
  }
}

if (import.meta.main) await compareExploring(Deno.args.includes("--each"));
