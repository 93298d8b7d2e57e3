/** Finds the runner that loaded the current test file. */

import { deno } from "../../internal/runtime.ts";
import { type Call, misuse } from "../declare/misuse.ts";
import { Session } from "../session.ts";
import { loadSettings } from "../settings.ts";
import { denoHost, isDenoRunner } from "./deno.ts";

let current: Session | undefined;

export function currentSession(call: Call): Session {
  if (current?.running) {
    throw misuse(call, "was called while a test runs. Declare specs at the top of a file.");
  }
  if (!deno || !isDenoRunner()) {
    throw misuse(call, "found no test runner, so nothing would run. Use deno test.");
  }
  return current ??= new Session(denoHost(deno), loadSettings());
}
