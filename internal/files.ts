/** The little that the library does with files. Without a permission it throws, and never prompts. */

import { builtin, deno, permitted, readEnv, usePermission } from "./runtime.ts";
import { isWindows } from "./shell.ts";

interface NodeFiles {
  appendFileSync(path: string, text: string): void;
  readFileSync(path: string): Uint8Array;
  existsSync(path: string): boolean;
  mkdtempSync(prefix: string): string;
  rmSync(path: string, options: object): void;
}

interface DenoFiles {
  writeTextFileSync(path: string, text: string, options: { append: boolean }): void;
  readFileSync(path: string): Uint8Array;
  statSync(path: string): unknown;
  makeTempDirSync(options: { dir?: string; prefix: string }): string;
  removeSync(path: string, options: object): void;
}

const denoFiles = deno as unknown as DenoFiles | undefined;

function need(name: "read" | "write", path: string | undefined, action: string): void {
  if (usePermission({ name, path })) return;
  throw new Error(
    `There is no permission to ${action}. Run again with --allow-${name}${
      path ? `=${path}` : ""
    }. ` +
      `A spec's own "deno.permissions" must allow it too.`,
  );
}

/** Writes the text with one call on a file opened for appending, so it lands in one piece. */
export function appendFile(path: string, text: string): void {
  need("write", path, "write it");
  if (denoFiles) denoFiles.writeTextFileSync(path, text, { append: true });
  else builtin<NodeFiles>("node:fs").appendFileSync(path, text);
}

export function readFile(path: string): Uint8Array {
  need("read", path, "read it");
  return (denoFiles ?? builtin<NodeFiles>("node:fs")).readFileSync(path);
}

/** Undefined if there is no permission to look. */
export function fileExists(path: string): boolean | undefined {
  if (!denoFiles) return builtin<NodeFiles>("node:fs").existsSync(path);
  try {
    if (!permitted({ name: "read", path })) return undefined;
    denoFiles.statSync(path);
    return true;
  } catch {
    return false;
  }
}

/** Makes a new empty folder among the system's temporary files. */
export function makeTempFolder(): string {
  const prefix = "testcase-";
  if (!denoFiles) {
    const { resolve } = builtin<{ resolve(...parts: string[]): string }>("node:path");
    const parent = builtin<{ tmpdir(): string }>("node:os").tmpdir();
    return builtin<NodeFiles>("node:fs").mkdtempSync(resolve(parent, prefix));
  }
  // Deno does not tell where it would put one, and we must know to ask for the permission.
  const dir = isWindows() ? readEnv("TEMP") : readEnv("TMPDIR") || "/tmp";
  need("write", dir, "make the folder of t.tempDir()");
  return denoFiles.makeTempDirSync({ dir, prefix });
}

/** Removes a folder with all that is in it, if it is still there. It follows no link. */
export function removeFolder(path: string): void {
  try {
    if (denoFiles) denoFiles.removeSync(path, { recursive: true });
    else builtin<NodeFiles>("node:fs").rmSync(path, { recursive: true, force: true });
  } catch (error) {
    if ((error as Error).name !== "NotFound") throw error;
  }
}
