/** `s.table`: a test for each row. */

import { show } from "../../internal/values/inspect.ts";
import type { TestCase } from "../spec_types.ts";
import { findOptionProblem, NO_OPTIONS, TABLE_RULES, type TableOptions } from "../options.ts";
import type { Declaration } from "./declaration.ts";
import { type ApiCall, misuse, requireStep, requireText } from "./misuse.ts";
import type { Scope } from "./tree.ts";

export type RowBody = (t: TestCase, row: unknown) => unknown;

export function addTable(
  declaration: Declaration,
  call: ApiCall,
  scope: Scope,
  rows: unknown,
  given: TableOptions<unknown>,
  body: RowBody,
): void {
  requireStep(call, "its body", body, 2);
  const problem = findOptionProblem(given, TABLE_RULES);
  if (problem) throw misuse(call, problem);
  const { name, ...options } = given;
  for (const [key, row] of rowsOf(call, rows)) {
    const title = name ? requireText(call, `what "name" returns`, name(row, key)) : key;
    const run = (t: TestCase): unknown => {
      t.onFail(() => t.log("row:", row));
      return body(t, row);
    };
    run.rowBody = body; // For `mentionsYield`.
    declaration.addTest(call, scope, title, given === NO_OPTIONS ? given : options, run);
  }
}

function rowsOf(call: ApiCall, rows: unknown): [string, unknown][] {
  const isPlain = typeof rows === "object" && rows !== null && !(Symbol.iterator in rows);
  if (!Array.isArray(rows) && !isPlain) {
    throw misuse(call, `needs an array or a record of rows, but got ${show(rows, 100)}.`);
  }
  const entries = Object.entries(rows as object);
  if (entries.length > 0) return entries;
  throw misuse(call, "got no rows, so it would test nothing. Give it a row, or use s.todo.");
}
