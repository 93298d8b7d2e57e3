import { type DomNode, markupOf } from "../../internal/values/markup.ts";

/** Indenting further would push the text out of a line's window. */
const DEEPEST = 15;

/** A DOM node as text to diff: a line for each tag, and one in quotes for each text node. */
export function markupLines(node: unknown): string {
  return Array.from(
    markupOf(node as DomNode),
    ({ text, depth, isText }) =>
      "  ".repeat(Math.min(depth, DEEPEST)) + (isText ? `"${text}"` : text),
  ).join("\n");
}
