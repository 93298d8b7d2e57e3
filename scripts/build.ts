/** The files that every form of the package has: JavaScript, declarations, README and licence. */

import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import config from "../deno.json" with { type: "json" };
import { bundleEntryPoints, type Files, ROOT } from "./bundle.ts";

/** As `exports` in deno.json, for the built files. */
export const builtExports: Record<string, string> = Object.fromEntries(
  Object.entries(config.exports).map(([name, source]) => [name, source.replace(/ts$/, "js")]),
);

export async function build(): Promise<Files> {
  return Object.assign({}, ...await Promise.all([inScratch(typesAndTexts), bundleEntryPoints()]));
}

/** Calls `work` with a temporary folder, and removes that afterwards. */
export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = Deno.makeTempDirSync({ prefix: "testcase-build-" });
  try {
    return await work(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

export async function run(cwd: string, program: string, ...args: string[]): Promise<void> {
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
  await run(
    packed,
    Deno.execPath(),
    "fmt",
    "--quiet",
    "--no-config",
    "--line-width=100",
    ...filesAt(packed, ".").filter((path) => path.endsWith(".d.ts")),
  );
  const files = read(packed, filesAt(packed, ".").filter((path) => !/\.js(?:on)?$/.test(path)));
  for (const path in files) files[path] = files[path].replace(unchecked, "");
  // It leaves the declarations of a module without exports empty.
  for (const path of Object.keys(files).filter((path) => files[path].trim() === "")) {
    const [doc] = /\/\*\*[^]*?\*\//.exec(copy[path.replace(/\.d\.ts$/, ".ts")])!;
    files[path] = `${doc}\n\nexport {};\n`;
  }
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

export function write(folder: string, files: Files): void {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}
