import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import config from "../../../deno.json" with { type: "json" };
import { succeed } from "./command.ts";
import { binaryOf, DENO } from "./runtimes.ts";

/** The library as users get it, built from the working tree. */
export interface Stage {
  /** A git repository with the shipped files in one commit. */
  clone: string;
  /** The folder that is published to JSR. */
  jsr: string;
  tarball: string;
  /** A node_modules folder with the tarball unpacked in it. */
  nodeModules: string;
  /** A folder for what runtimes cache about this build. */
  caches: string;
}

const ROOT = fileURLToPath(new URL("../../../", import.meta.url));
const SOURCES = [...config.publish.include, "scripts/", "package.json", ".gitignore"]
  .filter((path) => existsSync(ROOT + path));
const DAY_MS = 24 * 60 * 60 * 1000;

let staged: Promise<Stage> | undefined;

/** Test files share one build, which is kept in the user's cache under a hash of the sources. */
export function stage(): Promise<Stage> {
  return staged ??= findOrBuild();
}

async function findOrBuild(): Promise<Stage> {
  const home = Deno.env.get("XDG_CACHE_HOME") || `${Deno.env.get("HOME")}/.cache`;
  Deno.mkdirSync(`${home}/testcase-runtimes`, { recursive: true });
  const cache = Deno.realPathSync(`${home}/testcase-runtimes`);
  const folder = `${cache}/${fingerprint()}`;
  using lock = await Deno.open(`${cache}.lock`, { create: true, write: true });
  await lock.lock(true);
  if (!existsSync(folder)) {
    removeOld(cache);
    // Only a whole build gets the name.
    const draft = Deno.makeTempDirSync({ dir: cache });
    await build(draft);
    Deno.renameSync(draft, folder);
  }
  Deno.utimeSync(folder, new Date(), new Date());
  return {
    clone: `${folder}/testcase`,
    jsr: `${folder}/jsr`,
    tarball: `${folder}/testcase.tgz`,
    nodeModules: `${folder}/node_modules`,
    caches: `${folder}/caches`,
  };
}

function fingerprint() {
  const hash = createHash("sha256").update(Deno.readFileSync(new URL(import.meta.url)));
  const add = (path: string): unknown =>
    statSync(ROOT + path).isDirectory()
      ? readdirSync(ROOT + path).sort().forEach((name) => add(`${path}/${name}`))
      : hash.update(`\0${path}\0`).update(Deno.readFileSync(ROOT + path));
  SOURCES.forEach(add);
  return hash.update(DENO.version).digest("hex").slice(0, 16);
}

function removeOld(cache: string) {
  for (const name of readdirSync(cache)) {
    const used = statSync(`${cache}/${name}`, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (used < Date.now() - DAY_MS) Deno.removeSync(`${cache}/${name}`, { recursive: true });
  }
}

async function build(folder: string) {
  const cwd = `${folder}/testcase`;
  for (const path of SOURCES) cpSync(ROOT + path, `${cwd}/${path}`, { recursive: true });
  const env = { GIT_CONFIG_GLOBAL: "/dev/null" };
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], ["commit", "--message=Stage"]]) {
    await succeed([...git, ...args], { cwd, env });
  }
  const tarball = `${folder}/testcase.tgz`;
  await succeed([await binaryOf(DENO), "task", "pack", "--output", tarball], { cwd });
  await succeed([await binaryOf(DENO), "task", "jsr", "--out", `${folder}/jsr`], { cwd });
  const installed = `${folder}/node_modules/${config.name}`;
  Deno.mkdirSync(installed, { recursive: true });
  await succeed(["tar", "-xzf", tarball, "-C", installed, "--strip-components=1"]);
}
