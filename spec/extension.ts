/** What a module built on the engine, such as httpspec, may do beyond the public `t`. */

import type { Track } from "../internal/track.ts";
import type { TestCase } from "./api.ts";
import { readerOf } from "./declare/reader.ts";
import type { View } from "./run/view.ts";

export interface Extension {
  /** Registers an async call, so that the test fails if it ends first. */
  track: Track;
  /** Aborts when the calls now pending are given up. Read it for each call: teardown has its own. */
  readonly signal: AbortSignal;
  /** Adds a block to the failure report. `render` runs on failure only, after teardown. */
  section(title: string, render: () => string): void;
  /** Hides a text in the report, except in its errors. */
  conceal(text: string): void;
  /** Fails the test without throwing. The error shows once, even if it is thrown as well. */
  fail(error: unknown): void;
  /** Counts as a check, for `strict`. */
  checked(): void;
}

/** `call` names the user's call, for the error if `t` is no test. */
export function extension(t: TestCase, call: string = "This"): Extension {
  const view = readerOf(t, call) as View;
  const { attempt } = view;
  return {
    track: view.tracker(""),
    get signal(): AbortSignal {
      return view.callSignal;
    },
    section: (title, render) => void attempt.evidence.sections.push({ title, render }),
    conceal: (text) => void attempt.evidence.concealed.add(text),
    fail: (error) => attempt.lifetime.fail(error),
    checked: () => void (attempt.checks.hasRun = true),
  };
}
