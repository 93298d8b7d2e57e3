/** What a command needs to know of its own process. */

import { builtin, deno, nodeProcess, runtime } from "../../internal/runtime.ts";

/** The signals that ask a process to end, each with the exit code that shells expect after it. */
const EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 };

interface SignalEmitter {
  on(signal: string, listener: () => void): void;
  off(signal: string, listener: () => void): void;
}

/** Whether the module is the one that the process was started with, and not merely imported. */
export function isMain(meta: { url: string; main?: boolean }): boolean {
  if (meta.main !== undefined) return meta.main;
  // Node 20 does not say. Its argument may lack the extension, or lead through a link.
  const { resolve } = builtin<{ createRequire(from: string): { resolve(path: string): string } }>(
    "node:module",
  ).createRequire(meta.url);
  const { fileURLToPath } = builtin<{ fileURLToPath(url: string): string }>("node:url");
  try {
    return resolve(nodeProcess().argv[1]) === fileURLToPath(meta.url);
  } catch {
    return false; // There is no script, as with `node -e`.
  }
}

/** The words after the script's name. */
export function scriptArguments(): string[] {
  return deno ? deno.args : nodeProcess().argv.slice(2);
}

/** A file that Bun has read into the environment unasked, and that child processes would inherit. */
export function loadedEnvFile(): string | undefined {
  const { env, execArgv } = nodeProcess();
  if (runtime !== "bun" || execArgv.some((flag) => /^--(?:no-)?env-file/.test(flag))) return;
  const mode = env.NODE_ENV ?? "development";
  const { existsSync } = builtin<{ existsSync(path: string): boolean }>("node:fs");
  return [".env", ".env.local", `.env.${mode}`, `.env.${mode}.local`].find(existsSync);
}

/** Calls `listener` in place of ending the process. Returns the undo. */
export function onInterrupt(listener: (exitCode: number) => void): () => void {
  const signals = nodeProcess() as unknown as SignalEmitter;
  const undos = Object.entries(EXIT_CODES).flatMap(([name, exitCode]) => {
    if (nodeProcess().platform === "win32" && name !== "SIGINT") return [];
    const heard = (): void => listener(exitCode);
    signals.on(name, heard);
    return [() => signals.off(name, heard)];
  });
  return () => undos.forEach((undo) => undo());
}
