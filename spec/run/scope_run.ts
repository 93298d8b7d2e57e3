/** A scope while its tests run: its beforeAll and afterAll hooks, and its shared values. */

import { processWide, runIn, type TestContext } from "../../core/context.ts";
import { InterceptorGroup } from "../../core/intercept.ts";
import { Ended, type Failure, Lifetime } from "../../core/lifetime.ts";
import type { Group } from "../spec_types.ts";
import { describeHandle, HasReader } from "../declare/reader.ts";
import type { Scope, VariableHandle } from "../declare/tree.ts";
import type { PlannedScope } from "../plan/planned.ts";
import { defer, disposerOf } from "./attempt/cleanups.ts";
import type { RunServices } from "./test_file.ts";
import { deadlineIn, overdue } from "./timeouts.ts";
import { type Slot, Values } from "./attempt/values.ts";

/** Whether anything of the scope outlives a single test. */
export function hasState({ beforeAll, afterAll, hasShared }: Scope): boolean {
  return hasShared || beforeAll.length > 0 || afterAll.length > 0;
}

/** Whether the scope or one above it has state. */
export function isBelowState(scope: Scope | undefined): boolean {
  return scope !== undefined && (hasState(scope) || isBelowState(scope.parent));
}

/** The run of the scope that declared a shared value, seen from `reader`. */
export function ownerOf(
  reader: ScopeRun | undefined,
  scope: Scope,
  handle: VariableHandle,
): ScopeRun {
  for (let run = reader; run; run = run.parent) if (run.planned.scope === scope) return run;
  throw new ReferenceError(
    `${describeHandle(handle)} is shared within ${JSON.stringify(scope.fullName)}, and was ` +
      `read outside it. Declare it in a scope that holds all of its readers.`,
  );
}

/** Its code belongs to no test, whichever test sets it off. */
export class ScopeRun {
  readonly planned: PlannedScope;
  /** The nearest enclosing scope that has state. */
  readonly parent: ScopeRun | undefined;
  readonly values: Values;
  readonly #run: RunServices;
  readonly #lifetime: Lifetime;
  readonly #context: TestContext;
  #entered: Promise<Failure[]> | undefined;
  #didStart = false;

  constructor(planned: PlannedScope, parent: ScopeRun | undefined, run: RunServices) {
    const { file, listener } = this.#run = run;
    const { timeout } = planned.options;
    this.planned = planned;
    this.parent = parent;
    this.#context = { isRunning: false, scope: planned.scope };
    processWide.openScopes.add(planned.scope);
    this.values = new Values(file.secrets);
    this.#lifetime = new Lifetime({
      deadline: () => deadlineIn(timeout),
      overdue: (step) => overdue(step, timeout, file.interruptedBy),
      late: (error, isAbandoned) => listener.late(error, isAbandoned),
    });
    file.scopes.add(this.#lifetime);
    file.onWait?.();
  }

  /** Runs the beforeAll hooks here and above, once. Resolves to what keeps the tests from running. */
  enter(): Promise<Failure[]> {
    return this.#entered ??= runIn(this.#context, () => this.#start());
  }

  /** Runs the afterAll hooks, while shared values still work, and then the cleanups. */
  leave(): Promise<Failure[]> {
    return runIn(this.#context, () => this.#end());
  }

  share(handle: VariableHandle, init: (g: Group) => unknown, reader: Slot | undefined): unknown {
    if (this.#lifetime.ended) {
      throw new Ended(`${describeHandle(handle)} was read after its scope had ended.`);
    }
    const { values } = this;
    const built = values.find(handle);
    if (built) return values.read(built, reader);
    return runIn(
      this.#context,
      () => values.build(handle, undefined, reader, init, (at) => this.#group(at)),
    );
  }

  /** Lets a retry build again the shared values, here and above, whose init failed. */
  forgetFailedValues(): void {
    this.values.forgetFailed();
    this.parent?.forgetFailedValues();
  }

  async #start(): Promise<Failure[]> {
    const outer = await this.parent?.enter();
    if (outer?.length) return outer;
    this.#didStart = true;
    InterceptorGroup.removeUnused();
    for (const { call, site } of this.planned.scope.beforeAll) {
      const step = { label: "a beforeAll hook", site, call: () => call(this.#group(undefined)) };
      if (!await this.#lifetime.perform(step, deadlineIn(this.planned.options.timeout, 0))) break;
    }
    return this.#lifetime.takeFailures();
  }

  async #end(): Promise<Failure[]> {
    const [lifetime, { values }, { file, listener }] = [this.#lifetime, this, this.#run];
    await this.#entered;
    InterceptorGroup.removeUnused();
    await file.inits.beforeTeardown(values);
    values.noteSecrets();
    for (const { call, site } of this.#didStart ? this.planned.scope.afterAll : []) {
      lifetime.push({ label: "an afterAll hook", site, call: () => call(this.#group(undefined)) });
    }
    await lifetime.unwind(0);
    await file.inits.afterTeardown(values, this.planned.options.timeout, listener);
    await lifetime.unwind(0);
    lifetime.ended = true;
    file.scopes.delete(lifetime);
    processWide.openScopes.delete(this.planned.scope);
    return lifetime.failures;
  }

  /** `frame` is the shared value whose init gets this `g`. */
  #group(frame: Slot | undefined): Group {
    const reader = new HasReader({
      shared: (scope, handle, init) => ownerOf(this, scope, handle).share(handle, init, frame),
    });
    const group: Group = {
      defer: (cleanup, ...args) => defer(this.#lifetime, cleanup as () => unknown, args),
      use(resource) {
        group.defer(disposerOf(resource));
        return resource;
      },
    };
    return Object.assign(reader, group);
  }
}
