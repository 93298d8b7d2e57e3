/** What the hosts have in common. */

import { pathOf } from "../declare/tree.ts";
import type { Exclusion, PlannedTest } from "../plan/planned.ts";
import { oneLine } from "../report/text.ts";

/** Captured now, because tests often replace it. */
export const print: (text: string) => void = console.log.bind(console);

/** The name under which a runner lists what failed outside a test. */
export const OUTSIDE = "outside its tests";

/** The name of a test where the runner shows no scopes, without the first `from` names. */
export function flatName({ test }: PlannedTest, from = 0): string {
  return oneLine(pathOf(test).slice(from).join(" > "));
}

/** "skipped", or "skipped: no network". */
export function describeSkip({ status, reason }: Exclusion): string {
  return reason ? `${status}: ${oneLine(reason)}` : status;
}

/** A name for a runner that has no place of its own for the reason. */
export function nameWithReason(name: string, exclusion: Exclusion): string {
  return exclusion.reason || exclusion.status === "todo"
    ? `${name} (${describeSkip(exclusion)})`
    : name;
}

/** Joins the reports that there are. */
export function joinReports(...reports: (string | undefined)[]): string | undefined {
  return reports.filter(Boolean).join("\n\n") || undefined;
}
