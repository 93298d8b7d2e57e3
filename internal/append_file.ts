/** Appends to a file that other processes may be appending to. */

import { builtin, deno, permitted } from "./runtime.ts";

interface NodeFiles {
  appendFileSync(path: string, text: string): void;
}

interface DenoFiles {
  writeTextFileSync(path: string, text: string, options: { append: boolean }): void;
}

/** Writes the text with one call on a file opened for appending, so it lands in one piece. */
export function appendFile(path: string, text: string): void {
  if (!deno) return builtin<NodeFiles>("node:fs").appendFileSync(path, text);
  if (!permitted({ name: "write", path })) {
    throw new Error(
      `There is no permission to write it. Run again with --allow-write=${path}. ` +
        `A spec's own "deno.permissions" must allow it too.`,
    );
  }
  (deno as unknown as DenoFiles).writeTextFileSync(path, text, { append: true });
}
