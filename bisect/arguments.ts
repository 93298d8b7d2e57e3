/** Reads bisect's own command line. */

import { quote } from "../internal/printable.ts";
import { BisectError } from "./obstacle.ts";

const USAGE = "Usage: bisect --seed N [--id ID] -- COMMAND...";

export const HELP: string = `Finds the tests that make another one fail.

${USAGE}

  --seed N    The seed of the run that failed, from its replay line. Default: TESTCASE_SEED.
  --id ID     The failing test, by the TESTCASE_ID in its replay line.
              Default: the first one that passes alone.
  -h, --help  Show this text.
  COMMAND     Runs the tests. It is started many times, without a shell.

Examples:
  bisect --seed 81736 -- deno test -A orders_test.ts
  bisect --seed 81736 -- bun test
  bisect --seed 81736 -- node --test orders.test.js
  bisect --seed 81736 -- npx vitest run

Exit codes:
  0  The culprits were found.
  1  There are none: nothing fails, the test fails alone, or the failure comes and goes.
  2  The search could not be made, and the message says why.`;

export interface Request {
  seed?: string;
  id?: string;
  /** The test command. */
  words: string[];
}

export function parseArguments(args: string[]): Request | "help" {
  const words = [...args];
  const options: Omit<Request, "words"> = {};
  // The "--" is optional, since Bun, npm and PowerShell each swallow one in some places.
  while (words[0]?.startsWith("-")) {
    const word = words.shift()!;
    if (word === "--") continue;
    if (word === "--help" || word === "-h") return "help";
    const [, name, attached] = /^--(seed|id)(?:=(.*))?$/s.exec(word) ?? [];
    if (!name) throw misuse(`${quote(word)} is not an option of bisect.`);
    const value = attached ?? words.shift();
    if (!value || value.startsWith("--")) throw misuse(`--${name} needs a value.`);
    options[name as keyof typeof options] = value;
  }
  if (options.id !== undefined && !/^[\da-f]{8}$/i.test(options.id)) {
    throw misuse(
      `--id must be the 8 hex digits after TESTCASE_ID in the failing test's replay line, ` +
        `but it is ${quote(options.id)}.`,
    );
  }
  return { seed: options.seed, id: options.id?.toLowerCase(), words };
}

/** A problem in the command line, followed by how it should look. */
export function misuse(problem: string): BisectError {
  return new BisectError(`${problem}\n\n${USAGE}\nSee --help for more.`);
}
