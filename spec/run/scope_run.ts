/** A scope while its tests run: its beforeAll and afterAll hooks, and its shared values. */

import type { Group } from "../api.ts";
import type { Handle, Scope } from "../declare/tree.ts";
import type { PlannedScope } from "../plan/plan.ts";
import { disposerOf, Ended, type Failure, Lifetime, type Owner } from "./lifetime.ts";
import { describeHandle, type Slot, Values } from "./values.ts";

/** What stands behind a `g`. */
interface GroupView {
  scopeRun: ScopeRun;
  /** The shared value whose init was given this `g`. */
  frame: Slot | undefined;
}

const groups = new WeakMap<object, GroupView>();

export function groupReaderOf(g: object): GroupView | undefined {
  return groups.get(g);
}

/** Whether anything of the scope outlives a single test. */
export function hasState({ beforeAll, afterAll, hasShared }: Scope): boolean {
  return hasShared || beforeAll.length > 0 || afterAll.length > 0;
}

/** Whether the scope or one above it has state. */
export function isBelowState(scope: Scope | undefined): boolean {
  return scope !== undefined && (hasState(scope) || isBelowState(scope.parent));
}

export class ScopeRun {
  readonly planned: PlannedScope;
  /** The nearest enclosing scope that has state. */
  readonly parent: ScopeRun | undefined;
  readonly values: Values = new Values();
  readonly #lifetime: Lifetime;
  #entered: Promise<Failure[]> | undefined;
  #didStart = false;

  constructor(planned: PlannedScope, parent: ScopeRun | undefined, late: Owner["late"]) {
    this.planned = planned;
    this.parent = parent;
    this.#lifetime = new Lifetime(planned.rules.timeout, { late });
  }

  get scope(): Scope {
    return this.planned.scope;
  }

  /** Runs the beforeAll hooks here and above, once. Resolves to what keeps the tests from running. */
  enter(): Promise<Failure[]> {
    return this.#entered ??= this.#start();
  }

  /** Runs the afterAll hooks, while shared values still work, and then the cleanups. */
  async leave(): Promise<Failure[]> {
    const lifetime = this.#lifetime;
    await this.#entered;
    if (this.#didStart) {
      for (const { call, site } of this.scope.afterAll) {
        lifetime.push({
          label: "an afterAll hook",
          site,
          call: () => call(this.#group(undefined)),
        });
      }
    }
    await lifetime.unwind(0);
    lifetime.ended = true;
    return lifetime.failures;
  }

  share(handle: Handle, init: (g: Group) => unknown, reader: Slot | undefined): unknown {
    if (this.#lifetime.ended) {
      throw new Ended(`${describeHandle(handle)} was read after its scope had ended.`);
    }
    const built = this.values.find(handle);
    return built
      ? this.values.read(built, reader)
      : this.values.build(handle, undefined, reader, (slot) => init(this.#group(slot)));
  }

  async #start(): Promise<Failure[]> {
    const outer = await this.parent?.enter();
    if (outer?.length) return outer;
    this.#didStart = true;
    const lifetime = this.#lifetime;
    for (const { call, site } of this.scope.beforeAll) {
      const step = { label: "a beforeAll hook", site, call: () => call(this.#group(undefined)) };
      if (!await lifetime.perform(step, lifetime.newDeadline())) break;
    }
    return lifetime.failures.splice(0);
  }

  #group(frame: Slot | undefined): Group {
    const group: Group = {
      defer: (cleanup, ...args) => this.#lifetime.defer(cleanup as () => unknown, args),
      use(resource) {
        group.defer(disposerOf(resource));
        return resource;
      },
    };
    groups.set(group, { scopeRun: this, frame });
    return group;
  }
}
