/**
 * Opens a scope for its first test and closes it after its last. A runner's own filter may leave
 * out any test without telling us, so a scope also closes once the run has moved past it.
 */

import type { PlannedScope, PlannedTest } from "../plan/planned.ts";
import { hasState, ScopeRun } from "./scope_run.ts";
import type { RunServices } from "./test_file.ts";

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
  readonly #run: RunServices;
  /** The turn of the test that started last. */
  #turn = -1;
  /** The open scopes, by their last turn. */
  readonly #ending = new Map<number, Set<OpenScope>>();
  /** Those that the run has moved past, but that were still in use. */
  readonly #passed = new Set<OpenScope>();
  /** The outermost parallel scope that the run is in. A runner may offer its tests in any order. */
  #parallel: PlannedScope | undefined;
  /** The turns of its tests that have not started. */
  #awaited = new Set<number>();

  constructor(run: RunServices) {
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
  moveTo(test: PlannedTest): Promise<unknown> | undefined {
    const parallel = outermostParallel(test.parent);
    if (parallel !== this.#parallel) this.#awaited = new Set(parallel && turnsOf(parallel));
    this.#parallel = parallel;
    const from = this.#turn;
    if (test.turn > from || !this.#awaited.has(test.turn)) this.#turn = test.turn;
    const closing = this.#open.size > 0 ? this.#closePassed(from, this.#turn) : undefined;
    this.#awaited.delete(test.turn);
    return closing;
  }

  /** The teardown that is under way of a scope around the test, which must end before it reopens. */
  closingAround(test: PlannedTest): Promise<void> | undefined {
    if (this.#open.size === 0) return undefined;
    for (let scope: PlannedScope | undefined = test.parent; scope; scope = scope.parent) {
      const closing = this.#open.get(scope)?.closing;
      if (closing) return closing;
    }
  }

  #closePassed(from: number, turn: number): Promise<unknown> | undefined {
    // Only a runner's own shuffle or retry goes back. Otherwise thousands of scopes may be open.
    if (turn < from) { for (const open of this.#open.values()) this.#passed.add(open); }
    for (let past = from; past < turn; past++) {
      for (const open of this.#ending.get(past) ?? []) this.#passed.add(open);
    }
    for (const open of this.#passed) {
      const { firstTurn, lastTurn } = open.run.planned;
      if (firstTurn <= turn && turn <= lastTurn) this.#passed.delete(open);
    }
    return this.#close([...this.#passed].filter(({ run }) => !this.#awaits(run.planned)));
  }

  /** Closes the scopes around a test that has ended, if it was their last. */
  closeFinished(test: PlannedTest): Promise<unknown> | undefined {
    if (this.#open.size === 0) return undefined;
    const done = [];
    for (let scope: PlannedScope | undefined = test.parent; scope; scope = scope.parent) {
      const open = this.#turn >= scope.lastTurn && this.#open.get(scope);
      if (open && open.users === 0 && !this.#awaits(scope)) done.push(open);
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

  #awaits(scope: PlannedScope): boolean {
    if (this.#awaited.size === 0) return false;
    for (const turn of turnsOf(scope)) if (this.#awaited.has(turn)) return true;
    return false;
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

function outermostParallel(scope: PlannedScope | undefined): PlannedScope | undefined {
  if (!scope) return undefined;
  return outermostParallel(scope.parent) ?? (scope.options.limits.length > 0 ? scope : undefined);
}

function* turnsOf({ firstTurn, lastTurn }: PlannedScope): Iterable<number> {
  for (let turn = firstTurn; turn <= lastTurn; turn++) yield turn;
}
