/** What happened in one attempt, in order, for its failure report. Text is made only on failure. */

import { type AsyncVariable, asyncVariable } from "../internal/async_context.ts";
import { HeadAndTail } from "../internal/head_and_tail.ts";
import { existingSchedulerOf } from "./scheduler.ts";
import type { TestContext } from "./context.ts";
import type { Task } from "./task.ts";

export interface TimelineEvent {
  /** One short line. */
  describe(): string;
  /** The lines below it. `fromEnd` counts the later events that have such lines. */
  details?(fromEnd: number): string[];
}

/**
 * A long timeline keeps only its first and last events. It does so for each of these on its own, so
 * that routine events never push out the others.
 */
export type Importance = keyof typeof KEPT;

export interface TimelineEntry {
  readonly event: TimelineEvent;
  /** Its place among all events, from 1. */
  readonly number: number;
  /** In virtual milliseconds, if there is a clock. */
  readonly at: number | undefined;
  readonly task: Task | undefined;
  /** The step of `simulate` that it belongs to. */
  readonly step: number | undefined;
}

/** How many events are kept at either end. `written` is a `t.log` line or a step of `simulate`. */
const KEPT = { routine: 15, written: 100, order: 15, fault: 100 };

/** How many events on either side of a fault or a switch of order are kept with it. */
const NEARBY = 3;

let currentStep: AsyncVariable<number> | undefined;

/** Calls `run` so that its events, and those of all async work that it starts, belong to a step. */
export function inStep<T>(step: number, run: () => T): T {
  return (currentStep ??= asyncVariable()).run(step, run);
}

export class Timeline {
  /** How many events there have been. */
  count = 0;
  /** Events that tell of the state at the end, such as the timers that are still pending. */
  readonly closing: TimelineEvent[] = [];
  readonly #context: TestContext;
  readonly #lists: Partial<Record<Importance, HeadAndTail<TimelineEntry>>> = {};
  readonly #latest: TimelineEntry[] = [];
  #highlight: { importance: Importance; until: number } | undefined;

  constructor(context: TestContext) {
    this.#context = context;
  }

  add(event: TimelineEvent, importance: Importance = "routine", task?: Task): void {
    const scheduler = existingSchedulerOf(this.#context);
    const entry = {
      event,
      number: ++this.count,
      at: scheduler?.time?.elapsed,
      task: task ?? scheduler?.runningTask,
      step: currentStep?.getStore(),
    };
    this.#keep(entry, importance);
    this.#latest[this.count % (NEARBY + 1)] = entry;
    if (this.#highlight && this.count <= this.#highlight.until) {
      this.#keep(entry, this.#highlight.importance);
    }
  }

  /** Gives the latest event this importance too, and also the events just before and after it. */
  highlight(importance: Importance): void {
    this.#latest.forEach((entry) => this.#keep(entry, importance));
    this.#highlight = { importance, until: this.count + NEARBY };
  }

  #keep(entry: TimelineEntry, importance: Importance): void {
    (this.#lists[importance] ??= new HeadAndTail(KEPT[importance])).add(entry);
  }

  /** The entries that were kept, in order. */
  entries(): TimelineEntry[] {
    const kept = Object.values(this.#lists).flatMap((list) => list.list(() => undefined));
    return [...new Set(kept)].filter((entry) => entry !== undefined).sort((a, b) =>
      a.number - b.number
    );
  }
}
