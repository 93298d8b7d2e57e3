/** What fails a run without belonging to a test: stray errors, a scope's teardown, a reporter. */

import type { PlannedScope, PlannedTest } from "../plan/plan.ts";
import { strayReport } from "../report/failure.ts";

const MOST_STRAYS_SHOWN = 20;

export class Problems {
  /** The stray errors that are shown, in order. */
  readonly strays: unknown[] = [];
  /** All that were added, taken or not. */
  count = 0;
  #waiting: { report: string; scope: PlannedScope | undefined }[] = [];
  #moreStrays = 0;

  /** `scope` is where a host may show it before the run ends. */
  add(report: string, scope?: PlannedScope): void {
    this.#waiting.push({ report, scope });
    this.count++;
  }

  /** Returns its report, unless there have been too many to show. */
  addStray(error: unknown, during: PlannedTest | undefined, replay: string): string | undefined {
    if (this.strays.length === MOST_STRAYS_SHOWN) return void this.#moreStrays++;
    this.strays.push(error);
    const report = strayReport(error, during, replay);
    this.add(report);
    return report;
  }

  /** Removes and returns the reports of one scope. */
  takeOf(scope: PlannedScope): string | undefined {
    const taken = this.#waiting.filter((problem) => problem.scope === scope);
    if (taken.length === 0) return undefined;
    this.#waiting = this.#waiting.filter((problem) => problem.scope !== scope);
    return taken.map(({ report }) => report).join("\n\n");
  }

  /** Removes and returns every report, and starts afresh. */
  takeAll(): string | undefined {
    const reports = this.#waiting.splice(0).map(({ report }) => report);
    if (this.#moreStrays > 0) reports.push(`${this.#moreStrays} more stray errors followed.`);
    this.strays.length = this.count = this.#moreStrays = 0;
    return reports.join("\n\n") || undefined;
  }
}
