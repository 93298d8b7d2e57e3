/** The schemas of a route, for endpoints and fake services alike. */

import { checkValue, type Schema } from "../fixtures/schema/mod.ts";
import { describeIssues, isStandardSchema } from "../internal/standard_schema.ts";
import { wrongKind } from "./values.ts";

/** Refuses an argument of `json()` that is no schema, without the work of reading one that is. */
export function requireSchemas(body: unknown, reply: unknown): void {
  for (const [name, schema] of Object.entries({ body, reply })) {
    const isJsonSchema = typeof schema === "boolean" ||
      Object.prototype.toString.call(schema) === "[object Object]";
    if (schema === undefined || isJsonSchema || isStandardSchema(schema)) continue;
    const expected = "a JSON Schema, a Standard Schema such as Zod's, or undefined";
    throw wrongKind(`The ${name} schema of json()`, expected, schema);
  }
}

/** What the schema makes of a body. `refuse` gets words that go on from "a body that". */
export function checkBody(
  schema: Schema,
  body: unknown,
  refuse: (fault: string) => Error,
): unknown {
  const result = checkValue(schema, body);
  if (!result.issues) return result.value;
  throw refuse(["misses its schema:", ...describeIssues(result.issues)].join("\n  "));
}
