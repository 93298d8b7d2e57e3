/** What a module built on the engine, such as httpspec, may do beyond the public `t`. */

import type { Track } from "../internal/track.ts";
import type { TestCase } from "./api.ts";
import { requireView, trackerOf } from "./run/test_case.ts";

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
}

export function extension(t: TestCase): Extension {
  const view = requireView(t);
  const { attempt, inTry } = view;
  return {
    track: trackerOf(view, ""),
    get signal(): AbortSignal {
      return (inTry ?? attempt.calls).signal;
    },
    section: (title, render) => attempt.evidence.addSection(title, render),
    conceal: (text) => attempt.evidence.conceal(text),
    fail: (error) => attempt.lifetime.fail(error),
  };
}
