/**
 * A command that finds order-dependent tests: the tests that make another one fail. It reruns parts
 * of a Deno, Bun, Node or Vitest test command until none of them can be dropped, and prints their
 * names and a replay line. A failure report prints the command that starts the installed copy.
 *
 * ```sh
 * deno run -A jsr:@testcase/testcase/bisect --seed 81736 -- deno test -A orders_test.ts
 * ```
 *
 * `--help` lists its options and exit codes. Importing this module does nothing.
 *
 * @module
 */

import { nodeProcess } from "../internal/runtime.ts";
import { isMain, scriptArguments } from "./os/this_process.ts";
import { main } from "./main.ts";

if (isMain(import.meta)) main(scriptArguments()).then((code) => nodeProcess().exitCode = code);
