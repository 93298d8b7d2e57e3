import type { Random } from "../../fixtures/mod.ts";
import { randomFrom } from "../../fixtures/random.ts";
import { checkValue } from "../../fixtures/schema/mod.ts";
import { spec } from "../../spec/mod.ts";
import { randomSchema } from "./random_schema.ts";
import { SCHEMAS } from "./schemas.ts";
import { explorers, misjudged, newAjv, sourceThat } from "./support.ts";

const stubborn = () =>
  [sourceThat((min) => min), sourceThat((_, max) => max)].map((it) => randomFrom(it));

spec("with Ajv as the judge", { seed: 1 }, (s) => {
  const ajv = newAjv();
  const ajv7 = newAjv("7");

  s.describe("from is always valid, and outside never", (s) => {
    s.table(SCHEMAS, (t, schema) => {
      t.must.empty(misjudged(schema, ajv.compile(schema), [...explorers(60), ...stubborn()]));
    });
  });

  s.it("outside finds the kind of value that the keywords rule out", (t) => {
    const schema = { required: ["a", "b"], maxProperties: 1, dependentRequired: { a: ["c"] } };
    t.must.empty(misjudged(schema, ajv.compile(schema), explorers(10)));
  });

  s.it("reads the tuples, dependencies and definitions of draft 7", (t) => {
    const schema = {
      type: "object",
      properties: { a: { $ref: "#/definitions/pair" } },
      dependencies: { a: ["b"], b: { required: ["c"] } },
      definitions: {
        pair: { type: "array", items: [{ const: 1 }], additionalItems: { const: 2 } },
      },
    };
    const values = explorers(60).map((random) => random.from(schema));
    t.must.contains(values.map((value) => String((value as { a?: unknown }).a)), "1,2");
    t.must.empty(misjudged(schema, ajv7.compile(schema), explorers(60)));
  });

  s.it("agrees on schemas that are made at random", { runs: 150 }, (t) => {
    const schema = randomSchema(t.random, 3);
    const accepts = ajv.compile(schema);
    t.log(JSON.stringify(schema));
    const attempt = (random: Random, method: "from" | "outside") => {
      try {
        return [random[method](schema)];
      } catch (error) {
        t.must.matches(String(error), /Cannot make a value/);
        return [];
      }
    };
    for (const method of ["from", "outside"] as const) {
      for (const random of explorers(6)) {
        const values = attempt(random, method);
        if (values.length === 0) break;
        t.must.equal([values[0], accepts(values[0])], [values[0], method === "from"]);
      }
    }
  });

  s.it("outside misses in one place, and in time in every way", (t) => {
    const schema = {
      type: "object",
      properties: {
        age: { type: "integer", minimum: 18, maximum: 99 },
        code: { type: "string", pattern: "^[a-z]*$", maxLength: 4 },
        tags: { type: "array", items: { enum: ["a", "b", "c"] }, uniqueItems: true, minItems: 1 },
      },
      required: ["age"],
      additionalProperties: false,
    };
    const accepts = newAjv("2020-12", { allErrors: true }).compile(schema);
    const values = explorers(600).map((random) => random.outside(schema));
    const misses = values.flatMap((value) => {
      accepts(value);
      t.must.equal([value, accepts.errors!.length], [value, 1]);
      return accepts.errors![0].schemaPath.replace("#/", "").replace("properties/", "");
    });
    // deno-fmt-ignore
    t.must.containsExactly([...new Set(misses)], [
      "type", "required", "additionalProperties", "age/type", "age/minimum", "age/maximum",
      "code/type", "code/pattern", "code/maxLength", "tags/type", "tags/items/enum",
      "tags/uniqueItems", "tags/minItems",
    ]);
    const ages = values.map((value) => value?.age);
    t.must.true([17, 100].every((age) => ages.includes(age)));
  });
});

spec("a schema's own data", (s) => {
  s.it("keeps __proto__ as a key", (t) => {
    const schema = JSON.parse(`{
      "type": "object", "required": ["__proto__", "fixed"],
      "properties": {
        "__proto__": { "type": "object", "properties": { "bad": { "const": 1 } }, "required": ["bad"] },
        "fixed": { "const": { "__proto__": 2 } }
      }
    }`);
    const value = t.random.from(schema);
    t.must.equal(JSON.stringify(value), '{"__proto__":{"bad":1},"fixed":{"__proto__":2}}');
    for (const made of [value, ...t.random.array(50, (random) => random.outside(schema))]) {
      t.must.false("bad" in Object(made));
    }
  });

  s.it("is copied, not handed out", (t) => {
    const schema = { const: [1] };
    t.random.from(schema).push(2);
    t.must.equal(t.random.from(schema), [1]);
  });

  s.it("is read once", (t) => {
    let reads = 0;
    const schema = {
      get type() {
        reads++;
        return "integer";
      },
    };
    t.random.from(schema);
    const first = reads;
    t.random.array(10, (random) => [random.from(schema), random.outside(schema)]);
    t.must.equal(reads, first);
  });

  s.it("may hold itself, as a dereferenced document does", (t) => {
    const node = { type: "object", properties: { next: {} }, additionalProperties: false };
    node.properties.next = node;
    t.must.matches(JSON.stringify(t.random.from(node)), /^(\{"next":)*\{\}+$/);
  });

  s.it("may have the exclusive flags of OpenAPI 3.0", (t) => {
    const flags = { exclusiveMinimum: true, exclusiveMaximum: false };
    t.must.equal(t.random.from({ type: "integer", minimum: 1, maximum: 2, ...flags }), 2);
  });
});

spec("checkValue", (s) => {
  const order = {
    type: "object",
    required: ["id"],
    additionalProperties: false,
    properties: {
      id: { type: "string", format: "uuid" },
      lines: { type: "array", items: { anyOf: [{ type: "null" }, { $ref: "#/$defs/line" }] } },
    },
    $defs: { line: { type: "object", properties: { price: { minimum: 0, multipleOf: 0.01 } } } },
  };

  s.it("gives back a valid value", (t) => {
    const value = { id: t.random.uuid(), lines: [null, { price: 0.07 }], other: undefined };
    t.must.equal(checkValue(order, value), { value });
  });

  s.it("gives each issue with its path, from within the branch that was meant", (t) => {
    const { issues } = checkValue(order, { lines: [{ price: -1 }, 3], more: 1 });
    t.must.equal(issues?.map(({ path, message }) => `${path?.join(".")} ${message}`), [
      "id is required",
      "lines.0.price must be at least 0",
      "lines.1 must match a branch of anyOf",
      "more is not allowed",
    ]);
  });

  s.it("refuses a value that holds itself", (t) => {
    const loop: unknown[] = [];
    loop.push(loop);
    t.must.throws(() => checkValue({ items: { $ref: "#" } }, loop), "holds itself");
  });
});
