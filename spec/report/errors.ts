/** Prints errors whole, with their causes, and with only the user's frames. */

import { describeSite, placeOf, userFrames } from "../../internal/call_site.ts";
import { show } from "../../internal/inspect.ts";
import type { Test } from "../declare/tree.ts";
import type { Failure } from "../run/lifetime.ts";
import { indented } from "./text.ts";

const LONGEST_MESSAGE = 20_000;
const MOST_NESTED = 50;

/** Printed in their own way, or, like an assertion's two sides, already part of the message. */
const KNOWN_FIELDS = new Set(
  "name message stack cause errors error suppressed actual expected operator generatedMessage diff matcherResult"
    .split(" "),
);

/** An error of another realm fails `instanceof`. */
function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
}

function framesOf(error: Error): ReturnType<typeof userFrames> {
  const stack = String(error.stack);
  // A message may quote another stack, whose frames are not this error's.
  const message = String(error.message);
  const start = stack.indexOf(message);
  return userFrames(start < 0 ? stack : stack.slice(start + message.length));
}

/** Never throws, whatever was thrown. */
export function formatError(error: unknown): string {
  return format(error, new Set(), "");
}

/** `outer` is the message of the error that holds this one, which may quote it already. */
function format(error: unknown, seen: Set<unknown>, outer: string): string {
  try {
    if (!isError(error)) return `Thrown, and not an Error: ${show(error)}`;
    if (seen.has(error)) return `${error.name} (shown above)`;
    seen.add(error);
    const message = shortened(String(error.message));
    const isQuoted = message.includes("\n") && squeezed(outer).includes(squeezed(message));
    const lines = [
      isQuoted
        ? `${error.name} (quoted above)`
        : message
        ? `${error.name}: ${message}`
        : error.name,
      ...framesOf(error).map(({ text }) => `    ${text}`),
    ];
    const fields = Object.keys(error).filter((key) => !KNOWN_FIELDS.has(key));
    if (fields.length > 0) lines.push(indented(show(pick(error, fields), 500), "    "));
    const nested = nestedIn(error);
    for (const [index, [label, inner]] of nested.entries()) {
      if (seen.size > MOST_NESTED || index >= MOST_NESTED) {
        lines.push(`... and ${nested.length - index} more`);
        break;
      }
      lines.push(`${label}:`, indented(format(inner, seen, message)));
    }
    return lines.join("\n");
  } catch {
    return `An error that throws when it is read: ${show(error)}`;
  }
}

function squeezed(text: string): string {
  return text.replace(/\s+/g, "");
}

function shortened(text: string): string {
  const extra = text.length - LONGEST_MESSAGE;
  return extra > 0 ? `${text.slice(0, LONGEST_MESSAGE)}... (${extra} more characters)` : text;
}

/** Copies descriptors, so that no getter runs. */
function pick(source: object, keys: string[]): object {
  const picked = {};
  for (const key of keys) {
    Object.defineProperty(picked, key, Object.getOwnPropertyDescriptor(source, key)!);
  }
  return picked;
}

function nestedIn(error: Error): [label: string, inner: unknown][] {
  const { cause, errors, error: last, suppressed } = error as unknown as Record<string, unknown>;
  const members = Array.isArray(errors) ? errors : [errors];
  const all: [string, unknown][] = [
    ...members.map((inner, index): [string, unknown] => [`Error ${index + 1}`, inner]),
    ["Suppressed", suppressed],
    ["Error", last],
    ["Caused by", cause],
  ];
  return all.filter(([, inner]) => inner !== undefined);
}

/**
 * What makes two failures the same failure, for shrinking: the step, the kind of error, where it
 * was thrown, and the line of the test's file that led there. Messages hold data, so they differ.
 */
export function signatureOf({ error, step }: Failure, test: Test): string {
  const where = [step?.label, step?.site && describeSite(step.site)];
  try {
    if (!isError(error)) return JSON.stringify([where, typeof error]);
    const places = framesOf(error).map(({ place }) => place);
    const own = places.find(({ file }) => file === placeOf(test.site)?.file);
    // The engine's own errors have no frame, and their first words tell them apart.
    const opening = places.length === 0 && String(error.message).replace(/\d+/g, "").slice(0, 20);
    return JSON.stringify([where, error.name, places[0], own, opening]);
  } catch {
    return JSON.stringify(where);
  }
}
