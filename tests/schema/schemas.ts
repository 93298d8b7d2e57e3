/** JSON Schemas that between them use every keyword. Their values are pinned, so only add to them. */

const string = { type: "string" };
const integer = { type: "integer" };

// deno-fmt-ignore
export const FORMATS = [
  "email", "uuid", "uri", "url", "uri-reference", "uri-template", "date", "date-time", "time",
  "iso-time", "iso-date-time", "duration", "hostname", "ipv4", "ipv6", "byte", "regex",
  "json-pointer", "json-pointer-uri-fragment", "relative-json-pointer",
];

// deno-fmt-ignore
export const SCHEMAS: Record<string, object> = {
  types: { type: ["null", "boolean", "string"] },
  nullable: { type: "integer", nullable: true },
  enum: { enum: [1, "a", null, { a: [1] }] },
  const: { const: { a: [1, 2] } },
  filteredEnum: { type: "string", maxLength: 1, enum: [1, "a", "bc", "d"] },
  integer: { type: "integer", minimum: -5.5, exclusiveMaximum: 7 },
  int32: { type: "integer", format: "int32" },
  vastInteger: { type: "integer", minimum: 1e20 },
  number: { type: "number" },
  openNumber: { type: "number", exclusiveMinimum: 0, exclusiveMaximum: 1e-5 },
  negative: { type: "number", maximum: -1e6 },
  cents: { type: "number", multipleOf: 0.01, minimum: 0 },
  twoSteps: { type: "integer", allOf: [{ multipleOf: 0.75 }, { multipleOf: 10 }] },
  lengths: { type: "string", minLength: 2, maxLength: 5 },
  pattern: { type: "string", pattern: "^[A-Z]{2}-\\d{3,5}(?:/(a|bc))?$" },
  loosePattern: { type: "string", pattern: "\\d\\.", minLength: 10, maxLength: 12 },
  evenPattern: { type: "string", pattern: "^(ab)+$", minLength: 5, maxLength: 9 },
  backreference: { type: "string", pattern: "^(?<w>[a-c]+)-\\k<w>(\\d)\\2$" },
  password: { type: "string", pattern: "^(?=.*[A-Z])(?=.*\\d)(?=.*[!@#])(?!.*aa).{8,16}$" },
  unicode: { type: "string", pattern: "^\\p{Script=Greek}[\\u{1f600}-\\u{1f60f}]\\uac00[^\\0-~]$" },
  twoPatterns: { type: "string", allOf: [{ pattern: "z$" }, { pattern: "^id_" }, { pattern: "42" }] },
  shortEmail: { type: "string", format: "email", maxLength: 14 },
  image: { type: "string", format: "uri", pattern: "\\.png$" },
  ...Object.fromEntries(FORMATS.map((format) => [format, { type: "string", format }])),
  array: { type: "array", items: integer, minItems: 1, maxItems: 4 },
  tuple: { type: "array", prefixItems: [string, integer], items: false, minItems: 2 },
  permutation: { type: "array", items: { ...integer, minimum: 1, maximum: 20 }, minItems: 20, uniqueItems: true },
  contains: { type: "array", items: integer, contains: { minimum: 900 }, minContains: 2, maxContains: 3 },
  object: { type: "object", properties: { a: string, b: integer }, required: ["a"], additionalProperties: false },
  record: { type: "object", additionalProperties: integer, propertyNames: { maxLength: 3 }, minProperties: 1, maxProperties: 4 },
  patternProperties: { type: "object", patternProperties: { "^x-": string, "^\\d+$": integer }, additionalProperties: false },
  dependent: { type: "object", properties: { a: string, b: string }, dependentRequired: { a: ["b"] }, dependentSchemas: { b: { required: ["c"] } } },
  anyOf: { anyOf: [{ ...string, minLength: 3 }, { ...integer, minimum: 5, maximum: 4 }, { type: "null" }] },
  oneOf: { type: "integer", oneOf: [{ multipleOf: 2 }, { multipleOf: 3 }] },
  narrowOneOf: { type: "number", oneOf: [{}, { maximum: -1 }, { minimum: 0 }] },
  eitherKey: { type: "object", properties: { a: string, b: string }, oneOf: [{ required: ["a"] }, { required: ["b"] }] },
  allOf: { allOf: [{ type: "object", properties: { a: { minimum: 5 } } }, { properties: { a: { ...integer, maximum: 6 } }, required: ["a"] }] },
  not: { type: ["string", "integer"], not: { anyOf: [{ ...integer, maximum: 5000 }, { ...string, pattern: "a" }] } },
  if: { type: "object", properties: { kind: { enum: ["a", "b"] } }, required: ["kind"], if: { properties: { kind: { const: "a" } } }, then: { required: ["x"] }, else: { properties: { x: false } } },
  unevaluated: { type: "object", allOf: [{ properties: { a: string } }], properties: { b: integer }, unevaluatedProperties: false },
  tree: { type: "object", properties: { n: integer, children: { type: "array", items: { $ref: "#" } } }, required: ["n", "children"] },
  expression: { $ref: "#/$defs/e", $defs: { e: { anyOf: [{ type: "array", items: { $ref: "#/$defs/e" }, minItems: 3 }, integer] } } },
  anchors: { $id: "https://example.com/root", type: "array", prefixItems: [{ $ref: "#n" }, { $ref: "other" }, { $ref: "#/$defs/a~1b%20c" }], $defs: { n: { $anchor: "n", ...integer }, o: { $id: "other", ...string }, "a/b c": { type: "null" } } },
};
