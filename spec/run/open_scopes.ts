/**
 * Opens a scope for its first test and closes it after its last. A runner's own filter may leave
 * out any test without telling us, so a scope also closes once the run has moved past it.
 */

import { isWithin } from "../declare/tree.ts";
import type { PlannedScope, PlannedTest } from "../plan/plan.ts";
import type { Failure, Owner } from "./lifetime.ts";
import { hasState, ScopeRun } from "./scope_run.ts";

interface OpenScope {
  run: ScopeRun;
  /** Tests that are running in it, and holds by the host. */
  users: number;
  closing?: Promise<void>;
}

export class OpenScopes {
  readonly #open = new Map<PlannedScope, OpenScope>();
  readonly #onFailures: (scope: PlannedScope, failures: Failure[]) => void;
  readonly #late: Owner["late"];
  /** The turn of the test that started last. */
  #turn = -1;

  constructor(
    onFailures: (scope: PlannedScope, failures: Failure[]) => void,
    late: Owner["late"],
  ) {
    this.#onFailures = onFailures;
    this.#late = late;
  }

  /** Keeps the scope and those above it open, and returns the innermost one that has state. */
  hold(planned: PlannedScope | undefined): ScopeRun | undefined {
    if (!planned) return undefined;
    const parent = this.hold(planned.parent);
    if (!hasState(planned.scope)) return parent;
    let open = this.#open.get(planned);
    if (!open) {
      open = { run: new ScopeRun(planned, parent, this.#late), users: 0 };
      this.#open.set(planned, open);
    }
    open.users++;
    return open.run;
  }

  release(innermost: ScopeRun | undefined): void {
    for (let run = innermost; run; run = run.parent) this.#open.get(run.planned)!.users--;
  }

  /** Notes that the test starts, and closes the scopes that were left on the way to it. */
  moveTo({ turn }: PlannedTest): Promise<unknown> | undefined {
    this.#turn = turn;
    return this.#close(({ firstTurn, lastTurn }) => turn < firstTurn || turn > lastTurn);
  }

  /** Closes the scopes around a test that has ended, if it was their last. */
  closeFinished({ test }: PlannedTest): Promise<unknown> | undefined {
    return this.#close(({ scope, lastTurn }) =>
      this.#turn >= lastTurn && isWithin(test.parent, scope)
    );
  }

  closeWithin({ scope: outer }: PlannedScope): Promise<unknown> | undefined {
    return this.#close(({ scope }) => isWithin(scope, outer));
  }

  #close(isDone: (scope: PlannedScope) => boolean): Promise<unknown> | undefined {
    if (this.#open.size === 0) return undefined;
    const done = [...this.#open.values()].filter(({ run, users }) => !users && isDone(run.planned));
    return done.length > 0 ? Promise.all(done.map((open) => this.#leave(open))) : undefined;
  }

  #leave(open: OpenScope): Promise<void> {
    return open.closing ??= (async () => {
      const { run } = open;
      for (const inner of this.#open.values()) {
        if (inner.run.parent === run) await this.#leave(inner);
      }
      const failures = await run.leave();
      this.#open.delete(run.planned);
      if (failures.length > 0) this.#onFailures(run.planned, failures);
    })();
  }
}
