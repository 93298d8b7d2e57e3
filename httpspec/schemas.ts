/** The schemas of a route, for endpoints and fake services alike. */

import { checkValue, type Schema } from "../fixtures/schema/mod.ts";
import {
  describeIssues,
  isStandardSchema,
  type Validation,
} from "../internal/values/standard_schema.ts";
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

/**
 * What is wrong with a body, in words that go on from "a body that". What the schema makes of it is
 * dropped: a check would pass on a reply that Zod had stripped of a leaked field.
 */
export async function schemaProblem(schema: Schema, body: unknown): Promise<string | undefined> {
  const { issues } = isStandardSchema(schema)
    ? await schema["~standard"].validate(body) as Validation
    : checkValue(schema, body);
  return issues && ["misses its schema:", ...describeIssues(issues)].join("\n  ");
}
