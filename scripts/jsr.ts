/**
 * Builds the package for JSR, which serves each module as it is published.
 *
 *     deno task jsr --out DIR    Then run `deno publish` in DIR
 */

import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import config from "../deno.json" with { type: "json" };
import { build, builtExports, write } from "./build.ts";
import type { Files } from "./bundle.ts";

function forJsr(built: Files): Files {
  const files = { ...built };
  for (const path in files) {
    // Unlike TypeScript, Deno does not look for declarations beside a script.
    if (path.endsWith(".d.ts")) files[path] = files[path].replace(/("\.[^"]*)\.js"/g, '$1.d.ts"');
  }
  for (const path of Object.values(builtExports).map((each) => each.slice(2))) {
    files[path] = `// @ts-self-types="./${basename(path, ".js")}.d.ts"\n${files[path]}`;
  }
  const { name, version, license } = config;
  // By name, so that nothing which an earlier build left in the folder is published.
  const publish = { include: [...Object.keys(files), "deno.json"].sort() };
  const own = { name, version, license, exports: builtExports, lock: false, publish };
  return { ...files, "deno.json": `${JSON.stringify(own, null, 2)}\n` };
}

/** Whether writing there would replace nothing but an earlier build. */
function isFree(folder: string): boolean {
  if (!existsSync(folder)) return true;
  if (!statSync(folder).isDirectory()) return false;
  const isBuild = ["deno.json", "mod.d.ts", "internal/base.js"]
    .every((path) => existsSync(join(folder, path)));
  return isBuild || readdirSync(folder).length === 0;
}

function refuse(problem: string): never {
  console.error(problem);
  Deno.exit(2);
}

const { out } = parseArgs({ options: { out: { type: "string" } } }).values;
if (!out) refuse("Name the folder to build in: deno task jsr --out DIR");
const folder = resolve(out);
if (!isFree(folder)) refuse(`${folder} holds other files. Give --out a new or an empty folder.`);
write(folder, forJsr(await build()));
console.log(folder);
