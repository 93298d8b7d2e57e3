/**
 * The package's JavaScript. A runtime loads it again for each test file, and pays for each module and
 * for each byte. So the sources become a few chunks in `internal/`, and an entry point only picks its
 * names from those.
 */

import { join } from "node:path";
import { fileURLToPath } from "node:url";
// deno-lint-ignore no-import-prefix -- The build runs without deno.json, whose imports are for tests.
import { type OutputChunk, type OutputOptions, rolldown } from "npm:rolldown@1.5.1";
import config from "../deno.json" with { type: "json" };

/** Contents by path. */
export type Files = Record<string, string>;

/** Each chunk has what its sources import and no earlier chunk has. */
const CHUNKS = {
  base: ["assert/mod.ts", "waiter/mod.ts"],
  spec: ["spec/mod.ts", "fixtures/mod.ts"],
  mocks: ["clock/mod.ts", "doubles/mod.ts", "httpspec/mod.ts"],
  // These are imported on first use.
  evidence: ["spec/report/evidence.ts"],
  property: ["spec/property/mod.ts"],
  clock: ["clock/install.ts"],
  http: ["httpspec/client/mod.ts", "httpspec/transport/node_call.ts", "httpspec/fake/install.ts"],
};

/** One must run before the library loads, and the other is a command. */
const STANDALONE = [config.exports["./preload"], config.exports["./bisect"]];

export const ROOT: string = fileURLToPath(new URL("../", import.meta.url));

const nameOf = (source: string): string => source.replace(/^\.\/|\.ts$/g, "");

/** The code of each entry point of deno.json, and of the chunks. */
export async function bundleEntryPoints(): Promise<Files> {
  const entries = Object.values(config.exports).filter((each) => !STANDALONE.includes(each));
  const parts = await Promise.all([
    bundle(entries, { chunkFileNames: "internal/[name].js", codeSplitting: chunks() }),
    ...STANDALONE.map((source) => bundle([source], { codeSplitting: false })),
  ]);
  return Object.assign({}, ...parts);
}

function chunks(): OutputOptions["codeSplitting"] {
  const groups = Object.entries(CHUNKS).map(([name, sources], index) => ({
    name,
    test: (id: string) => sources.some((source) => id === join(ROOT, source)),
    priority: Object.keys(CHUNKS).length - index,
  }));
  return { groups };
}

async function bundle(sources: string[], options: OutputOptions): Promise<Files> {
  const build = await rolldown({
    input: Object.fromEntries(sources.map((source) => [nameOf(source), ROOT + source])),
    cwd: ROOT,
    platform: "neutral",
    tsconfig: false,
    // This and minifying would make tail calls. Bun drops their frames, at which we cut stacks.
    treeshake: false,
    onwarn({ message }) {
      throw new Error(message);
    },
  });
  try {
    const { output } = await build.generate({
      ...options,
      // The declarations have the JSDoc. Each source's path stays, as a heading.
      comments: { jsdoc: false },
      minify: false,
      minifyInternalExports: false,
    });
    return Object.fromEntries(
      output.map((chunk) => [chunk.fileName, finished(chunk as OutputChunk)]),
    );
  } finally {
    await build.close();
  }
}

/**
 * Bun does not transpile a file that starts with its comment, and reads it as Latin-1. V8 too is
 * quicker with a text that has one byte for each character.
 */
function finished({ code, isEntry }: OutputChunk): string {
  const escape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return (isEntry ? "" : "// @bun\n") + code.replace(/[\u0080-\uffff]/g, escape);
}
