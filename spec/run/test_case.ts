/** The `t` that bodies, hooks and inits get: a view of an attempt. */

import { createExpect, createMust, createShould } from "../../assert/faces.ts";
import { AssertionError, type Expect, type Must, type Should } from "../../assert/mod.ts";
import type { Random } from "../../fixtures/mod.ts";
import { show } from "../../internal/inspect.ts";
import { isObject } from "../../internal/kinds.ts";
import type { Track } from "../../internal/track.ts";
import type { WaiterOptions } from "../../waiter/mod.ts";
import { retry, type Try } from "../../waiter/retry.ts";
import type { HostContext, TestCase } from "../api.ts";
import { type Handle, pathOf } from "../declare/tree.ts";
import type { Attempt } from "./attempt.ts";
import { swapEnv } from "./env.ts";
import { disposerOf, Skipped } from "./lifetime.ts";
import { describeHandle, type Slot } from "./values.ts";

const EVENTUALLY_TIMEOUT = 3_000;

/** What stands behind a `t`. */
export interface View {
  attempt: Attempt;
  /** The variable whose init was given this `t`. */
  frame: Slot | undefined;
  /** The try of `t.eventually` whose block was given this `t`. */
  inTry: Try | undefined;
}

let viewOf: (t: unknown) => View | undefined;

export function newTestCase(attempt: Attempt, frame: Slot | undefined): TestCase {
  return new TestCaseView({ attempt, frame, inTry: undefined });
}

/** The view behind the `t` given to a method of a variable. */
export function readerOf(t: TestCase, method: string, handle: Handle): View {
  const view = viewOf(t);
  if (!view) {
    throw new TypeError(
      `${describeHandle(handle)} needs the running test in ${method}(t), but got ${show(t, 60)}. ` +
        `Values exist only for a test: use it in a body, a before or after hook, or another ` +
        `variable. What beforeAll and afterAll need belongs in s.shared.`,
    );
  }
  if (view.attempt.lifetime.ended) {
    view.attempt.requireRunning(`${describeHandle(handle)} was used`);
  }
  return view;
}

/** The view behind a `t`, for the modules that build on the engine. */
export function requireView(t: TestCase): View {
  const view = viewOf(t);
  if (view) return view;
  throw new TypeError(`This needs the running test "t" as its argument, but got ${show(t, 60)}.`);
}

/** Registers async calls with the try, or else with the test. */
export function trackerOf({ attempt, inTry }: View, prefix: string): Track {
  return inTry?.track ?? ((name, promise) => attempt.calls.track(prefix + name, promise));
}

class TestCaseView implements TestCase {
  readonly #view: View;
  #must: Must | undefined;
  #should: Should | undefined;
  #expect: Expect | undefined;

  static {
    viewOf = (t) => typeof t === "object" && t !== null && #view in t ? t.#view : undefined;
  }

  constructor(view: View) {
    this.#view = view;
  }

  get name(): string {
    return this.#view.attempt.test.name;
  }

  get path(): readonly string[] {
    return pathOf(this.#view.attempt.test);
  }

  get must(): Must {
    return this.#must ??= this.#view.inTry?.must ?? createMust(trackerOf(this.#view, "t."));
  }

  get should(): Should {
    const { attempt, inTry } = this.#view;
    return this.#should ??= inTry?.should ??
      createShould((error) => attempt.lifetime.fail(error), trackerOf(this.#view, "t."));
  }

  get expect(): Expect {
    return this.#expect ??= createExpect(trackerOf(this.#view, "t."));
  }

  get random(): Random {
    return this.#view.attempt.random;
  }

  get signal(): AbortSignal {
    return (this.#view.inTry ?? this.#view.attempt).signal;
  }

  get host(): HostContext {
    return this.#view.attempt.surroundings.hostContext as HostContext;
  }

  defer<Args extends unknown[]>(cleanup: (...args: Args) => unknown, ...args: Args): void {
    const { attempt, inTry } = this.#view;
    if (inTry) inTry.defer(cleanup, ...args);
    else attempt.lifetime.defer(cleanup as () => unknown, args);
  }

  use<Resource extends Disposable | AsyncDisposable>(resource: Resource): Resource {
    this.defer(disposerOf(resource));
    return resource;
  }

  log(...values: unknown[]): void {
    this.#view.attempt.evidence.log(values);
  }

  onFail(hook: () => unknown): void {
    if (typeof hook !== "function") {
      throw new TypeError(`t.onFail() needs a function, but got ${show(hook, 100)}.`);
    }
    this.#running("t.onFail").onFail(hook);
  }

  fail(message: string): never {
    const error = new AssertionError(String(message));
    if (!this.#view.inTry) this.#view.attempt.lifetime.fail(error);
    throw error;
  }

  skip(reason?: string): never {
    const skipped = new Skipped(reason === undefined ? reason : String(reason));
    this.#running("t.skip").skip(skipped);
    throw skipped;
  }

  hasTag(tag: string): boolean {
    return this.#view.attempt.surroundings.planned.rules.tags.includes(tag.toLowerCase());
  }

  setEnv(name: string, value: string | undefined): void {
    if (this.#running("t.setEnv").surroundings.planned.rules.caps.length > 0) {
      throw new TypeError(
        `t.setEnv() cannot be used in a parallel test, because all tests share one environment. ` +
          `Call s.sequential() in this test's scope.`,
      );
    }
    this.defer(swapEnv, name, swapEnv(name, value));
  }

  eventually<T>(block: (t: TestCase) => T | Promise<T>, options: WaiterOptions = {}): Promise<T> {
    const view = this.#view;
    const attempt = this.#running("t.eventually");
    if (typeof block !== "function" || !isObject(options) || "signal" in options) {
      throw new TypeError(
        `t.eventually() takes a function and then { waitDuration, waitTimeout }, ` +
          `but got ${show(block, 60)} and ${show(options, 60)}.`,
      );
    }
    let skip: Skipped | undefined;
    // To the Waiter a skip would be one more failed try, so it leaves as a pass and is rethrown.
    const tryOnce = async (inTry: Try): Promise<T> => {
      try {
        return await block(new TestCaseView({ ...view, inTry }));
      } catch (error) {
        if (!(error instanceof Skipped)) throw error;
        skip = error;
        return undefined as T;
      }
    };
    const wait = async (): Promise<T> => {
      const value = await retry("t.eventually", tryOnce, {
        ...options,
        waitTimeout: options.waitTimeout ?? EVENTUALLY_TIMEOUT,
        signal: (view.inTry ?? attempt.calls).signal,
      });
      if (skip) throw skip;
      return value;
    };
    return trackerOf(view, "")("t.eventually", wait());
  }

  snapshot(value: unknown): Promise<void> {
    if (this.#view.inTry) {
      throw new TypeError(
        "t.snapshot() cannot be used inside t.eventually, where each try would store another. " +
          "Return the value from the block, and take its snapshot afterwards.",
      );
    }
    return this.#running("t.snapshot").snapshot(value);
  }

  #running(call: string): Attempt {
    this.#view.attempt.requireRunning(`${call}() was called`);
    return this.#view.attempt;
  }
}
