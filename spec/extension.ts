/** What a module built on the engine, such as httpspec, may do beyond the public `s` and `t`. */

import type { ScopeLink, TestContext } from "../core/context.ts";
import type { Track } from "../core/pending_calls.ts";
import { replace, type ReplaceOptions } from "../core/patch.ts";
import type { Scheduler } from "../core/scheduler.ts";
import type { Timeline } from "../core/timeline.ts";
import { placeOfNode } from "./declare/tree.ts";
import type { Spec, TestCase } from "./spec_types.ts";
import { scopeToConfigure } from "./declare/declaration.ts";
import type { ApiCall } from "./declare/misuse.ts";
import { readerOf } from "./declare/reader.ts";
import type { View } from "./run/attempt/view.ts";

export { type ApiCall, misuse } from "./declare/misuse.ts";
export { libraryVariable } from "./declare/variable.ts";
export { findOptionProblem, flag } from "./options.ts";

export interface Extension {
  /** The same object for every `t` of one attempt. */
  readonly context: TestContext;
  /** Registers an async call, so that the test fails if it ends first. */
  track: Track;
  /** Aborts when the calls now pending are given up. Read it for each call: teardown has its own. */
  readonly signal: AbortSignal;
  /** Whether the attempt is over, teardown and all. */
  readonly hasEnded: boolean;
  readonly hasFailed: boolean;
  readonly fullName: string;
  /** The same object for all tests of one file. */
  readonly file: object;
  /** Adds a sentence to the error of a timeout. `explain` runs at that moment. */
  onTimeout(explain: () => string): void;
  /** What has happened so far, for the failure report. */
  readonly timeline: Timeline;
  /** The same object for all attempts at one test. */
  readonly planned: object;
  /** Hides a text in the report, except in its errors. */
  addCredential(text: string): void;
  /** Fails the test without throwing. The error shows once, even if it is thrown as well. */
  fail(error: unknown): void;
  /** Prints one line, once, that fails nothing. */
  notice(text: string): void;
  /** Counts as a check, for `strict`. */
  checked(): void;
  /** Gives this attempt a value of its own for a property, until its teardown is over. */
  replace(object: object, key: PropertyKey, value: unknown, options?: ReplaceOptions): void;
  readonly scheduler: Scheduler;
}

/** `call` names the user's call, for the error if `t` is no test. */
export function extension(t: TestCase, call: string = "This"): Extension {
  const view = readerOf(t, call) as View;
  const { attempt } = view;
  const { context } = attempt;
  return {
    context,
    track: view.tracker(""),
    get signal(): AbortSignal {
      return view.callSignal;
    },
    get hasEnded(): boolean {
      return attempt.lifetime.ended;
    },
    get hasFailed(): boolean {
      return attempt.lifetime.failed;
    },
    fullName: attempt.test.planned.test.fullName,
    file: attempt.test.file,
    onTimeout: (explain) => void (attempt.timeoutExplainers ??= []).push(explain),
    get timeline(): Timeline {
      return attempt.evidence.timeline;
    },
    planned: attempt.test.planned,
    addCredential: (text) => void attempt.evidence.credentials.add(text),
    fail: (error) => attempt.lifetime.fail(error),
    notice: (text) => attempt.test.listener.notice(text, placeOfNode(attempt.test.planned.test)),
    checked: () => void (attempt.checks.hasRun = true),
    replace(object, key, value, options): void {
      attempt.requireRunning(`${call} was called`);
      replace(context, object, key, value, options);
    },
    get scheduler(): Scheduler {
      return attempt.scheduler;
    },
  };
}

/** Has `setUp` run for each test of `s` before every hook, those of outer scopes too. */
export function beforeHooks(call: ApiCall, s: Spec, setUp: (t: TestCase) => void): ScopeLink {
  const scope = scopeToConfigure(call, s);
  const label = `the set-up of ${call.name}()`;
  scope.firstHooks.push({ kind: "before", call: setUp, scope, site: call.site, label });
  return scope;
}
