/** Words the error of a wait that failed. */

import { AssertionError } from "../assert/assertion_error.ts";
import { show } from "../internal/inspect.ts";
import type { Outcome } from "./attempt.ts";
import type { Polled } from "./poll.ts";

/**
 * The error for a wait that did not pass. Its message holds each failure whole, and its `cause` is
 * what was thrown, so the stack of the failing line is kept too.
 */
export function waitFailure(call: string, polled: Polled<unknown>): AssertionError {
  const { last, cutOff } = polled;
  const outcomes = [last, cutOff].filter((outcome) => outcome !== undefined);
  const message = [headline(call, polled), ...outcomes.flatMap(paragraphs)].join("\n\n");
  const error = new AssertionError(message);

  const causes = outcomes.flatMap((outcome) => [...outcome.failures, ...outcome.cleanupErrors]);
  if (causes.length === 0 && polled.ending === "aborted") causes.push(polled.reason);
  if (causes.length === 1) attach(error, "cause", causes[0]);
  if (causes.length > 1) attach(error, "cause", new AggregateError(causes, `Failures of ${call}`));

  // Runners and editors draw their diff from these two.
  const compared = causes.find(isComparison);
  if (compared) {
    attach(error, "actual", compared.actual);
    attach(error, "expected", compared.expected);
  }
  return error;
}

function headline(
  call: string,
  { ending, last, cutOff, elapsed, reason }: Polled<unknown>,
): string {
  const attempts = (cutOff ?? last)?.attempt ?? 0;
  const effort = `${attempts} ${attempts === 1 ? "attempt" : "attempts"} in ${
    Math.round(elapsed)
  } ms`;
  if (ending === "aborted") return `${call} was aborted after ${effort}: ${describe(reason)}`;
  return `${call} ${ending === "timeout" ? "gave up" : "failed"} after ${effort}.`;
}

function paragraphs({ attempt, ending, failures, cleanupErrors }: Outcome<unknown>): string[] {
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

/** Not enumerable, or runtimes would print the value once more under the stack. */
function attach(error: Error, key: string, value: unknown): void {
  Object.defineProperty(error, key, {
    value,
    writable: true,
    configurable: true,
    enumerable: false,
  });
}
