/** The words of reports. Only a report's own words start a line; users' text is indented. */

import { withSite } from "../../internal/call_site.ts";
import type { Failure } from "../../internal/lifetime.ts";
import { plural } from "../../internal/printable.ts";
import { placeOfNode, type Scope, type Test } from "../declare/tree.ts";
import type { PlannedScope, PlannedTest } from "../plan/planned.ts";
import { BODY_LABEL } from "../run/steps.ts";
import type { Evidence, Verdict } from "../run/verdict.ts";
import { formatError } from "./errors.ts";
import type { Message } from "./output.ts";
import { hide } from "./secrets.ts";
import { indented, oneLine } from "./text.ts";

export function title(node: Test | Scope): string {
  return oneLine(withSite(node.fullName, { place: placeOfNode(node) }));
}

function errorsOf(failures: Failure[]): string {
  return failures.map(({ error, step }) => {
    const heading = step && step.label !== BODY_LABEL
      ? `In ${withSite(step.label, step.site)}:\n`
      : "";
    return indented(heading + formatError(error));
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

function blocks({ variables, sections, log, concealed }: Evidence): string[] {
  const values = variables.map(({ label, value }) =>
    `${oneLine(label)} = ${indented(value).trimStart()}`
  );
  return [
    { title: "Variables", render: () => values.join("\n") },
    ...sections,
    { title: "Log", render: () => log.join("\n") },
  ].map(({ title, render }) => {
    const text = renderSafely(render);
    return text && `${title}:\n${indented(hide(text, concealed))}`;
  });
}

function renderSafely(render: () => string): string {
  try {
    return render();
  } catch (error) {
    return `Could not be shown: ${formatError(error)}`;
  }
}

/** `strays` came while a test that timed out was running. */
export function testReport(verdict: Verdict, strays: unknown[] = []): Message {
  const { test, failures, attempts, evidence, note, shrunkAway = [] } = verdict;
  const errors = errorsOf(failures);
  return {
    heading: title(test.test),
    paragraphs: [
      note,
      attempts === 0 && "Not run, because its scope could not be set up.",
      attempts > 1 && `None of ${attempts} attempts passed.`,
      errors,
      strays.length > 0 &&
      `Thrown meanwhile where no test could catch it, which may be why it hung:\n${
        errorsOf(strays.map((error) => ({ error })))
      }`,
      ...evidence ? blocks(evidence) : [],
      ...earlierErrors(verdict, errors),
      shrunkAway.length > 0 && `The case that failed first also had:\n${errorsOf(shrunkAway)}`,
    ],
    errors: [...thrownIn(verdict), ...strays],
  };
}

/** For the first failure, which is all that the user will get if shrinking never ends. */
export function shrinkingNotice(first: Verdict): Message {
  return {
    heading: `Shrinking ${title(first.test.test)}, which ${first.note!.replace(/^F/, "f")}`,
    paragraphs: [errorsOf(first.failures)],
    errors: thrownIn(first),
  };
}

export function flakyNotice(verdict: Verdict): Message {
  return {
    heading: `Flaky: ${title(verdict.test.test)} passed on attempt ${verdict.attempts}.`,
    paragraphs: [verdict.note, ...earlierErrors(verdict, "")],
    errors: thrownIn(verdict),
  };
}

function about(heading: string, failures: Failure[]): Message {
  return { heading, paragraphs: [errorsOf(failures)], errors: failures.map(({ error }) => error) };
}

export function scopeReport({ scope }: PlannedScope, failures: Failure[]): Message {
  return about(`The teardown of ${title(scope)} failed.`, failures);
}

export function reporterReport(label: string, error: unknown): Message {
  return about(`Reporting failed in ${label}.`, [{ error }]);
}

export function abandonedReport(error: unknown): Message {
  return about("Work that had timed out went on, and failed later.", [{ error }]);
}

/** For an error that no test caught. `during` is the test that started last. */
export function strayReport(error: unknown, during: PlannedTest | undefined): Message {
  const heading =
    `A stray error was thrown where no test could catch it. Look for a missing "await".`;
  const origin = during &&
    `\nIt comes from ${title(during.test)} or from a test that started earlier.`;
  return about(heading + (origin ?? ""), [{ error }]);
}

export function exitReport({ fullName }: Test | Scope): Message {
  return {
    heading: `The process exited during or after "${oneLine(fullName)}", before its spec had ` +
      `finished. The run fails, since tests may have been cut short.`,
  };
}
