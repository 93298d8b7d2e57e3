/**
 * Builds the package for Node and Bun.
 *
 *     deno task pack [--output FILE]    A tarball
 *     deno task dist                    The same files in dist/, for an install from git
 */

import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import config from "../deno.json" with { type: "json" };
import manifest from "../package.json" with { type: "json" };
import { bundleEntryPoints } from "./bundle.ts";

const ROOT = fileURLToPath(new URL("../", import.meta.url));

/** Contents by path. */
type Files = Record<string, string>;

async function run(cwd: string, program: string, ...args: string[]): Promise<void> {
  // Without this, the tar of macOS adds a file of attributes for each file.
  const env = { COPYFILE_DISABLE: "1" };
  const { code } = await new Deno.Command(program, { args, cwd, env }).spawn().status;
  if (code !== 0) throw new Error(`${program} ${args[0]} exited with ${code}.`);
}

/**
 * Takes the types, the README and the licence from `deno pack`, which runs on a copy. In the checkout
 * it would download every package that the tests use, and spend most of its time on a type check
 * that has no switch and changes nothing in its output.
 */
async function typesAndTexts(folder: string): Promise<Files> {
  const { name, version, license, exports, publish } = config;
  const unchecked = "// @ts-nocheck\n";
  const copy = read(ROOT, publish.include.flatMap((path) => filesAt(ROOT, path)));
  for (const path in copy) if (path.endsWith(".ts")) copy[path] = unchecked + copy[path];
  const compilerOptions = { lib: ["es5"], types: [] };
  copy["deno.json"] = JSON.stringify({ name, version, license, exports, compilerOptions });
  write(folder, copy);
  await run(folder, Deno.execPath(), "pack", "--quiet", "--allow-dirty", "--output=types.tgz");
  await run(folder, "tar", "-xzf", "types.tgz");
  const packed = join(folder, "package");
  const files = read(packed, filesAt(packed, ".").filter((path) => !/\.js(?:on)?$/.test(path)));
  for (const path in files) files[path] = files[path].replace(unchecked, "");
  return files;
}

/** The file itself, or all below the folder. */
function filesAt(root: string, path: string): string[] {
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path)).flatMap((name) => filesAt(root, join(path, name)));
}

function read(folder: string, paths: string[]): Files {
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

/** The repository's own, for a package that is already built and has no dist/. */
function tarballManifest(): string {
  const { private: _private, files: _files, scripts: _scripts, ...kept } = manifest;
  const exports = Object.fromEntries(
    Object.entries(config.exports).map(([name, source]) => [name, source.replace(/ts$/, "js")]),
  );
  return JSON.stringify({ ...kept, exports }, null, 2).replaceAll("dist/", "") + "\n";
}

function write(folder: string, files: Files): void {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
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
const scratch = Deno.makeTempDirSync({ prefix: "testcase-pack-" });
try {
  const files: Files = Object.assign(
    {},
    ...await Promise.all([typesAndTexts(join(scratch, "types")), bundleEntryPoints()]),
  );
  if (dist) {
    rmSync(`${ROOT}dist`, { recursive: true, force: true });
    write(`${ROOT}dist`, files);
  } else {
    await writeTarball(scratch, { ...files, "package.json": tarballManifest() }, output);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
