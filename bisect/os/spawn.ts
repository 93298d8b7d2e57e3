/** Starts a program with the runtime's own means, and without a shell. */

import { builtin, deno, nodeProcess } from "../../internal/runtime.ts";
import { isWindows } from "../../internal/shell.ts";

export interface Invocation {
  /** The program, then its arguments. */
  words: string[];
  /** Added to the environment of this process. */
  env: Record<string, string>;
}

export interface Child {
  /** Also that of its process group, except on Windows. */
  pid: number;
  /** Its standard output and standard error. */
  streams: ReadableStream<Uint8Array>[];
  /** The exit code, or the name of the signal that ended it. */
  status: Promise<number | string>;
}

interface DenoCommands {
  Command: new (program: string, options: object) => {
    spawn(): Record<"stdout" | "stderr", ReadableStream<Uint8Array>> & {
      pid: number;
      status: Promise<{ code: number; signal: string | null }>;
    };
  };
}

interface NodeChild {
  pid: number;
  stdout: unknown;
  stderr: unknown;
  on(event: "spawn" | "error", listener: (error?: unknown) => void): void;
  on(event: "exit", listener: (code: number | null, signal: string) => void): void;
}

/** Rejects if the program cannot start. */
export async function spawn({ words: [program, ...args], env }: Invocation): Promise<Child> {
  // A process group of its own, which one signal reaches even after its leader has gone.
  const detached = !isWindows();
  // Deno's node:child_process rewrites a command that starts Deno, and grants it every permission.
  if (deno) {
    const stdio = { stdin: "null", stdout: "piped", stderr: "piped" };
    const { Command } = deno as unknown as DenoCommands;
    const child = new Command(program, { args, env, detached, ...stdio }).spawn();
    const status = child.status.then(({ code, signal }) => signal ?? code);
    return { pid: child.pid, streams: [child.stdout, child.stderr], status };
  }
  const child = builtin<{ spawn(program: string, args: string[], options: object): NodeChild }>(
    "node:child_process",
  ).spawn(program, args, {
    env: { ...nodeProcess().env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    detached,
  });
  const status = new Promise<number | string>((resolve) =>
    child.on("exit", (code, signal) => resolve(code ?? signal))
  );
  await new Promise((resolve, reject) => {
    child.on("spawn", resolve);
    child.on("error", reject);
  });
  const { Readable } = builtin<{ Readable: { toWeb(pipe: unknown): ReadableStream<Uint8Array> } }>(
    "node:stream",
  );
  const streams = [child.stdout, child.stderr].map((pipe) => Readable.toWeb(pipe));
  return { pid: child.pid, streams, status };
}

/** Whether `spawn` rejected because there is no such program. */
export function isMissingProgram(error: unknown): boolean {
  const { code, name } = error as Error & { code?: string };
  return code === "ENOENT" || name === "NotFound";
}
