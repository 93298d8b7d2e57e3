/** The command from start to end: arguments in, text and an exit code out. */

import { nodeProcess, permitted } from "../internal/runtime.ts";
import { commandLine, isWindows } from "../internal/shell.ts";
import { loadedEnvFile, onInterrupt } from "./os/this_process.ts";
import { HELP, parseArguments, type Request } from "./arguments.ts";
import { TestCommand } from "./command.ts";
import { describeFinding, describeStep } from "./describe.ts";
import { investigate } from "./investigate.ts";
import { BisectError } from "./obstacle.ts";
import { withRunner } from "./runner.ts";

const FOUND = 0;
const NO_CULPRIT = 1;
const CANNOT_SEARCH = 2;

/** An id takes 9 bytes. Linux allows an argument or a variable 128 KiB, and Windows 32 KiB. */
const MOST_IDS = { windows: 3_000, others: 10_000 };

/** Resolves to the exit code. */
export async function main(args: string[]): Promise<number> {
  const interrupt = new AbortController();
  let stopListening: (() => void) | undefined;
  try {
    const request = parseArguments(args);
    if (request === "help") {
      console.log(HELP);
      return 0;
    }
    requirePermissions();
    requirePlainEnvironment();
    stopListening = onInterrupt((exitCode) => interrupt.abort(exitCode));
    return await bisect(request, interrupt.signal);
  } catch (error) {
    if (interrupt.signal.aborted && error === interrupt.signal.reason) {
      console.error("Interrupted.");
      return interrupt.signal.reason;
    }
    console.error(error instanceof BisectError ? error.message : error);
    return CANNOT_SEARCH;
  } finally {
    stopListening?.();
  }
}

async function bisect({ words, seed, id }: Request, signal: AbortSignal): Promise<number> {
  const command = new TestCommand(words, nodeProcess().env, seed);
  console.error(`Running the tests with seed ${command.seed}.`);
  const finding = await withRunner(command, signal, (run) =>
    investigate(run, {
      id,
      mostIds: isWindows() ? MOST_IDS.windows : MOST_IDS.others,
      onStep: (step) => console.error(describeStep(step)),
    }));
  console.error("");
  console.log(describeFinding(finding, command));
  return finding.kind === "culprits" ? FOUND : NO_CULPRIT;
}

function requirePermissions(): void {
  const missing = (["run", "read", "write", "env"] as const).filter((name) => !permitted({ name }));
  if (missing.length === 0) return;
  throw new BisectError(
    `bisect starts the test command and reads its results from a temporary file, but it lacks ` +
      `${missing.map((name) => `--allow-${name}`).join(" ")}. Start it with "deno run -A".`,
  );
}

/** Inherited values beat those of `.env.test`, so the tests could reach the wrong database. */
function requirePlainEnvironment(): void {
  const file = loadedEnvFile();
  if (!file) return;
  // By its path, since bunx does not pass the flag on.
  const start = commandLine({ words: ["bun", "--no-env-file", nodeProcess().argv[1]] });
  throw new BisectError(
    `Bun has loaded ${file} for bisect, and the tests would inherit its values in place of their ` +
      `own. Start bisect with: ${start}`,
  );
}
