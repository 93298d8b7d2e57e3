import type { Random } from "../../fixtures/mod.ts";

/** A few keywords thrown together, which often contradict each other. */
export function randomSchema(random: Random, depth: number): object {
  const inner = () => randomSchema(random, depth - 1);
  const several = () => random.array([1, 3], inner);
  const count = () => random.intBetween(0, 3);
  const bound = () => random.pick([-1, 0, 0.5, 2, 10, 1e6]);
  const keys = () => random.sample(["a", "b", "c"], count());
  const types = ["null", "boolean", "integer", "number", "string", "array", "object"];
  const flat: Record<string, () => unknown> = {
    type: () => random.sample(types, random.intBetween(1, 3)),
    enum: () => random.sample([0, 1, 2.5, "", "ab", null, [], [1], { a: 1 }], 4),
    minimum: bound,
    maximum: bound,
    exclusiveMinimum: bound,
    exclusiveMaximum: bound,
    multipleOf: () => random.pick([2, 3, 0.5, 0.1]),
    minLength: count,
    maxLength: count,
    pattern: () => random.pick(["^a", "\\d$", "^[a-c]*$"]),
    format: () => random.pick(["email", "date", "uri"]),
    minItems: count,
    maxItems: count,
    uniqueItems: () => true,
    required: keys,
    minProperties: count,
    maxProperties: count,
    dependentRequired: () => ({ a: keys() }),
  };
  const nested: Record<string, () => unknown> = {
    items: inner,
    prefixItems: several,
    properties: () => Object.fromEntries(keys().map((key) => [key, inner()])),
    patternProperties: () => ({ "^[ax]": inner() }),
    additionalProperties: () => random.bool() && inner(),
    propertyNames: inner,
    allOf: several,
    anyOf: several,
    oneOf: several,
    not: inner,
    if: inner,
    then: inner,
    else: inner,
  };
  const keywords = [...Object.entries(flat), ...depth > 1 ? Object.entries(nested) : []];
  const chosen = random.sample(keywords, random.intBetween(1, 4));
  const type = random.bool() ? { type: flat.type() } : {};
  return { ...type, ...Object.fromEntries(chosen.map(([keyword, make]) => [keyword, make()])) };
}
