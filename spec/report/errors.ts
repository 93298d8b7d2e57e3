/** Prints errors whole, with their causes, and with only the user's frames. */

import { render } from "../../assert/diff/line.ts";
import { diffValues, isDiffable, printBoth } from "../../assert/diff/structure.ts";
import { Comparer } from "../../assert/equality/comparer.ts";
import { framesOf, isError } from "../../internal/errors.ts";
import { showValue } from "../run/attempt/evidence.ts";
import { indented, paint } from "./text.ts";

const LONGEST_MESSAGE = 20_000;
const MOST_NESTED = 50;

/** Printed in their own way, or, like an assertion's two sides, already part of the message. */
const KNOWN_FIELDS = new Set(
  "name message stack cause errors error suppressed actual expected operator generatedMessage diff showDiff diffOptions __vitest_error_context__ matcherResult"
    .split(" "),
);

/** Never throws, whatever was thrown. */
export function formatError(error: unknown): string {
  return format(error, new Set(), "");
}

/** `outer` is the message of the error that holds this one, which may quote it already. */
function format(error: unknown, seen: Set<unknown>, outer: string): string {
  try {
    if (!isError(error)) return `Thrown, and not an Error: ${showValue(error)}`;
    if (seen.has(error)) return `${error.name} (shown above)`;
    seen.add(error);
    const message = shortened(String(error.message));
    const isQuoted = message.includes("\n") && squeezed(outer).includes(squeezed(message));
    const lines = [
      isQuoted
        ? `${error.name} (quoted above)`
        : message
        ? `${paint("red", `${error.name}:`)} ${message}`
        : paint("red", String(error.name)),
      ...sidesOf(error),
      ...framesOf(error).map(({ text }) => `    ${paint("dim", text)}`),
    ];
    const fields = Object.keys(error).filter((key) => !KNOWN_FIELDS.has(key));
    if (fields.length > 0) lines.push(indented(showValue(pick(error, fields), 500), "    "));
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
    return `An error that throws when it is read: ${showValue(error)}`;
  }
}

/** Vitest's `expect` and Chai cut the values in a message short, and leave the diff to the runner. */
function sidesOf(error: Error): string[] {
  const { showDiff, diffOptions, actual, expected } = error as unknown as Record<string, unknown>;
  if (!(showDiff ?? diffOptions)) return [];
  // What only a strict check minds is shown if nothing else differs.
  const mode = ([{ jest: "equal" }, { jest: "strict" }] as const)
    .find((each) => new Comparer(each).difference(actual, expected));
  if (!mode) return [];
  if (isDiffable(actual, expected)) return ["", render(diffValues(actual, expected, mode))];
  const [found, wanted] = printBoth(actual, expected);
  return [`  expected: ${wanted}`, `  actual:   ${found}`];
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

export function renderSafely(render: () => string): string {
  try {
    return render();
  } catch (error) {
    return `Could not be shown: ${formatError(error)}`;
  }
}
