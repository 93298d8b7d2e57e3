/** Words the error of a wait that failed. */

import { AssertionError, type AssertionErrorOptions } from "../assert/assertion_error.ts";
import { userFrames } from "../internal/call_site.ts";
import { show } from "../internal/values/inspect.ts";
import { plural } from "../internal/printable.ts";
import { type CallStack, errorAt, startStackAt } from "../internal/stack_start.ts";
import type { TryResult } from "./attempt.ts";
import type { Polled } from "./poll.ts";

/**
 * The error for a wait that did not pass. Its message holds each failure whole, and its `cause` is
 * what was thrown, so the stack of the failing line is kept too.
 */
export function waitFailure(
  call: string,
  site: CallStack,
  polled: Polled<unknown>,
): AssertionError {
  const outcomes = [polled.last, polled.cutOff].filter((outcome) => outcome !== undefined);
  const message = [headline(call, polled), ...outcomes.flatMap(paragraphs)].join("\n\n");
  const causes = outcomes.flatMap((outcome) => [...outcome.failures, ...outcome.cleanupErrors]);
  if (causes.length === 0 && polled.ending === "aborted") causes.push(polled.reason);

  const stack = usersPart(site);
  const error = errorAt(new AssertionError(message, details(causes, stack)), site);
  return startStackAt(error, stack);
}

/** How many frames of the library lie above the user's depends on how the wait was called. */
function usersPart(site: CallStack): CallStack {
  return { stack: userFrames(site.stack ?? "").map(({ text }) => `    ${text}`).join("\n") };
}

function details(causes: unknown[], stack: CallStack): AssertionErrorOptions {
  if (causes.length === 0) return {};
  const cause = causes.length === 1
    ? causes[0]
    : startStackAt(new AggregateError(causes, plural(causes.length, "failure")), stack);
  // Runners and editors draw their diff from these two.
  const compared = causes.find(isComparison);
  return compared ? { cause, actual: compared.actual, expected: compared.expected } : { cause };
}

function headline(call: string, polled: Polled<unknown>): string {
  const { ending, last, cutOff, elapsed, reason } = polled;
  const attempts = (cutOff ?? last)?.attempt;
  const time = `${Math.round(elapsed)} ms`;
  const effort = attempts ? `${plural(attempts, "attempt")} in ${time}` : time;
  if (ending === "aborted") return `${call} was aborted after ${effort}: ${describe(reason)}`;
  return `${call} ${ending === "timeout" ? "gave up" : "failed"} after ${effort}.`;
}

function paragraphs({ attempt, ending, failures, cleanupErrors }: TryResult<unknown>): string[] {
  const list = (title: string, errors: unknown[]): string[] =>
    errors.length === 0 ? [] : [`${title}:\n${errors.map(describe).map(indent).join("\n\n")}`];
  const cleanups = list(`The cleanup of attempt ${attempt} failed`, cleanupErrors);
  if (ending === "done") return [...list(`Attempt ${attempt} failed`, failures), ...cleanups];

  const cutOff = `Attempt ${attempt} was still running and was cut off.`;
  if (failures.length === 0) return [cutOff, ...cleanups];
  return [...list(`${cutOff} It had already failed`, failures), ...cleanups];
}

/** Never shortens an error's message: another library's diff is in there. */
function describe(thrown: unknown): string {
  if (typeof thrown === "string") return thrown;
  // By shape, since an error from another realm is no instance of this one's Error.
  const { name, message } = Object(thrown) as Partial<Error>;
  if (typeof name !== "string" || typeof message !== "string") return show(thrown);
  if (thrown instanceof AssertionError) return message;
  return message ? `${name}: ${message}` : name;
}

function indent(text: string): string {
  return text.trimEnd().replace(/(^|\n)(?!\n)/g, "$1  ");
}

function isComparison(thrown: unknown): thrown is { actual: unknown; expected: unknown } {
  return "actual" in Object(thrown) && "expected" in Object(thrown);
}
