/** The text of failure reports. Only a report's own words start a line; users' text is indented. */

import { withSite } from "../../internal/call_site.ts";
import { placeOfNode, type Scope, type Test } from "../declare/tree.ts";
import type { PlannedNode, PlannedScope, PlannedTest } from "../plan/plan.ts";
import type { Attempt } from "../run/attempt.ts";
import type { Failure } from "../run/lifetime.ts";
import type { Verdict } from "../run/run_test.ts";
import { BODY_LABEL } from "../run/steps.ts";
import { formatError } from "./errors.ts";
import { hide, recentSecrets, secretsOf } from "./secrets.ts";
import { indented, oneLine } from "./text.ts";

function title(node: Test | Scope): string {
  return oneLine(withSite(node.fullName, { place: placeOfNode(node) }));
}

function report(paragraphs: (string | undefined)[], replay: string): string {
  return [...paragraphs.filter(Boolean), `Replay: ${replay}`].join("\n\n");
}

function errorsOf(failures: Failure[], secrets: string[] = recentSecrets()): string {
  return failures.map(({ error, step }) => {
    const heading = step && step.label !== BODY_LABEL
      ? `In ${withSite(step.label, step.site)}:\n`
      : "";
    return indented(heading + hide(formatError(error), secrets));
  }).join("\n\n");
}

function errorsOfAttempt(attempt: Attempt): string {
  return errorsOf(attempt.lifetime.failures, secretsOf(attempt));
}

/** The errors of retried attempts, without repeating those that are the same as `last`. */
function earlierErrors(retried: Attempt[], last: string): string[] {
  const seen = new Set([last]);
  return retried.flatMap((attempt, index) => {
    const errors = errorsOfAttempt(attempt);
    if (seen.has(errors)) return [];
    seen.add(errors);
    return [`Attempt ${index + 1} failed with:\n${errors}`];
  });
}

export function testReport({ test }: PlannedTest, verdict: Verdict, replay: string): string {
  const { attempt, attempts, retried, note, strays = [], shrunkAway } = verdict;
  const secrets = secretsOf(attempt);
  const errors = errorsOfAttempt(attempt);
  return report([
    title(test),
    note,
    attempts > 1 ? `None of ${attempts} attempts passed.` : undefined,
    errors,
    strays.length > 0
      ? `Thrown meanwhile where no test could catch it, which may be why it hung:\n${
        errorsOf(strays.map((error) => ({ error })))
      }`
      : undefined,
    ...attempt.evidence.blocks().map(([name, text]) =>
      `${name}:\n${indented(hide(text, secrets))}`
    ),
    ...earlierErrors(retried, errors),
    shrunkAway?.length
      ? `The case that failed first also had:\n${errorsOf(shrunkAway)}`
      : undefined,
  ], replay);
}

/** For a test that passed, but not plainly. */
export function passNotice({ test }: PlannedTest, verdict: Verdict, replay: string): string {
  const { attempts, retried, note } = verdict;
  if (attempts === 1) return `${title(test)}: ${note}`;
  return report(
    [`Flaky: ${title(test)} passed on attempt ${attempts}.`, note, ...earlierErrors(retried, "")],
    replay,
  );
}

export function unrunReport({ test }: PlannedTest, failures: Failure[], replay: string): string {
  return report([
    title(test),
    "Not run, because its scope could not be set up.",
    errorsOf(failures),
  ], replay);
}

export function scopeReport({ scope }: PlannedScope, failures: Failure[], replay: string): string {
  return report([`The teardown of ${title(scope)} failed.`, errorsOf(failures)], replay);
}

/** For an error that no test caught. `during` is the test that started last. */
export function strayReport(
  error: unknown,
  during: PlannedTest | "abandoned" | undefined,
  replay: string,
): string {
  const heading = during === "abandoned"
    ? "Work that had timed out went on, and failed later."
    : `A stray error was thrown where no test could catch it. Look for a missing "await".` +
      (during ? `\nIt comes from ${title(during.test)} or from a test that started earlier.` : "");
  return report([heading, errorsOf([{ error }])], replay);
}

/** `unshown` holds the reports that were waiting for the end of the run. */
export function exitReport(latest: PlannedNode, unshown: string | undefined): string {
  const { fullName } = latest.kind === "test" ? latest.test : latest.scope;
  return `${unshown ? `${unshown}\n\n` : ""}The process exited during or after ` +
    `"${oneLine(fullName)}", before its spec had finished. The run fails, since tests may have ` +
    `been cut short.`;
}
