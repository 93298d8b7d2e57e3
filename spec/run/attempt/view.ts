/** What stands behind a `t`: an attempt, as one body, hook, init or try of a wait sees it. */

import { currentScheduler } from "../../../core/scheduler.ts";
import { type CallSite, withSite } from "../../../internal/call_site.ts";
import type { CheckLog } from "../../../core/check_log.ts";
import type { Track } from "../../../core/pending_calls.ts";
import type { Try } from "../../../waiter/attempt.ts";
import type { Group, TestCase } from "../../spec_types.ts";
import { describeHandle, type Reader } from "../../declare/reader.ts";
import {
  type Definition,
  findDefinition,
  type Scope,
  type VariableHandle,
} from "../../declare/tree.ts";
import type { TestAttempt } from "./attempt.ts";
import { ownerOf } from "../scope_run.ts";
import type { Slot } from "./values.ts";

export class View implements Reader {
  readonly attempt: TestAttempt;
  /** The try of `t.eventually` whose block was given this `t`. */
  readonly inTry: Try | undefined;
  readonly checks: CheckLog;
  /** The variable whose init was given this `t`. */
  readonly #frame: Slot | undefined;
  readonly #face: (view: View) => TestCase;

  constructor(
    attempt: TestAttempt,
    face: (view: View) => TestCase,
    frame?: Slot,
    inTry?: Try,
    checks: CheckLog = attempt.checks,
  ) {
    this.attempt = attempt;
    this.inTry = inTry;
    this.checks = checks;
    this.#frame = frame;
    this.#face = face;
  }

  /** Aborts when the calls that are now pending are given up. */
  get callSignal(): AbortSignal {
    return (this.inTry ?? this.attempt.lifetime.calls).signal;
  }

  /** Registers async calls with the try, or else with the test. */
  tracker(prefix: string): Track {
    const { inTry, attempt: { lifetime } } = this;
    return inTry?.track ?? ((name, promise) => lifetime.calls.track(prefix + name, promise));
  }

  /** Fails the try, or else the test. */
  fail(error: unknown): void {
    (this.inTry ?? this.attempt.lifetime).fail(error);
  }

  /** The `t` for one try of a wait. */
  forTry(inTry: Try, checks: CheckLog): TestCase {
    return this.#face(new View(this.attempt, this.#face, this.#frame, inTry, checks));
  }

  get(handle: VariableHandle, fallback: Definition | undefined): unknown {
    const { parent } = this.#running(handle).test.planned.test;
    const built = this.attempt.values.find(handle);
    if (built) return this.attempt.values.read(built, this.#frame);
    const definition = findDefinition(parent, handle) ?? fallback;
    if (definition) return this.#build(handle, definition);
    throw new ReferenceError(
      `${describeHandle(handle)} has no definition in ${JSON.stringify(parent.fullName)}. ` +
        `Define it there or above, with let(s, init) or letValue(s, value).`,
    );
  }

  set(handle: VariableHandle, value: unknown, site: CallSite): void {
    this.#running(handle).values.set(handle, value, site);
  }

  super(handle: VariableHandle): unknown {
    const { values } = this.#running(handle);
    // Each init has a `t` of its own, so this finds the right override after an await too.
    let override = this.#frame;
    while (override && override.handle !== handle) override = override.reader;
    const replaced = override?.definition?.replaces;
    if (!replaced) {
      throw new ReferenceError(
        override
          ? `${withSite("The definition", override.site)} of ${describeHandle(handle)} replaces ` +
            `no other, so it has no super. Define the variable in an outer scope first.`
          : `super() of ${describeHandle(handle)} works only inside an override, with the "t" ` +
            `that the override was given. Elsewhere use get(t).`,
      );
    }
    const built = values.find(replaced);
    return built ? values.read(built, this.#frame) : this.#build(replaced, replaced);
  }

  shared(scope: Scope, handle: VariableHandle, init: (g: Group) => unknown): unknown {
    const { values, test } = this.#running(handle);
    const owner = ownerOf(test.scopeRun, scope, handle);
    try {
      return owner.share(handle, init, undefined);
    } finally {
      const slot = owner.values.find(handle);
      values.remember(slot);
      // Its init belongs to no test, so the scheduler cannot see the real I/O in it.
      const work = slot?.state === "pending" &&
        currentScheduler()?.start("external", "a shared value");
      if (work) slot.settled!.then(work.end);
    }
  }

  /** Builds a variable. Its init gets a `t` that knows which definition it is running. */
  #build(key: VariableHandle | Definition, definition: Definition): unknown {
    const [{ attempt }, face] = [this, this.#face];
    const argument = (slot: Slot): TestCase => face(new View(attempt, face, slot));
    return attempt.values.build(key, definition, this.#frame, definition.init, argument);
  }

  #running(handle: VariableHandle): TestAttempt {
    const { attempt } = this;
    if (attempt.lifetime.ended) attempt.requireRunning(`${describeHandle(handle)} was used`);
    return attempt;
  }
}
