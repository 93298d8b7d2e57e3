/** Drives one attempt: hooks, body and teardown. */

import { InterceptorGroup } from "../../../core/intercept.ts";
import { endContext, processWide, runIn } from "../../../core/context.ts";
import { isGenerator } from "../../../internal/functions.ts";
import { awaitUnhandledRejections } from "../../../internal/timers.ts";
import { show } from "../../../internal/values/inspect.ts";
import { isThenable } from "../../../internal/values/kinds.ts";
import { type Deadline, Ended, type Step } from "../../../core/lifetime.ts";
import type { Body, TestCase } from "../../spec_types.ts";
import { misuse } from "../../declare/misuse.ts";
import { type Hook, placeOfNode } from "../../declare/tree.ts";
import { TestAttempt } from "./attempt.ts";
import type { RunChoices, RunningTest } from "./inputs.ts";
import { reviewBodyResult, reviewChecks, reviewHookResult } from "./strict.ts";
import { newTestCase } from "./test_case.ts";
import { deadlineIn } from "../timeouts.ts";
import type { Verdict } from "../verdict.ts";

/** What the steps of one attempt share. One deadline covers all of its set-up and its body. */
interface Steps {
  attempt: TestAttempt;
  t: TestCase;
  hooks: readonly Hook[];
  body: Body;
  deadline: Deadline;
}

const PARKED_LABEL = "the work that was left when the body returned";

export const BODY_LABEL = "the test's body";

/** Runs an attempt to its end, in a context of its own. Never rejects. */
export async function runAttempt(
  running: RunningTest,
  choices: RunChoices,
  body: Body = running.planned.test.body!,
): Promise<Verdict> {
  const attempt = new TestAttempt(running, choices);
  const { context, lifetime } = attempt;
  const outer = processWide.alone;
  await begin(attempt, body);
  if (hasPendingWork(attempt)) await runIn(context, () => finishPendingWork(attempt));
  reviewChecks(attempt);
  // An error or a cleanup can still slip in between the end of teardown and here.
  if (lifetime.failed || lifetime.height > 0) await runIn(context, () => lifetime.unwind(0));
  lifetime.ended = true;
  running.file.forgetAttempt(lifetime);
  processWide.runningTests--;
  if (processWide.alone === context) processWide.alone = outer;
  endContext(context);
  return attempt.verdict();
}

function begin(attempt: TestAttempt, body: Body): Promise<void> {
  const { file, planned: { parent: { hooks }, options } } = attempt.test;
  const deadline = deadlineIn(options.timeout, 0, attempt.startedAt);
  if (options.limits.length === 0) processWide.alone = attempt.context;
  attempt.prepare();
  processWide.runningTests++;
  file.attempts.push(attempt.lifetime);
  const steps = { attempt, t: newTestCase(attempt), hooks, body, deadline };
  return runIn(attempt.context, () => runFrom(steps, 0));
}

function hasPendingWork({ values, lifetime, awaitsStrays, parkedCount }: TestAttempt): boolean {
  return values.pending.length > 0 || lifetime.hasPendingCalls || awaitsStrays || parkedCount > 0;
}

/** After teardown: variables and calls that are still pending, unhandled rejections, parked work. */
async function finishPendingWork(attempt: TestAttempt): Promise<void> {
  const { lifetime, values, test: { file, listener, planned } } = attempt;
  if (!lifetime.hasTimedOut && values.pending.length > 0) {
    await file.inits.afterTeardown(values, planned.options.timeout, listener);
  }
  // Calls that were given up may defer cleanups as they stop, and cleanups may leave calls pending.
  for (let round = 0; round < 2 && lifetime.hasPendingCalls; round++) {
    await attempt.dropPendingCalls();
    await lifetime.unwind(0);
  }
  if (attempt.awaitsStrays && !lifetime.failed) await awaitUnhandledRejections();
  if (attempt.parkedCount > 0 && !lifetime.failed && !attempt.skipped) {
    listener.notice(
      `work was still parked in t.yield() 1,000 turns after the body had returned, and was ` +
        `dropped. Stop or await it in the test, so that its errors are heard.`,
      placeOfNode(planned.test),
    );
  }
}

/** Runs the hooks from `first` on, then the body, then every cleanup that those added. */
async function runFrom(steps: Steps, first: number): Promise<void> {
  const { attempt, hooks } = steps;
  const { lifetime } = attempt;
  const height = first === 0 ? 0 : lifetime.height;
  let next = first;
  let goesOn = true;
  let isWrapped = false;
  while (goesOn && next < hooks.length) {
    const hook = hooks[next++];
    if (!hook.scope.firstHooks.includes(hook)) InterceptorGroup.removeUnused();
    if (hook.kind === "wrap") {
      isWrapped = await runWrap(steps, hook, next);
      goesOn = false;
    } else if (hook.kind === "after") {
      lifetime.push(afterStep(hook, steps.t));
    } else {
      const outcome = lifetime.perform(setUpStep(hook, attempt, steps.t), steps.deadline);
      goesOn = (typeof outcome === "boolean" ? outcome : await outcome) && !attempt.skipped;
    }
  }
  const beforeBody = lifetime.failed ? lifetime.failures.length : 0;
  if (goesOn) {
    const outcome = startBody(steps);
    const hasPassed = typeof outcome === "boolean" ? outcome : await outcome;
    attempt.leaveBody();
    reviewBodyResult(attempt);
    if (hasPassed && attempt.test.tracksRealIo && !lifetime.hasPendingCalls) await drain(attempt);
    if (attempt.simulator) attempt.simulator.isInBody = false;
  } else if (!isWrapped) {
    pushSkippedAfterHooks(steps, next);
  }
  if (lifetime.hasPendingCalls) await attempt.dropPendingCalls();
  if (!lifetime.hasTimedOut && attempt.values.pending.length > 0) {
    await attempt.test.file.inits.beforeTeardown(attempt.values);
  }
  attempt.values.noteSecrets();
  if (attempt.checks.thrown && attempt.awaitsStrays) await awaitUnhandledRejections();
  reviewChecks(attempt);
  if (goesOn && lifetime.failed) attempt.bodyFailures = lifetime.failures.slice(beforeBody);
  if (lifetime.height > height || lifetime.failed) await lifetime.unwind(height);
}

function startBody({ attempt, t, body, deadline }: Steps): boolean | Promise<boolean> {
  InterceptorGroup.removeUnused();
  attempt.enterBody();
  const onResult = (result: unknown): unknown => attempt.returnedFalse = result === false;
  return attempt.lifetime.perform({ label: BODY_LABEL, call: () => body(t), onResult }, deadline);
}

function drain({ lifetime, scheduler }: TestAttempt): boolean | Promise<boolean> {
  return lifetime.perform({ label: PARKED_LABEL, call: () => scheduler.drain(false) });
}

/** The scope of the hook that failed was entered, so its later after hooks run too. */
function pushSkippedAfterHooks({ attempt, t, hooks }: Steps, next: number): void {
  const failed = hooks[next - 1];
  for (const hook of failed.scope.firstHooks.includes(failed) ? [] : hooks.slice(next)) {
    if (hook.kind === "after" && hook.scope === failed.scope) {
      attempt.lifetime.push(afterStep(hook, t));
    }
  }
}

type PlainHook = Exclude<Hook, { kind: "wrap" }>;

function afterStep({ call, site }: PlainHook, t: TestCase): Step {
  return { label: "an after hook", site, call: () => call(t) };
}

function setUpStep(
  { kind, call, site, label }: PlainHook,
  attempt: TestAttempt,
  t: TestCase,
): Step {
  const keep = (teardown: unknown): void => {
    if (kind === "before") return reviewHookResult(attempt, site, teardown);
    if (typeof teardown !== "function" || isGenerator(teardown)) {
      throw misuse(
        { name: "s.around", site },
        `needs its hook to return the teardown function, but it returned ${show(teardown, 100)}. ` +
          `For set-up alone, use s.before.`,
      );
    }
    attempt.lifetime.push({
      label: "the teardown of an around hook",
      site,
      call: () => teardown(),
    });
  };
  return {
    label: label ?? (kind === "before" ? "a before hook" : "an around hook"),
    site,
    call() {
      const result = call(t);
      return isThenable(result) ? Promise.resolve(result).then(keep) : keep(result);
    },
  };
}

/**
 * Runs a wrap hook, and answers whether it called `run`. Up to that call the hook counts as
 * set-up, and from the end of `run` as a cleanup, so it gets to roll back after a timeout.
 */
async function runWrap(
  steps: Steps,
  { call, site }: Extract<Hook, { kind: "wrap" }>,
  rest: number,
): Promise<boolean> {
  const { lifetime } = steps.attempt;
  const refusal = (problem: string): TypeError => misuse({ name: "s.wrap", site }, problem);
  const deadline = { ...steps.deadline };
  const known = lifetime.interruptions.length;
  let state: "waiting" | "given up" | "running" | "done" = "waiting";
  let enclosed: Promise<void> | undefined;
  let onRun: () => void;
  const runCalled = new Promise<void>((resolve) => onRun = resolve);

  const run = (): Promise<void> => {
    if (state === "given up" || deadline.missed) {
      throw new Ended("run() was called after its wrap hook had ended.");
    }
    if (state !== "waiting") {
      const error = refusal(`has a hook that called run() twice. To try again, use "retry".`);
      lifetime.fail(error);
      throw error;
    }
    state = "running";
    deadline.at = Infinity; // What run() does before its first await has deadlines of its own.
    onRun();
    return enclosed = runFrom(steps, rest).then(() => {
      state = "done";
      if (lifetime.interruptions.length > known) throw lifetime.interruptions[known];
    });
  };

  const callHook = async (): Promise<void> => {
    try {
      await call(steps.t, run);
    } catch (error) {
      if (state === "done" && lifetime.interruptions.includes(error, known)) return;
      throw error;
    }
    if (state === "waiting") throw refusal("has a hook that never called run(), so no test ran.");
    if (state === "running") {
      throw refusal("has a hook that ended before its test did. Await or return run().");
    }
  };

  const label = "a wrap hook";
  let whole: Promise<void>;
  const untilRun = (): Promise<void> => Promise.race([runCalled, whole = callHook()]);
  await lifetime.perform({ label, site, call: untilRun }, deadline);
  if (!enclosed) {
    state = "given up";
    return false;
  }
  await enclosed.catch(() => {}); // The lifetime has this error already.
  await lifetime.perform({ label, site, call: () => whole });
  return true;
}
