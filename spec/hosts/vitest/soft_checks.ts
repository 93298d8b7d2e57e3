/**
 * Vitest's `expect.soft` throws nothing and writes to its own result of the test. Left there, a
 * failure would be a pass to our reporters, retries, shrinking and `bisect`.
 */

import { builtin } from "../../../internal/runtime.ts";
import type { RecordedError, VitestContext } from "./vitest_runner.ts";

/** Moves the failures out of Vitest's result. */
export function takeSoftFailures({ task: { result } }: VitestContext): Error[] {
  if (result?.state !== "fail" || !result.errors?.length) return [];
  const errors = result.errors.map(revived);
  Object.assign(result, { state: "run", errors: undefined });
  return errors;
}

/** Hides those of a plain hook or of Vitest's own earlier try, which are not ours. Returns the undo. */
export function setFailuresAside({ task: { result } }: VitestContext): (() => void) | undefined {
  if (!result?.errors?.length) return undefined;
  const { state, errors } = result;
  Object.assign(result, { state: "run", errors: undefined });
  return () => {
    result.errors = [...errors, ...result.errors ?? []];
    if (state === "fail") result.state = state;
  };
}

function revived({ name = "Error", message = "", stack = "", diff }: RecordedError): Error {
  const util = builtin<{ stripVTControlCharacters(text: string): string }>("node:util");
  const text = diff ? `${message}\n\n${util.stripVTControlCharacters(diff)}` : message;
  return Object.assign(new Error(text), { name, stack: stack.replace(message, () => text) });
}
