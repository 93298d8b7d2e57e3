/**
 * Opens a scope for its first test and closes it after its last. A runner's own filter may leave
 * out any test without telling us, so a scope also closes once the run has moved past it.
 */

import type { PlannedScope, PlannedTest } from "../plan/planned.ts";
import { hasState, ScopeRun } from "./scope_run.ts";
import type { Run } from "./test_file.ts";

interface OpenScope {
  run: ScopeRun;
  /** Tests that are running in it, and holds by the host. */
  users: number;
  inner: Set<OpenScope>;
  closing?: Promise<void>;
}

export class OpenScopes {
  /** Whether any scope was opened. */
  wasUsed = false;
  readonly #open = new Map<PlannedScope, OpenScope>();
  readonly #run: Run;
  /** The turn of the test that started last. */
  #turn = -1;
  /** The open scopes, by their last turn. */
  readonly #ending = new Map<number, Set<OpenScope>>();
  /** Those that the run has moved past, but that were still in use. */
  readonly #passed = new Set<OpenScope>();

  constructor(run: Run) {
    this.#run = run;
  }

  /** Keeps the scope and those above it open, and returns the innermost one that has state. */
  hold(planned: PlannedScope | undefined): ScopeRun | undefined {
    if (!planned) return undefined;
    const parent = this.hold(planned.parent);
    if (!hasState(planned.scope)) return parent;
    let open = this.#open.get(planned);
    if (!open) {
      this.wasUsed = true;
      open = { run: new ScopeRun(planned, parent, this.#run), users: 0, inner: new Set() };
      this.#open.set(planned, open);
      const { lastTurn } = planned;
      this.#ending.set(lastTurn, (this.#ending.get(lastTurn) ?? new Set()).add(open));
      if (parent) this.#open.get(parent.planned)!.inner.add(open);
    }
    open.users++;
    return open.run;
  }

  release(innermost: ScopeRun | undefined): void {
    for (let run = innermost; run; run = run.parent) {
      const open = this.#open.get(run.planned);
      if (open) open.users--;
    }
  }

  /** Notes that the test starts, and closes the scopes that were left on the way to it. */
  moveTo({ turn }: PlannedTest): Promise<unknown> | undefined {
    const from = this.#turn;
    this.#turn = turn;
    if (this.#open.size === 0) return undefined;
    // Only a runner's own shuffle or retry goes back. Otherwise thousands of scopes may be open.
    if (turn < from) { for (const open of this.#open.values()) this.#passed.add(open); }
    for (let past = from; past < turn; past++) {
      for (const open of this.#ending.get(past) ?? []) this.#passed.add(open);
    }
    for (const open of this.#passed) {
      const { firstTurn, lastTurn } = open.run.planned;
      if (firstTurn <= turn && turn <= lastTurn) this.#passed.delete(open);
    }
    return this.#close([...this.#passed]);
  }

  /** Closes the scopes around a test that has ended, if it was their last. */
  closeFinished(test: PlannedTest): Promise<unknown> | undefined {
    if (this.#open.size === 0) return undefined;
    const done = [];
    for (let scope: PlannedScope | undefined = test.parent; scope; scope = scope.parent) {
      if (this.#turn >= scope.lastTurn) done.push(this.#open.get(scope));
    }
    return this.#close(done);
  }

  /** Closes the scope and those below it. */
  closeWithin(outer: PlannedScope): Promise<unknown> | undefined {
    if (this.#open.size === 0) return undefined;
    const within = (scope: PlannedScope): (OpenScope | undefined)[] => [
      this.#open.get(scope),
      ...scope.children.flatMap((child) => child.kind === "scope" ? within(child) : []),
    ];
    return this.#close(within(outer));
  }

  closeAll(): Promise<unknown> {
    return Promise.all([...this.#open.values()].map((open) => this.#leave(open)));
  }

  #close(scopes: (OpenScope | undefined)[]): Promise<unknown> | undefined {
    const done = scopes.filter((open) => open?.users === 0);
    return done.length > 0 ? Promise.all(done.map((open) => this.#leave(open!))) : undefined;
  }

  #leave(open: OpenScope): Promise<void> {
    return open.closing ??= (async () => {
      const { planned, parent } = open.run;
      for (const inner of open.inner) await this.#leave(inner);
      const failures = await open.run.leave();
      this.#open.delete(planned);
      this.#ending.get(planned.lastTurn)!.delete(open);
      this.#passed.delete(open);
      if (parent) this.#open.get(parent.planned)?.inner.delete(open);
      if (failures.length > 0) this.#run.listener.teardownFailed(planned, failures);
    })();
  }
}
