import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { Random, type Schema } from "../../fixtures/mod.ts";
import { spec } from "../../spec/mod.ts";

const field = (a: unknown, more = {}) => ({
  type: "object",
  required: ["a"],
  properties: { a },
  ...more,
});
const array = (minItems: number, items: unknown = {}) => ({ type: "array", minItems, items });
const text = (pattern: string, more = {}) => ({ type: "string", pattern, ...more });
const yes = () => Promise.resolve(true);
const nested = (depth: number): object => depth ? field(nested(depth - 1)) : { type: "null" };

// deno-fmt-ignore
const REFUSED: Record<string, [Schema, RegExp]> = {
  "false": [field(false), /"false" at #\/properties\/a allows no value\. Loosen/],
  "crossed bounds": [field({ type: "integer", minimum: 5, maximum: 3 }), /"minimum" at #\/properties\/a is 5, and "maximum" is 3/],
  "no multiple": [{ type: "number", minimum: 1, maximum: 2, multipleOf: 7 }, /"multipleOf" is 7, which leaves no number/],
  "crossed lengths": [{ type: "string", minLength: 3, maxLength: 2 }, /"minLength" at # is 3, .* "maxLength" of 2/],
  "two types": [{ allOf: [{ type: "string" }, { type: "null" }] }, /"type" at #\/allOf\/1 shares no value .* #\/allOf\/0/],
  "an enum of another type": [{ type: "string", enum: [1] }, /"enum" at # holds no value/],
  "no branch": [field({ anyOf: [false, false] }), /"anyOf" at #\/properties\/a leaves no value/],
  "twin branches": [field({ oneOf: [{}, {}] }), /"oneOf" at #\/properties\/a refused every value/],
  "not everything": [{ not: {} }, /"not" at # leaves no value/],
  "too few unique items": [{ ...array(3, { type: "boolean" }), uniqueItems: true }, /"uniqueItems" at # needs 3/],
  "too few properties": [field({}, { minProperties: 2, additionalProperties: false }), /"minProperties" at # is 2/],
  "a pattern of another length": [text("^a{3}$", { maxLength: 2 }), /"pattern" at # matches no string/],
  "a pattern that nothing matches": [text("^(?!a)a$"), /"pattern" at # refused every value/],
  "a format of another length": [{ type: "string", format: "uuid", maxLength: 5 }, /"format" at # refused/],
  "endless recursion": [field({ $ref: "#" }), /"required" at # makes every value hold itself/],
  "a circle of references": [{ anyOf: [{ $ref: "#" }] }, /"\$ref" at #\S* leads back to itself/],
  "a remote reference": [field({ $ref: "https://example.com/a.json" }), /"\$ref" at #\/properties\/a .* none is fetched\. Copy it into "\$defs"/],
  "a broken reference": [{ $ref: "#/$defs/constructor", $defs: {} }, /"\$ref" at # .* where there is nothing/],
  "one name for two schemas": [{ $ref: "a", $defs: { a: { $id: "a" }, b: { $id: "a", type: "null" } } }, /several different schemas/],
  "an unsupported keyword": [{ items: { $dynamicRef: "#a" } }, /"\$dynamicRef" at #\/items is not supported\. Write a "\$ref"/],
  "an unknown type": [{ type: "text" }, /"type" at # is "text"/],
  "a keyword of the wrong type": [field({ minimum: "5" }), /"minimum" at #\/properties\/a must be a finite number, but is "5"/],
  "a broken pattern": [text("("), /"pattern" at # must be a regular expression/],
  "too deep": [nested(33), /more than 32 levels/],
  "too long": [array(100_001), /"minItems" at # is 100001, which is more than the limit/],
  "too large in all": [array(1000, array(1000)), /"minItems" at # .* more than 500,000 parts/],
  "too long a pattern": [text("a".repeat(10_001)), /"pattern" at # is longer than 10,000/],
  "a pattern that backtracks without end": [text("^(a+)+(?<!a)$", { minLength: 50 }), /"pattern" at # takes more than 100,000 steps/],
  "no schema": [new Date(0), /A schema must be a JSON Schema, .* but got/],
  "a Zod schema inside a JSON Schema": [field(z.string()), /#\/properties\/a must be a JSON Schema/],
  "a refinement that refuses nearly all": [z.object({ a: z.array(z.string().refine((it) => it === "x1", "no")).min(1) }), /a refinement at \.a\[0\] refused every value .* "no"\. Loosen/],
  "a refinement, in its words on an ordinary value": [toStandardJsonSchema(v.pipe(v.string(), v.check(() => false, (it) => it.input))), /the first with "[a-z]{6,12}"/],
  "an async refinement of Zod": [z.object({ a: z.string().refine(async () => await yes()).optional() }), /a refinement at #\/properties\/a is async.* Give a schema without it/],
  "a refinement that returns a promise": [z.string().refine(yes), /a refinement at # is async/],
  "an async check of Valibot": [toStandardJsonSchema(v.pipeAsync(v.string(), v.checkAsync(yes)) as never), /a refinement at # is async/],
  "a Set of Zod": [z.object({ a: z.set(z.string()) }), /"set" at #\/properties\/a is not supported\. Leave/],
  "a Map of ArkType": [type({ a: "Map" }), /"Map" at #\/properties\/a is not supported/],
  "Valibot without its converter": [v.string(), /Wrap it in toStandardJsonSchema/],
};

spec("a schema that gives no value", (s) => {
  s.describe("is an error that names the keyword and the path:", (s) => {
    s.table(REFUSED, (t, [schema, message]) => {
      t.must.throws(() => new Random(1).from(schema), message);
    });
  });

  s.it("is no error just inside the limits", (t) => {
    t.must.equal(JSON.stringify(t.random.from(nested(32))).match(/\{/g)?.length, 32);
    t.must.equal(
      t.random.from({ type: "string", minLength: 100_000, maxLength: 100_000 }).length,
      100_000,
    );
  });

  s.it("is left out where it is optional", (t) => {
    const schema = {
      type: "object",
      properties: { a: { type: "integer", minimum: 1, maximum: 0 } },
    };
    t.must.equal(t.random.array(20, (random) => random.from(schema)), Array(20).fill({}));
  });

  s.it("is an error for outside too, unless it is plainly false", (t) => {
    t.must.throws(() => t.random.outside(field(false)), "allows no value");
    t.must.notEqual(t.random.outside(false), undefined);
  });

  s.it("has a twin for outside, in a schema that accepts everything", (t) => {
    for (const schema of [true, {}, z.unknown(), { anyOf: [{ type: "null" }, {}] }]) {
      t.must.throws(() => t.random.outside(schema), "accepts every value");
    }
  });

  s.it("does not hang outside, where a near miss would backtrack without end", (t) => {
    const schema = text("^(a+)+$", { minLength: 50 });
    for (let i = 0; i < 10; i++) t.must.notMatches(String(t.random.outside(schema)), /^a{50,}$/);
  });
});
