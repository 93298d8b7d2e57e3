/** Puts a difference into words. */

import { isProcessEnv } from "../../internal/values/introspect.ts";
import { isObject, kindOf, typeOf } from "../../internal/values/kinds.ts";
import { ABSENT, type Difference, pathOf } from "../equality/difference.ts";
import { isBytes } from "../equality/loose.ts";
import type { Mode } from "../equality/mode.ts";
import { ValueMatcher } from "../matcher.ts";
import { isPromise } from "../misuse.ts";
import { render } from "./line.ts";
import { markupLines } from "./markup.ts";
import { ownEqualsAround } from "./own_equals.ts";
import { print } from "./print.ts";
import { differInText, diffValues, isDiffable, printBoth } from "./structure.ts";
import { describeMismatch } from "./text.ts";

const ADVICE: Record<string, string | undefined> = {
  Promise: "Await both and compare their values.",
  Blob: "Read both and compare their bytes.",
  Request: "Compare their fields, or read their bodies.",
  Response: "Compare their fields, or read their bodies.",
};

const MINOR_REASONS: Record<string, string | undefined> = {
  tag: "Their Symbol.toStringTag differs.",
  cycle: "Their cycles have different shapes.",
  enumerable: "It is an enumerable property of only one of the errors.",
};

/**
 * Says where two values first differ and why, then shows their diff. `lead` opens the first
 * sentence, as in "Expected the values to be equal".
 */
export function explainDifference(lead: string, found: Difference, mode: Mode = {}): string {
  const difference = outsideInternals(found);
  const { at } = difference;
  let root = at;
  while (root.parent) root = root.parent;
  const path = pathOf(at);
  const lines = [path ? `${lead}, but they differ at ${path}.` : `${lead}.`];
  const diffable = isDiffable(root.actual, root.expected);
  const [actual, expected] = printBoth(at.actual, at.expected);
  // The diff shows members and lines of text better than a single line can.
  const shownByDiff = diffable && (difference.reason === "members" || !path) &&
    isDiffable(at.actual, at.expected);
  if (!shownByDiff) lines.push(`  expected: ${expected}`, `  actual:   ${actual}`);
  const reason = reasonFor(difference, actual === expected);
  if (reason) lines.push(reason);
  const hint = ownEqualsAround(found).trimStart();
  if (hint) lines.push(hint);
  if (diffable) lines.push("", render(diffValues(root.actual, root.expected, mode)));
  return lines.join("\n");
}

/** Two Decimals differ as numbers, and not at `.d[1]`. */
function outsideInternals(difference: Difference): Difference {
  let outermost = difference;
  // A variable of the environment is shown only if the check names it.
  const { parent, actual, expected } = difference.at;
  const unnamed = expected === ABSENT ? parent?.actual : actual === ABSENT && parent?.expected;
  if (isObject(unnamed) && isProcessEnv(unnamed)) outermost = { at: parent! };
  for (let at = difference.at.parent; at; at = at.parent) {
    if (differInText(at.actual, at.expected)) outermost = { at };
  }
  return outermost;
}

function reasonFor({ at, reason }: Difference, printAlike: boolean): string | undefined {
  const { actual, expected, parent } = at;
  const minor = reason && MINOR_REASONS[reason];
  if (minor) return `${minor} That counts for the checks with Jest's names, and not for "equal".`;
  const whyNot = actual !== ABSENT && ValueMatcher.from(expected)?.whyNot(actual);
  if (whyNot) return whyNot;
  if (typeof actual === "string" && typeof expected === "string") {
    const plain = [actual, expected].every((text) => /^[ -~]{0,20}$/.test(text));
    return plain ? undefined : describeMismatch(actual, expected);
  }
  if (typeof actual === "string" && kindOf(expected) === "regexp") {
    return "To look for a pattern in the text, wrap it in match.regexp.";
  }
  if (actual === 0 && expected === 0) {
    return `The checks with Jest's names tell 0 from -0. "equal" does not.`;
  }
  const name = isObject(actual) ? typeOf(actual).name : typeof actual;
  switch (reason) {
    case "type": {
      const wanted = typeOf(expected as object).name;
      return wanted === name
        ? `Their prototypes differ, though both are named ${name}. Is a module loaded twice?`
        : `Their prototypes differ: expected ${wanted}, found ${name}.`;
    }
    case "identity":
      if (!isObject(actual)) {
        return `These are two different ${name}s, and a ${name} equals only itself.`;
      }
      return `Each ${name} equals only itself, since its state cannot be read at once. ` +
        (ADVICE[typeOf(actual).builtin] ?? "Compare what it holds, or use registerEquality.");
    case "unreadable":
      return `Each ${name} equals only itself, since it may hold private state that no getter ` +
        `shows. Give it getters or an equals method, or use registerEquality.`;
    case "disguised":
      return "One of them is a built-in, such as a Map, that was given another prototype.";
    case "doubles":
      return "These are two different doubles.";
    case "equals":
      return `${name}'s equals method returned false.`;
    case "rule":
      return `The equality registered for ${name} returned false.`;
    case "members":
      return kindOf(actual) === "pairs" ? "Their names, or the order of them, differ." : undefined;
  }
  if ((actual === ABSENT || expected === ABSENT) && typeof at.step === "number") {
    const [found, wanted] = [parent!.actual, parent!.expected].map((list) =>
      isBytes(list) ? (list as ArrayBuffer).byteLength : (list as unknown[]).length
    );
    if (found !== wanted) return `The length is ${found}, not ${wanted}.`;
  }
  if (kindOf(actual) === "node" && kindOf(expected) === "node") {
    return markupLines(actual) === markupLines(expected)
      ? "Their markup is the same, but isEqualNode returned false. Do their namespaces differ?"
      : undefined;
  }
  if (isPromise(actual) !== isPromise(expected) && parent) return "Is an await missing?";
  return printAlike ? `They print alike, but ${print(actual)} holds other state.` : undefined;
}
