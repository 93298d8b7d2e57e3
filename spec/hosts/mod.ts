/** Finds the runner that loaded the current test file. */

import { deno, runtime } from "../../internal/runtime.ts";
import { type Call, misuse } from "../declare/misuse.ts";
import { Session } from "../session.ts";
import { loadSettings } from "../settings.ts";
import { bunHost, bunTestFile, joinBunRunner } from "./bun.ts";
import { denoHost, isDenoRunner } from "./deno.ts";
import type { Host } from "./host.ts";
import { isInNodeTest, isNodeRunner, nodeHost, nodeTestFile } from "./node.ts";

let current: { file: string; session: Session } | undefined;
/** Whether the current file's tests have begun. Bun then may load it again, for --rerun-each. */
let isLoaded = false;

/** The session of the test file that is being loaded. */
export function currentSession(call: Call): Session {
  if (runtime === "node" ? isInNodeTest() : current?.session.running) {
    throw misuse(call, "was called while a test runs. Declare specs at the top of a file.");
  }
  const file = testFile();
  if (current?.file !== file || isLoaded) {
    current = { file, session: new Session(findHost(call, file), loadSettings()) };
    isLoaded = false;
  }
  return current.session;
}

function testFile(): string {
  if (deno) return deno.mainModule;
  if (runtime === "bun") return bunTestFile();
  return runtime === "node" ? nodeTestFile() : "";
}

function findHost(call: Call, file: string): Host {
  const foreign = foreignRunner();
  if (!foreign) {
    if (deno && isDenoRunner()) return denoHost(deno);
    if (runtime === "bun" && joinBunRunner(() => isLoaded = true)) return bunHost(file);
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
  return Symbol.for("$$jest-matchers-object") in globalThis ? "Jest" : undefined;
}
