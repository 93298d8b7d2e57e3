/** Runs the test command, and reads what happened from its report file. */

import { quote } from "../internal/printable.ts";
import { builtin } from "../internal/runtime.ts";
import { quote as shellWord } from "../internal/shell.ts";
import { type Invocation, isMissingProgram } from "./os/spawn.ts";
import { type Exit, runProgram } from "./os/subprocess.ts";
import type { TestCommand } from "./command.ts";
import { describeExit } from "./describe.ts";
import { BisectError } from "./obstacle.ts";
import type { CommandRun, Result, RunTests } from "./run.ts";

interface Files {
  mkdtempSync(prefix: string): string;
  readFileSync(path: string, encoding: "utf8"): string;
  rmSync(path: string, options: { recursive: true; force: true }): void;
  writeFileSync(path: string, text: string): void;
}

/** The report file lasts for as long as `use` runs. */
export async function withRunner<Value>(
  command: TestCommand,
  signal: AbortSignal,
  use: (run: RunTests) => Promise<Value>,
): Promise<Value> {
  const files = builtin<Files>("node:fs");
  const folder = makeFolder(files);
  const report = `${folder}/report.jsonl`;
  try {
    return await use(async (ids) => {
      files.writeFileSync(report, "");
      const exit = await start(command.invocation(ids, report), signal);
      const lines = parseReport(files.readFileSync(report, "utf8"));
      requireReport(lines, exit, command, report);
      // A test that skipped itself did start, and a failed beforeAll fails tests that never did.
      const results = lines.filter(({ attempts, status }) => attempts > 0 || status === "failed");
      return requireObedience({ ...exit, ids, results }, command.seed);
    });
  } finally {
    files.rmSync(folder, { recursive: true, force: true });
  }
}

function temporaryFolder(): string {
  return builtin<{ tmpdir(): string }>("node:os").tmpdir();
}

function makeFolder(files: Files): string {
  // The command may change its directory before it reads the path.
  const { resolve } = builtin<{ resolve(...parts: string[]): string }>("node:path");
  try {
    return files.mkdtempSync(resolve(temporaryFolder(), "testcase-bisect-"));
  } catch (error) {
    throw new BisectError(
      `Cannot make a temporary folder in ${quote(temporaryFolder())}. Set TMPDIR to a folder ` +
        `that can be written. ${(error as Error).message}`,
    );
  }
}

async function start(invocation: Invocation, signal: AbortSignal): Promise<Exit> {
  try {
    return await runProgram(invocation, signal);
  } catch (error) {
    signal.throwIfAborted();
    const reason = isMissingProgram(error)
      ? `There is no such program. No shell reads the command, so give each word as an argument ` +
        `of its own, and set variables before bisect.`
      : (error as Error).message;
    throw new BisectError(`Cannot start ${quote(invocation.words[0])}. ${reason}`);
  }
}

function parseReport(text: string): Result[] {
  // What follows the last line break is empty, or a line that a crash cut short.
  return text.split("\n").slice(0, -1).map((line) => {
    try {
      const result = JSON.parse(line);
      if (typeof result.id === "string" && Array.isArray(result.path)) return result;
    } catch {
      // Refused below.
    }
    throw new BisectError(
      `The TESTCASE_REPORT file holds a line that is not a test's result: ` +
        `${quote(line.slice(0, 200))}. Nothing else may write to that file.`,
    );
  });
}

function requireReport(lines: Result[], exit: Exit, command: TestCommand, report: string): void {
  const mayWrite = shellWord(`--allow-write=${temporaryFolder()}`);
  // The words of internal/files.ts. A replay line may hold the flag alone.
  if (exit.output.includes(`Run again with --allow-write=${report}`)) {
    throw new BisectError(
      `The test command lacks the permission to write its results to a temporary file. Add ` +
        `${mayWrite} to it. A spec that narrows its own permissions must allow that too.`,
    );
  }
  if (lines.length > 0) return;
  const permissions = command.isDeno
    ? ""
    : ` If it starts "deno test", that needs --allow-env='TESTCASE_*' and ${mayWrite}.`;
  throw new BisectError(
    `The test command reported no test. It must run specs of @testcase/testcase.${permissions}` +
      `\n\n${describeExit(exit)}`,
  );
}

/** A script that has settings of its own would have every subset run the same tests. */
function requireObedience(run: CommandRun, seed: number): CommandRun {
  const chosen = run.ids && new Set(run.ids);
  const ignored = run.results.some((result) => result.seed !== seed)
    ? "TESTCASE_SEED"
    : chosen && run.results.some(({ id }) => !chosen.has(id)) && "TESTCASE_ID";
  if (!ignored) return run;
  throw new BisectError(
    `The test command did not follow the ${ignored} that bisect gave it. If it is a script that ` +
      `sets its own, give bisect the command inside the script.`,
  );
}
