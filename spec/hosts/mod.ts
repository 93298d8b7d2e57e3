/** Finds the runner that loaded the current test file. */

import { isInContext } from "../../core/context.ts";
import { deno, readEnv, runtime } from "../../internal/runtime.ts";
import { type ApiCall, misuse } from "../declare/misuse.ts";
import type { Plan } from "../plan/planned.ts";
import { loadSettings } from "../settings.ts";
import { bunHost, bunTestFile, joinBunRunner } from "./bun.ts";
import { denoHost, isDenoRunner } from "./deno/host.ts";
import { HostedRun, type Runner } from "./hosted_run.ts";
import { isNodeRunner, nodeHost, nodeTestFile } from "./node.ts";
import { Session } from "./session.ts";
import { vitestHost } from "./vitest/host.ts";
import { isVitestRunner, vitestApi, vitestWorker } from "./vitest/vitest_runner.ts";

interface LoadingFile {
  /** Its path, or what else tells this load from the next. */
  key: unknown;
  session: Session;
  register(plan: Plan): void;
  /** Whether its tests have begun. Bun then may load it again, for --rerun-each. */
  isLoaded?: boolean;
}

/** The one thing that specs share through the process: `spec` has no other way to its file. */
let current: LoadingFile | undefined;

/** The test file that is being loaded. */
export function currentFile(call: ApiCall): LoadingFile {
  // Without isolation, Vitest may load one file again: for another project, or in watch mode.
  const task = vitestWorker().current;
  if (isInContext() || task?.result) {
    throw misuse(call, "was called while a test runs. Declare specs at the top of a file.");
  }
  const path = testFile();
  const key = task ?? path;
  if (current?.key !== key || current.isLoaded) {
    const runner = findRunner(call, path);
    const session = new Session(runner, loadSettings(), current?.session);
    current = { key, session, register: (plan) => runner.register(new HostedRun(plan, session)) };
  }
  return current;
}

function testFile(): string {
  if (isVitestRunner()) return vitestApi()?.expect.getState().testPath ?? "";
  if (deno) return deno.mainModule;
  if (runtime === "bun") return bunTestFile();
  return runtime === "node" ? nodeTestFile() : "";
}

function findRunner(call: ApiCall, file: string): Runner {
  // Vitest and Jest first. Another runner may have started them, and they inherit its marks.
  if (isVitestRunner()) return findVitest(call, file);
  if (isJest()) throw unsupported(call, "does not run under Jest");
  if (deno && isDenoRunner()) return denoHost(deno);
  if (runtime === "bun" && joinBunRunner(() => current!.isLoaded = true)) return bunHost(file);
  if (runtime === "node" && isNodeRunner()) return nodeHost(file);
  if (readEnv("VITEST")) return findVitest(call, file);
  throw unsupported(call, "found no test runner that it supports");
}

function findVitest(call: ApiCall, file: string): Runner {
  if (runtime === "other") throw unsupported(call, "does not run in a browser");
  const api = vitestApi();
  if (api) return vitestHost(api, file);
  throw misuse(
    call,
    `cannot reach Vitest's functions, so its tests would not run. Set "globals: true" under ` +
      `"test" in Vitest's configuration, or run it with --globals.`,
  );
}

function isJest(): boolean {
  // The package "expect" sets this mark under any runner.
  return Symbol.for("$$jest-matchers-object") in globalThis && Boolean(readEnv("JEST_WORKER_ID"));
}

function unsupported(call: ApiCall, problem: string): Error {
  return misuse(
    call,
    `${problem}, so its tests would not run. Run this file with "vitest", "deno test", "bun test" ` +
      `or "node --test". The modules assert, waiter and fixtures work in any runner, Jest and ` +
      `Mocha too.`,
  );
}
