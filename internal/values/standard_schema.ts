/** Standard Schema, the interface that Zod, Valibot, ArkType and others share. */

import { isObject, isThenable } from "./kinds.ts";
import { printAccess, shorten, visible } from "../printable.ts";

/** A schema of any library that implements [Standard Schema](https://standardschema.dev). */
export interface StandardSchema<Input = unknown, Output = Input> {
  /** What the libraries have in common. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** One thing that a schema has against a value. */
export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: unknown })[];
}

/** What a schema makes of a value, or what it has against it. */
export type Validation<Output = unknown> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly Issue[] };

const MOST_ISSUES = 10;

/** Whether the value is a Standard Schema. Those of ArkType are functions. */
export function isStandardSchema(value: unknown): value is StandardSchema {
  if (!isObject(value) && typeof value !== "function") return false;
  return typeof (value as Partial<StandardSchema>)["~standard"]?.validate === "function";
}

/** Validates at once. If the schema answers with a promise, it throws what `refuse` makes. */
export function validate<Output>(
  schema: StandardSchema<unknown, Output>,
  value: unknown,
  refuse: (problem: string) => Error = (problem) => new TypeError(problem),
): Validation<Output> {
  const result = schema["~standard"].validate(value);
  if (!isThenable(result)) return result as Validation<Output>;
  // The refusal already fails the test. A stray rejection would take other tests with it.
  result.then(undefined, () => {});
  // Zod answers with a promise whenever its sync attempt throws.
  throw refuse(
    "the schema is async, or one of its refinements threw, and nothing can wait for it here. " +
      "Give a schema without that refinement, and await the full one yourself.",
  );
}

/** A line for each of the first few issues, as in `.items[0].price: Too small`. */
export function describeIssues(issues: readonly Issue[]): string[] {
  // ArkType's lists are subclasses of Array, whose `map` and `slice` give no plain list.
  const lines = Array.from(issues).slice(0, MOST_ISSUES).map(({ message, path = [] }) => {
    const place = Array.from(path, (step) => printStep(isObject(step) ? step.key : step)).join("");
    return (place && `${place}: `) + visible(shorten(String(message), 300));
  });
  if (issues.length > lines.length) lines.push(`… ${issues.length - lines.length} more`);
  return lines;
}

/** Valibot gives no key for a member of a Set, and any value for an entry of a Map. */
function printStep(key: unknown): string {
  const isKey = typeof key === "string" || typeof key === "number" || typeof key === "symbol";
  return isKey ? printAccess(key) : ".<member>";
}
