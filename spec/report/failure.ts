/** The words of reports. Only a report's own words start a line; users' text is indented. */

import { LazyModule } from "../../core/lazy_module.ts";
import { type Place, withSite } from "../../internal/call_site.ts";
import { framesOf, isError } from "../../internal/errors.ts";
import type { Failure } from "../../core/lifetime.ts";
import { plural, shorten } from "../../internal/printable.ts";
import { placeOfNode, type Scope, type Test } from "../declare/tree.ts";
import type { PlannedScope, PlannedTest } from "../plan/planned.ts";
import { BODY_LABEL } from "../run/attempt/run_attempt.ts";
import type { Verdict } from "../run/verdict.ts";
import { formatError } from "./errors.ts";
import type { ReportMessage } from "./output.ts";
import { redactCredentials } from "../../core/secrets/redact.ts";
import { indented, oneLine, paint } from "./text.ts";

/** Without it, as when the process exits first, a report still has its errors and its replay line. */
export const evidenceReport: LazyModule<typeof import("./evidence.ts")> = new LazyModule(() =>
  import("./evidence.ts")
);

export function title(node: Test | Scope): string {
  return oneLine(withSite(node.fullName, { place: placeOfNode(node) }));
}

/** `source` goes below the first error. */
function errorsOf(failures: Failure[], source?: string): string {
  return failures.map(({ error, step }, index) => {
    const heading = step && step.label !== BODY_LABEL
      ? `In ${withSite(step.label, step.site)}:\n`
      : "";
    return indented(heading + formatError(error) + (source && index === 0 ? `\n\n${source}` : ""));
  }).join("\n\n");
}

function thrownIn({ failures, retried = [], shrunkAway = [] }: Verdict): unknown[] {
  const earlier = retried.flatMap((each) => typeof each === "number" ? [] : each.failures);
  return [...failures, ...earlier, ...shrunkAway].map(({ error }) => error);
}

/** The errors of retried attempts, without repeating those that are the same as `last`. */
function earlierErrors({ retried = [] }: Verdict, last: string): string[] {
  const seen = new Set([last]);
  return retried.flatMap((each) => {
    if (typeof each === "number") return [`Not kept: the errors of ${plural(each, "attempt")}.`];
    const errors = errorsOf(each.failures);
    return seen.size < seen.add(errors).size
      ? [`Attempt ${each.attempt} failed with:\n${errors}`]
      : [];
  });
}

function specOf(scope: Scope): Scope {
  return scope.parent ? specOf(scope.parent) : scope;
}

function ownFrame(error: unknown): Place | undefined {
  try {
    const places = isError(error) ? framesOf(error).map(({ place }) => place) : [];
    return places.find(({ file }) => !/[\\/]node_modules[\\/]|^(?:https?|npm|jsr):/.test(file));
  } catch {
    return undefined;
  }
}

/** Bun drops the frame of a body that ends in a check, and that is often the test's own line. */
function failingPlace({ failures: [{ error, step }], test }: Verdict): Place | undefined {
  return ownFrame(error) ?? (step?.label === BODY_LABEL ? placeOfNode(test.test) : undefined);
}

/** What makes the failure of one test's set-up or teardown the same as another's. */
export function causeOf({ failures }: Verdict): string {
  return failures.map(({ error }) => {
    const said = formatError(error).split("\n").filter((line) => !/^\s+\S*at /.test(line));
    return JSON.stringify([said, ownFrame(error)]);
  }).join();
}

/** One line for a test that failed as `first` did. */
export function repeatedReport({ test, failures, attempts }: Verdict, first: Test): ReportMessage {
  const [cause] = indented(formatError(failures[0].error), "").split("\n");
  const how = attempts === 0 ? "was not run" : "failed";
  return {
    isOneLine: true,
    heading: `${title(test.test)} ${how} for the same cause as ${
      JSON.stringify(oneLine(first.name))
    }:`,
    paragraphs: [shorten(cause, 300)],
    errors: failures.map(({ error }) => error),
  };
}

/** `strays` came while a test that timed out was running. */
export function testReport(verdict: Verdict, strays: unknown[] = []): ReportMessage {
  const { test, failures, attempts, evidence, note, shrunkAway = [] } = verdict;
  const place = failingPlace(verdict);
  const { sourceAt, renderEvidence } = evidenceReport.loaded ?? {};
  const source = place && sourceAt?.(place, specOf(test.test.parent));
  return {
    heading: paint("title", title(test.test)),
    paragraphs: [
      note,
      attempts === 0 && "Not run, because its scope could not be set up.",
      attempts > 1 && `None of ${attempts} attempts passed.`,
      errorsOf(failures, source && redactCredentials(source, [...evidence?.credentials ?? []])),
      strays.length > 0 &&
      `Thrown meanwhile where no test could catch it, which may be why it hung:\n${
        errorsOf(strays.map((error) => ({ error })))
      }`,
      ...evidence && renderEvidence ? renderEvidence(evidence) : [],
      !renderEvidence &&
      "The code that shows the source, the timeline and the variables was not loaded.",
      ...earlierErrors(verdict, errorsOf(failures)),
      shrunkAway.length > 0 && `The case that failed first also had:\n${errorsOf(shrunkAway)}`,
    ],
    errors: [...thrownIn(verdict), ...strays],
  };
}

/** For the first failure, which is all that the user will get if shrinking never ends. */
export function shrinkingNotice(first: Verdict): ReportMessage {
  return {
    heading: `Shrinking ${title(first.test.test)}, which ${first.note!.replace(/^F/, "f")}`,
    paragraphs: [errorsOf(first.failures)],
    errors: thrownIn(first),
  };
}

export function flakyNotice(verdict: Verdict): ReportMessage {
  return {
    heading: `${paint("yellow", "Flaky:")} ${
      title(verdict.test.test)
    } passed on attempt ${verdict.attempts}.`,
    paragraphs: [verdict.note, ...earlierErrors(verdict, "")],
    errors: thrownIn(verdict),
  };
}

/** For errors that `failing` excused although they may not be the known bug. */
export function excusedNotice({ test }: Verdict, failures: Failure[]): ReportMessage {
  return {
    heading: `${paint("yellow", "Notice:")} "failing" excused an error in a hook or the teardown ` +
      `of ${title(test.test)}. Make sure that it is the known bug.`,
    paragraphs: [errorsOf(failures)],
    errors: failures.map(({ error }) => error),
  };
}

function about(heading: string, failures: Failure[]): ReportMessage {
  return {
    heading: paint("title", heading),
    paragraphs: [errorsOf(failures)],
    errors: failures.map(({ error }) => error),
  };
}

export function scopeReport({ scope }: PlannedScope, failures: Failure[]): ReportMessage {
  return about(`The teardown of ${title(scope)} failed.`, failures);
}

export function reporterReport(label: string, error: unknown): ReportMessage {
  return about(`Reporting failed in ${label}.`, [{ error }]);
}

export function abandonedReport(error: unknown): ReportMessage {
  return about("Work that had timed out went on, and failed later.", [{ error }]);
}

/** For an error that no test caught. `during` is the test that started last. */
export function strayReport(error: unknown, during: PlannedTest | undefined): ReportMessage {
  const heading =
    `A stray error was thrown where no test could catch it. Look for a missing "await".`;
  const origin = during &&
    `\nIt comes from ${title(during.test)} or from a test that started earlier.`;
  return about(heading + (origin ?? ""), [{ error }]);
}

export function exitReport({ fullName }: Test | Scope): ReportMessage {
  return {
    heading: `The process exited during or after "${oneLine(fullName)}", before its spec had ` +
      `finished. The run fails, since tests may have been cut short.`,
  };
}
