/** Finds the runner that loaded the current test file. */

import { isInContext } from "../../internal/context.ts";
import { deno, readEnv, runtime } from "../../internal/runtime.ts";
import { type Call, misuse } from "../declare/misuse.ts";
import type { Plan } from "../plan/planned.ts";
import { loadSettings } from "../settings.ts";
import { bunHost, bunTestFile, joinBunRunner } from "./bun.ts";
import { denoHost, isDenoRunner } from "./deno/host.ts";
import { HostedRun, type Runner } from "./hosted_run.ts";
import { isNodeRunner, nodeHost, nodeTestFile } from "./node.ts";
import { Session } from "./session.ts";

interface LoadingFile {
  path: string;
  session: Session;
  register(plan: Plan): void;
  /** Whether its tests have begun. Bun then may load it again, for --rerun-each. */
  isLoaded?: boolean;
}

/** The one thing that specs share through the process: `spec` has no other way to its file. */
let current: LoadingFile | undefined;

/** The test file that is being loaded. */
export function currentFile(call: Call): LoadingFile {
  if (isInContext()) {
    throw misuse(call, "was called while a test runs. Declare specs at the top of a file.");
  }
  const path = testFile();
  if (current?.path !== path || current.isLoaded) {
    const runner = findRunner(call, path);
    const session = new Session(runner, loadSettings(), current?.session);
    current = { path, session, register: (plan) => runner.register(new HostedRun(plan, session)) };
  }
  return current;
}

function testFile(): string {
  if (deno) return deno.mainModule;
  if (runtime === "bun") return bunTestFile();
  return runtime === "node" ? nodeTestFile() : "";
}

function findRunner(call: Call, file: string): Runner {
  const foreign = foreignRunner();
  if (!foreign) {
    if (deno && isDenoRunner()) return denoHost(deno);
    if (runtime === "bun" && joinBunRunner(() => current!.isLoaded = true)) return bunHost(file);
    if (runtime === "node" && isNodeRunner()) return nodeHost(file);
  }
  throw misuse(
    call,
    `${foreign ? `does not run under ${foreign}` : "found no test runner that it supports"}, ` +
      `so its tests would not run. Run this file with "deno test", "bun test" or "node --test". ` +
      `The modules assert, waiter and fixtures work in any runner.`,
  );
}

/** These may have been started by a supported runner, and have inherited its marks. */
function foreignRunner(): string | undefined {
  if ("__vitest_worker__" in globalThis) return "Vitest";
  // The package "expect" sets this mark under any runner.
  const hasMatchers = Symbol.for("$$jest-matchers-object") in globalThis;
  return hasMatchers && readEnv("JEST_WORKER_ID") ? "Jest" : undefined;
}
