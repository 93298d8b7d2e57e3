/**
 * Builds the package for Node and Bun.
 *
 *     deno task pack [--output FILE]    A tarball
 *     deno task dist                    The same files in dist/, for an install from git
 */

import { cpSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import config from "../deno.json" with { type: "json" };
import manifest from "../package.json" with { type: "json" };
import { build, builtExports, inScratch, run, write } from "./build.ts";
import { type Files, ROOT } from "./bundle.ts";

/** The repository's own, for a package that is already built and has no dist/. */
function tarballManifest(): string {
  const { private: _private, files: _files, scripts: _scripts, ...kept } = manifest;
  return JSON.stringify({ ...kept, exports: builtExports }, null, 2).replaceAll("dist/", "") + "\n";
}

async function writeTarball(folder: string, files: Files, output: string): Promise<void> {
  write(join(folder, "package"), files);
  const paths = Object.keys(files).sort().map((path) => join("package", path));
  await run(folder, "tar", "--numeric-owner", "-czf", "package.tgz", ...paths);
  cpSync(join(folder, "package.tgz"), output);
  console.log(resolve(output));
}

const tarballName = `${config.name.slice(1).replace("/", "-")}-${config.version}.tgz`;
const { values: { output, dist } } = parseArgs({
  options: {
    output: { type: "string", short: "o", default: tarballName },
    dist: { type: "boolean" },
  },
});
const files = await build();
for (const command of Object.values(manifest.bin).map((path) => path.replace("./dist/", ""))) {
  files[command] = `#!/usr/bin/env node\n${files[command]}`;
}
if (dist) {
  rmSync(`${ROOT}dist`, { recursive: true, force: true });
  write(`${ROOT}dist`, files);
} else {
  files["package.json"] = tarballManifest();
  await inScratch((folder) => writeTarball(folder, files, output));
}
