/**
 * The package's JavaScript. Node loads it again for each test file and pays for each module, so the
 * whole library is `mod.js`, and the other entry points only pick their names from that.
 */

import { fileURLToPath } from "node:url";
// deno-lint-ignore no-import-prefix -- The build runs without deno.json, whose imports are for tests.
import { rolldown } from "npm:rolldown@1.5.1";
import config from "../deno.json" with { type: "json" };
import manifest from "../package.json" with { type: "json" };

const MAIN = config.exports["."];

const urlOf = (source: string) => new URL(`../${source}`, import.meta.url).href;

/** The code of each entry point of deno.json, by its path in the package. */
export async function bundleEntryPoints(): Promise<Record<string, string>> {
  const entries = Object.values(config.exports).map(async (source) => {
    const path = source.replace(/^\.\/(.*)\.ts$/, "$1.js");
    if (source === MAIN) return [path, readyForBun(await bundle(source))];
    const isCommand = Object.values(manifest.bin).includes(`./dist/${path}`);
    if (isCommand) return [path, `#!/usr/bin/env node\n${await bundle(source)}`];
    // It must run before the library loads.
    if (source === config.exports["./preload"]) return [path, await bundle(source)];
    const main = `${"../".repeat(path.split("/").length - 1) || "./"}mod.js`;
    return [path, `export { ${(await namesOf(source)).join(", ")} } from "${main}";\n`];
  });
  return Object.fromEntries(await Promise.all(entries));
}

async function bundle(source: string): Promise<string> {
  const build = await rolldown({
    input: fileURLToPath(urlOf(source)),
    cwd: fileURLToPath(urlOf("")),
    platform: "neutral",
    tsconfig: false,
    // This and `compress` would make tail calls. Bun drops their frames, at which we cut stacks.
    treeshake: false,
    onwarn({ message }) {
      throw new Error(message);
    },
  });
  try {
    const { output } = await build.generate({
      codeSplitting: false,
      comments: false,
      keepNames: true,
      minify: {
        compress: false,
        mangle: { keepNames: true },
        // Node and Bun print the line that threw an uncaught error, however long it is.
        codegen: { removeWhitespace: false },
      },
    });
    return output[0].code;
  } finally {
    await build.close();
  }
}

/** Bun does not transpile a file that starts with this comment, and reads it as Latin-1. */
function readyForBun(code: string): string {
  const escape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `// @bun\n${code.replace(/[\u0080-\uffff]/g, escape)}`;
}

async function namesOf(source: string): Promise<string[]> {
  const [main, part] = await Promise.all([MAIN, source].map((each) => import(urlOf(each))));
  const missing = Object.keys(part).filter((name) => main[name] !== part[name]);
  if (missing.length > 0) {
    throw new Error(`${MAIN} must export ${missing.join(", ")} of ${source}, to bundle them once.`);
  }
  return Object.keys(part);
}
