/** Gathers what an attempt leaves for its report besides errors. */

import type { TestContext } from "../../../core/context.ts";
import type { Scheduler } from "../../../core/scheduler.ts";
import { Timeline } from "../../../core/timeline.ts";
import { placeOf, withSite } from "../../../internal/call_site.ts";
import { HeadAndTail } from "../../../internal/head_and_tail.ts";
import { show } from "../../../internal/values/inspect.ts";
import { shorten } from "../../../internal/printable.ts";
import { HIDDEN, isCredential } from "../../../core/secrets/secrets.ts";
import type { Slot, Values } from "./values.ts";
import type { Evidence } from "../verdict.ts";

const LONGEST_VALUE = 1_000;
const LONGEST_LINE = 20_000;
const LINES_AT_EACH_END = 100;

export function showValue(value: unknown, limit: number = LONGEST_VALUE, brief = false): string {
  return show(value, limit, { redact: isCredential, brief });
}

export class EvidenceLog {
  readonly timeline: Timeline;
  readonly credentials: Set<string> = new Set();
  scheduler: Scheduler | undefined;
  draws: Evidence["draws"] & { asDrawn(slot: Slot): string | undefined } | undefined;
  readonly #lines = new HeadAndTail<string>(LINES_AT_EACH_END);
  readonly #variables = new Map<Slot, Evidence["variables"][number]>();

  constructor(context: TestContext) {
    this.timeline = new Timeline(context);
  }

  /** Prints the values now, since they may change before the test ends. */
  log(values: unknown[]): void {
    const texts = values.map((each) => typeof each === "string" ? each : showValue(each));
    const line = shorten(texts.join(" "), LONGEST_LINE);
    this.#lines.add(line);
    this.timeline.add({ describe: () => line }, "written");
  }

  /** Prints the variables not yet printed, so that the report has them as teardown found them. */
  capture(values: Values): void {
    values.noteSecrets();
    for (const slot of values.seen) {
      // The defaults of httpspec would drown the user's own, and the timeline shows their effect.
      if (!placeOf(slot.site) || this.#variables.has(slot)) continue;
      const label = withSite(slot.handle.name ?? "unnamed", slot.site);
      const [drawn, now] = [this.draws?.asDrawn(slot), describeValue(slot)];
      const value = drawn === undefined || drawn === now
        ? now
        : `${drawn}\n(as drawn; later changed to ${now})`;
      this.#variables.set(slot, { label, value });
    }
  }

  finish(): Evidence {
    return {
      variables: [...this.#variables.values()],
      draws: this.draws,
      timeline: this.timeline,
      remarks: this.scheduler ? describeRealIo(this.scheduler) : [],
      log: this.#lines.list((count) => `... ${count} more lines ...`),
      credentials: this.credentials,
    };
  }
}

/** What the scheduler did not wait for, and what that means for a replay. */
function describeRealIo({ inFlight, mayNotReplay }: Scheduler): string[] {
  const lines = [...inFlight.overtaken].map(([work, reason]) => `Overtaken ${reason}: ${work}.`);
  if (lines.length > 0) {
    lines.push("Time waits without a limit for a promise given to clock.hold().");
  }
  if (mayNotReplay) {
    lines.push("Real I/O had a say in the order of events, so this may not replay.");
  }
  return lines;
}

export function describeValue({ handle, state, value }: Slot): string {
  if (state === "threw" || state === "rejected") return "(its init failed)";
  if (state !== "built") return "(still being built)";
  return handle.secret ? HIDDEN : showValue(value, LONGEST_VALUE, true);
}
