/**
 * Measures this library beside its peers, and prints Markdown tables.
 *
 *     deno task bench [--quick] [--rounds=7] [--std=IMPORT_MAP] [GROUP...]
 *
 * `--quick` takes about three minutes, and has only the rows on load time and overhead.
 * `--std` names an import map for the `@std` packages, where JSR cannot be reached.
 */

import { parseArgs } from "node:util";
import config from "../../deno.json" with { type: "json" };
import { run, succeed } from "../runtimes/harness/command.ts";
import { stage } from "../runtimes/harness/stage.ts";
import { calls } from "./calls.ts";
import { doubles } from "./doubles.ts";
import { compareExploring } from "./exploring.ts";
import { fakes } from "./fakes.ts";
import { faults } from "./faults.ts";
import { growth } from "./growth.ts";
import { HEADER, race } from "./compare.ts";
import { generating } from "./generating.ts";
import { compareRealBugs } from "./real_bugs/main.ts";
import { schemas } from "./schemas.ts";
import { searching } from "./searching.ts";
import { compareServices } from "./services.ts";
import { compareShrinking } from "./shrinking.ts";
import { compareSimulating } from "./simulating.ts";
import { suites } from "./suites.ts";
import { timers } from "./timers.ts";

/** In the order of the table. Another file adds its groups here. */
const groups = {
  ...suites,
  ...calls,
  ...doubles,
  ...timers,
  ...fakes,
  ...schemas,
  ...generating,
  ...searching,
  ...faults,
  ...growth,
};
/** These count what is found, in tables of their own. */
const counts = {
  exploring: compareExploring,
  "real-bugs": compareRealBugs,
  services: compareServices,
  simulating: compareSimulating,
  shrinking: compareShrinking,
};
/** For each group of the quick mode, the contenders that it keeps. */
const QUICK: Record<string, string[]> = {
  "files-deno": ["spec", "@std", "bare Deno.test"],
  "files-node": ["spec", "node:test"],
  "files-bun": ["spec", "bun:test"],
  "deno": ["nested", "bare steps", "flat", "node:test"],
  "http-cold": ["reply", "app.request"],
};
const names = [...Object.keys(groups), ...Object.keys(counts)];

const { values, positionals } = parseArgs({
  options: { quick: { type: "boolean" }, rounds: { type: "string" }, std: { type: "string" } },
  allowPositionals: true,
});
const rounds = Number(values.rounds ?? (values.quick ? 5 : 7));
const chosen = positionals.length > 0 ? positionals : values.quick ? Object.keys(QUICK) : names;
if (!(Number.isInteger(rounds) && rounds > 0) || chosen.some((name) => !names.includes(name))) {
  throw new Error(`Give --rounds a whole number from 1, and choose among: ${names.join(", ")}.`);
}

for (const [name, kept] of Object.entries(values.quick ? QUICK : {})) {
  groups[name].contenders = Object.fromEntries(
    kept.map((key) => [key, groups[name].contenders[key]]),
  );
}

const contenders = chosen.flatMap((name) => Object.values(groups[name]?.contenders ?? {}));

/** A project in which Deno imports the build for JSR, and Node and Bun the packed tarball. */
async function prepare(folder: string) {
  const imports = {
    ...config.imports,
    "@std/expect": "jsr:@std/expect@^1",
    ...config.scopes["./tests/"],
    ...values.std && JSON.parse(Deno.readTextFileSync(values.std)).imports,
    "@faker-js/faker": "npm:@faker-js/faker@10.6.0",
    "@testcase/testcase": `${(await stage()).jsr}/mod.js`,
    "supertest": "npm:supertest@7.3.2",
  };
  Deno.writeTextFileSync(
    `${folder}/deno.json`,
    JSON.stringify({ imports, lock: false, nodeModulesDir: "none" }),
  );
  if (contenders.some(({ command }) => command[0] !== "deno")) {
    const peers = ["mocha@12.0.3", "msw@3.0.11", "vitest@5.1.2", "axios@1.22.0", "nock@14.0.9"];
    const packages = [(await stage()).tarball, ...values.quick && !positionals.length ? [] : peers];
    await succeed(["npm", "install", "--no-save", "--prefix", folder, ...packages]);
  }
}

async function canImportStd(cwd: string) {
  if (!contenders.some((each) => each.needsStd)) return false;
  const source = `import "@std/assert"; import "@std/testing/bdd";`;
  const { code } = await run([Deno.execPath(), "eval", source], { cwd });
  if (code !== 0) console.log("@std cannot be imported here, so its rows are left out.\n");
  return code === 0;
}

const folder = Deno.makeTempDirSync({ prefix: "testcase-bench-" });
try {
  await prepare(folder);
  const track = { folder, rounds, hasStd: await canImportStd(folder) };
  const races = chosen.filter((name) => name in groups);
  if (races.length > 0) console.log(HEADER);
  for (const name of races) await race(track, groups[name]);
  for (const [name, compare] of Object.entries(counts)) {
    if (!chosen.includes(name)) continue;
    console.log();
    await compare();
  }
} finally {
  Deno.removeSync(folder, { recursive: true });
}
