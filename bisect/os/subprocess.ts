/** Runs a program to its end, and leaves none of its processes behind. */

import { builtin, nodeProcess } from "../../internal/runtime.ts";
import { isWindows } from "../../internal/shell.ts";
import { type Invocation, spawn } from "./spawn.ts";
import { startTimer } from "../../internal/timers.ts";

/** How long processes get to end by themselves, and pipes to drain. */
const GRACE_MS = 2_000;
/** In characters. */
const MOST_OUTPUT = 1_000_000;

export interface Exit {
  /** The exit code, or the name of the signal that ended it. */
  status: number | string;
  /** The end of what it wrote to both streams. */
  output: string;
}

interface ChildProcesses {
  spawnSync(program: string, args: string[], options: object): { stdout?: string | null };
}

/** Rejects if the program cannot start, and with the signal's reason once an abort has ended it. */
export async function runProgram(invocation: Invocation, signal: AbortSignal): Promise<Exit> {
  signal.throwIfAborted();
  const child = await spawn(invocation);
  const readers = child.streams.map((stream) => stream.getReader());
  let output = "";
  const closed = Promise.all(readers.map(async (reader) => {
    const decoder = new TextDecoder();
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      output += decoder.decode(read.value, { stream: true });
      if (output.length > 2 * MOST_OUTPUT) output = output.slice(-MOST_OUTPUT);
    }
  }));

  let stopping: Promise<void> | undefined;
  const stop = (): void => void (stopping = endTree(child.pid, closed));
  if (signal.aborted) stop();
  signal.addEventListener("abort", stop);
  const status = await child.status;
  signal.removeEventListener("abort", stop);
  await stopping;
  // A server that it left running would hold the pipes open, and its port too.
  if (!isWindows()) send("SIGKILL", [-child.pid]);
  await withinGrace(closed);
  await Promise.all(readers.map((reader) => reader.cancel()));
  signal.throwIfAborted();
  return { status, output };
}

/** Asks first, so that a wrapper can stop what only it knows of, such as a container. */
async function endTree(pid: number, closed: Promise<unknown>): Promise<void> {
  if (isWindows()) return void outputOf("taskkill", "/pid", String(pid), "/t", "/f");
  const groups = groupsBelow(pid).map((group) => -group);
  send("SIGTERM", groups);
  await withinGrace(closed);
  send("SIGKILL", groups);
}

/** The group that `leader` leads, and those that its descendants have started, if `ps` tells. */
function groupsBelow(leader: number): number[] {
  const processes = outputOf("ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid=")
    .split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const family = new Set([leader]);
  for (const member of family) {
    for (const [pid, parent, group] of processes) {
      if (parent === member || group === member) family.add(pid);
    }
  }
  // Only a group that one of the family leads, so never one that holds other processes.
  const led = processes.filter(([pid, , group]) => pid === group && family.has(pid));
  return [...new Set([leader, ...led.map(([pid]) => pid)])];
}

/** Empty if the program is missing. */
function outputOf(program: string, ...args: string[]): string {
  return builtin<ChildProcesses>("node:child_process")
    .spawnSync(program, args, { encoding: "utf8" }).stdout ?? "";
}

function send(signalName: string, targets: number[]): void {
  const process = nodeProcess() as unknown as { kill(pid: number, signalName: string): void };
  for (const target of targets) {
    try {
      process.kill(target, signalName);
    } catch {
      // It has ended already.
    }
  }
}

function withinGrace(event: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const cancel = startTimer(GRACE_MS, resolve);
    event.then(cancel).then(resolve);
  });
}
