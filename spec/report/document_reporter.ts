/** Prints a spec as an outline. */

import { plural } from "../../internal/printable.ts";
import { findOptionProblem, flag } from "../options.ts";
import type { Reporter, SpecSummary, TestResult } from "../reporter.ts";
import { oneLine } from "./text.ts";

/** Options of `documentReporter`. */
export interface DocumentOptions {
  /** Lists only the tests that failed. False by default. */
  onlyFailing?: boolean;
  /** Ends with the counts and the seed. True by default. */
  summary?: boolean;
  /** Takes each spec's whole outline, without a final line break. `console.log` by default. */
  write?: (text: string) => unknown;
}

/** The position of each result's test in its spec, which is not part of the public result. */
export const declaredOrder: WeakMap<TestResult, number> = new WeakMap();

const MARKS = { passed: "✓", failed: "✗", skipped: "-", todo: "-" };

/**
 * A reporter that prints each spec as an outline in declared order, whatever order it ran in.
 *
 * @example
 * ```ts
 * import { documentReporter, spec } from "@testcase/testcase";
 *
 * spec("Math.max", { reporters: [documentReporter()] }, (s) => {
 *   s.it("picks the larger number", (t) => t.must.equal(Math.max(1, 2), 2));
 *   s.todo("handles NaN");
 * });
 * ```
 */
export function documentReporter(options: DocumentOptions = {}): Reporter {
  const problem = findOptionProblem(options, {
    onlyFailing: flag,
    summary: flag,
    write: ["a function", (value) => typeof value === "function"],
  });
  if (problem) throw new TypeError(`documentReporter() ${problem}`);
  const { onlyFailing = false, summary = true, write = (text) => console.log(text) } = options;
  const results: TestResult[] = [];
  return {
    result(result): void {
      if (!onlyFailing || result.status === "failed") results.push(result);
    },
    end(totals): unknown {
      const lines = outline(results.splice(0));
      if (summary) lines.push(summarize(totals));
      return lines.length > 0 ? write(lines.join("\n")) : undefined;
    },
  };
}

function outline(results: TestResult[]): string[] {
  const position = (result: TestResult): number => declaredOrder.get(result) ?? 0;
  const lines: string[] = [];
  let open: string[] = [];
  for (const { path, status, attempts } of results.sort((a, b) => position(a) - position(b))) {
    const scopes = path.slice(0, -1);
    const firstNew = scopes.findIndex((name, depth) => name !== open[depth]);
    for (let depth = firstNew; depth >= 0 && depth < scopes.length; depth++) {
      lines.push("  ".repeat(depth) + oneLine(scopes[depth]));
    }
    open = scopes;
    const remark = status !== "passed" ? ` (${status})` : attempts > 1 ? " (flaky)" : "";
    lines.push(`${"  ".repeat(scopes.length)}${MARKS[status]} ${oneLine(path.at(-1)!)}${remark}`);
  }
  return lines;
}

function summarize({ name, passed, failed, skipped, todo, errors, seed }: SpecSummary): string {
  const outside = errors > 0 ? `, ${plural(errors, "error")} outside tests` : "";
  return `${oneLine(name)}: ${passed} passed, ${failed} failed, ${skipped} skipped, ${todo} todo` +
    `${outside} (seed ${seed})`;
}
