/** Printing values in failure messages. */

import { show } from "../../internal/values/inspect.ts";
import type { Type } from "../../internal/values/kinds.ts";
import { ABSENT } from "../equality/difference.ts";
import { extraFields, hiddenState } from "../equality/state.ts";

/** Shows the getters that equality goes by, since `Money {}` would tell nothing. */
function reveal(value: object, type: Type): Iterable<[PropertyKey, unknown]> {
  try {
    const byGetters = type.kind === "instance" && hiddenState(value, type) !== "none";
    return byGetters ? extraFields(value, type, true) : [];
  } catch {
    return [];
  }
}

/** A value on one line. */
export function print(value: unknown, limit: number = 200): string {
  return value === ABSENT ? "(nothing)" : show(value, limit, { oneLine: true, reveal });
}

/** Indents every line. */
export function indent(text: string, by: string = "  "): string {
  return text.replace(/^(?=.)/gm, by);
}

/** A titled list of the first few values, one on each line. Empty if there are none. */
export function printList(title: string, values: readonly unknown[]): string {
  if (values.length === 0) return "";
  const lines = values.slice(0, 10).map((value) => print(value));
  if (values.length > lines.length) lines.push(`… ${values.length - lines.length} more`);
  return `\n${title}:\n${indent(lines.join("\n"))}`;
}
