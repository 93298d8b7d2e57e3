/** The `t` that bodies, hooks and inits get. */

import { AssertionError } from "../../../assert/assertion_error.ts";
import { createExpect, createMust, createShould } from "../../../assert/faces.ts";
import type { Expect, Must, Should } from "../../../assert/mod.ts";
import type { Random } from "../../../fixtures/mod.ts";
import { captureSite } from "../../../internal/call_site.ts";
import { makeTempFolder, removeFolder } from "../../../internal/files.ts";
import { show } from "../../../internal/values/inspect.ts";
import { isThenable } from "../../../internal/values/kinds.ts";
import type { WaiterOptions } from "../../../waiter/mod.ts";
import type { TestCase } from "../../spec_types.ts";
import { HasReader } from "../../declare/reader.ts";
import { pathOf } from "../../declare/tree.ts";
import { DROPPED, Skipped, type TestAttempt } from "./attempt.ts";
import { defer, disposerOf, requireCallback } from "./cleanups.ts";
import { swapEnv } from "./env.ts";
import { eventually } from "./eventually.ts";
import { faultControls } from "./fault_controls.ts";
import { View } from "./view.ts";

export function newTestCase(attempt: TestAttempt): TestCase {
  return testCaseOf(new View(attempt, testCaseOf));
}

function testCaseOf(view: View): TestCase {
  return new TestCaseView(view);
}

class TestCaseView extends HasReader implements TestCase {
  readonly #view: View;
  #must: Must | undefined;
  #should: Should | undefined;
  #expect: Expect | undefined;

  constructor(view: View) {
    super(view);
    this.#view = view;
  }

  get name(): string {
    return this.#view.attempt.test.planned.test.name;
  }

  get path(): readonly string[] {
    return pathOf(this.#view.attempt.test.planned.test);
  }

  get must(): Must {
    return this.#must ??= createMust(this.#view.tracker("t."), this.#view.checks);
  }

  get should(): Should {
    const view = this.#view;
    return this.#should ??= createShould(
      (error) => view.fail(error),
      view.tracker("t."),
      view.checks,
    );
  }

  get expect(): Expect {
    return this.#expect ??= createExpect(this.#view.tracker("t."), this.#view.checks);
  }

  get random(): Random {
    return this.#view.attempt.random;
  }

  get signal(): AbortSignal {
    return (this.#view.inTry ?? this.#view.attempt).signal;
  }

  get host(): TestCase["host"] {
    return this.#view.attempt.test.hostContext as TestCase["host"];
  }

  defer<Args extends unknown[]>(cleanup: (...args: Args) => unknown, ...args: Args): void {
    const { attempt, inTry } = this.#view;
    if (inTry) inTry.defer(cleanup, ...args);
    else defer(attempt.lifetime, cleanup as () => unknown, args);
  }

  use<Resource extends Disposable | AsyncDisposable>(resource: Resource): Resource {
    this.defer(disposerOf(resource));
    return resource;
  }

  log(...values: unknown[]): void {
    this.#view.attempt.evidence.log(values);
  }

  onFail(hook: () => unknown): void {
    requireCallback("t.onFail()", hook, "");
    this.#running("t.onFail").onFail(hook);
  }

  fail(message: string): never {
    const error = new AssertionError(String(message));
    this.#view.fail(error);
    throw error;
  }

  skip(reason?: string): never {
    const skipped = new Skipped(reason === undefined ? reason : String(reason));
    this.#running("t.skip").skipped ??= skipped;
    throw skipped;
  }

  assume(condition: unknown): void {
    this.#running("t.assume");
    requireCondition("t.assume()", condition);
    if (!condition) this.skip(DROPPED);
  }

  yield(): Promise<void> {
    const site = captureSite(this.yield);
    return this.#running("t.yield").yield(site);
  }

  get faults(): TestCase["faults"] {
    return faultControls(this.#view.attempt);
  }

  sometimes(label: string, condition: unknown): void {
    const attempt = this.#running("t.sometimes");
    if (typeof label !== "string" || arguments.length < 2) {
      throw new TypeError(
        `t.sometimes() takes a label and then a condition, but got ${show([...arguments], 60)}.`,
      );
    }
    requireCondition("t.sometimes()", condition);
    const labels = attempt.sometimes ??= new Map();
    labels.set(label, labels.get(label) || Boolean(condition));
  }

  hasTag(tag: string): boolean {
    return this.#view.attempt.test.planned.options.tags.includes(tag.toLowerCase());
  }

  setEnv(name: string, value: string | undefined): void {
    if (this.#running("t.setEnv").test.planned.options.limits.length > 0) {
      throw new TypeError(
        `t.setEnv() cannot be used in a parallel test, because all tests share one environment. ` +
          `Call s.sequential() in this test's scope.`,
      );
    }
    this.defer(swapEnv, name, swapEnv(name, value));
  }

  tempDir(): string {
    this.#running("t.tempDir");
    const path = makeTempFolder();
    this.defer(removeFolder, path);
    return path;
  }

  eventually<T>(block: (t: TestCase) => T | Promise<T>, options: WaiterOptions = {}): Promise<T> {
    this.#running("t.eventually");
    return eventually(this.#view, block, options);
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

  #running(call: string): TestAttempt {
    this.#view.attempt.requireRunning(`${call}() was called`);
    return this.#view.attempt;
  }
}

function requireCondition(call: string, condition: unknown): void {
  if (typeof condition !== "function" && !isThenable(condition)) return;
  throw new TypeError(
    `${call} needs the condition itself, but got ${show(condition, 60)}, which would ` +
      `always count as true. Call or await it first.`,
  );
}
