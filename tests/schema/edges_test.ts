import { Random, type SchemaInput } from "../../fixtures/mod.ts";
import { randomFrom } from "../../fixtures/random.ts";
import { recording, shrink } from "../../fixtures/shrink/mod.ts";
import { exploringRuns } from "../../fixtures/explore/mod.ts";
import type { Source } from "../../fixtures/source.ts";
import { spec } from "../../spec/mod.ts";
import { SCHEMAS } from "./schemas.ts";
import { explorers, sourceThat } from "./support.ts";

const ORDER = {
  type: "object",
  required: ["note", "slug", "count", "weight", "rate", "lines", "email"],
  properties: {
    note: { type: "string", maxLength: 10_000 },
    slug: { type: "string", pattern: "^[a-z-]+$", maxLength: 300 },
    count: { type: "integer", minimum: 1, maximum: 1_000_000 },
    weight: { type: "number" },
    rate: { type: "number", exclusiveMinimum: 0, maximum: 100 },
    lines: { type: "array", items: { type: "integer" }, maxItems: 500 },
    email: { type: "string", format: "email" },
    coupon: { type: "string" },
  },
  additionalProperties: { type: "null" },
} as const;

type Order = SchemaInput<typeof ORDER>;

const EDGES: Record<string, (order: Order) => boolean> = {
  "an empty string": ({ note }) => note === "",
  "the longest string": ({ note }) => [...note].length === 10_000,
  "awkward characters": ({ note }) => /[^ -~]/.test(note),
  "the longest match of a pattern": ({ slug }) => slug.length === 300,
  "the greatest integer": ({ count }) => count === 1_000_000,
  "a vast number": ({ weight }) => weight > 1e15,
  "a negative number": ({ weight }) => weight < 0,
  "the number next to an exclusive bound": ({ rate }) => rate === Number.MIN_VALUE,
  "the longest array": ({ lines }) => lines.length === 500,
  "a further property": (order) => Object.values(order).includes(null as never),
};

spec("values from a schema", (s) => {
  const ordinary = s.shared(() => new Random(1).array(500, (random) => random.from(ORDER)));
  const explored = s.shared(() => explorers(500).map((random) => random.from(ORDER)));

  s.describe("have, only when exploring,", (s) => {
    s.table(EDGES, async (t, isAtEdge) => {
      t.must.true((await explored.get(t)).some(isAtEdge));
      t.must.empty((await ordinary.get(t)).filter(isAtEdge));
    });
  });

  s.it("are small and varied otherwise, with and without what is optional", async (t) => {
    const orders = await ordinary.get(t);
    t.must.empty(orders.filter((order) => JSON.stringify(order).length > 220));
    t.must.equal(new Set(orders.map(({ note }) => note)).size, 500);
    t.must.containsExactly([...new Set(orders.map((order) => "coupon" in order))], [true, false]);
  });

  s.it("name only reserved hosts", async (t) => {
    for (const { email } of await explored.get(t)) t.must.matches(email, /example\.\w+$|\.test$/);
  });

  s.it("are not negative just because only a maximum is given", (t) => {
    const ages = new Random(1).array(100, (it) => it.from({ type: "integer", maximum: 99 }));
    t.must.empty(ages.filter((age) => age < 0));
  });

  s.it("keep to ordinary years where a pattern asks for milliseconds", (t) => {
    const schema = { type: "string", format: "date-time", pattern: "\\.\\d{3}Z$" };
    t.must.matches(t.random.from(schema) as string, /^20[0-4]\d-/);
  });

  s.it("keep a tree small", (t) => {
    const sizes = new Random(1).array(200, (it) => JSON.stringify(it.from(SCHEMAS.tree)).length);
    t.must.true(Math.max(...sizes) > 100 && Math.max(...sizes) < 2000);
  });

  s.it("stay bounded when every choice is the greatest", (t) => {
    const self = { $ref: "#" };
    const wide = { type: "array", maxItems: 10_000, items: self };
    const bushy = { type: "object", properties: { a: self, b: self, c: self, d: wide } };
    const random = randomFrom(sourceThat((_, max) => max));
    for (const schema of [wide, bushy, SCHEMAS.expression, {}]) {
      t.must.true(JSON.stringify(random.from(schema)).length < 2_000_000);
    }
  });

  const least = {
    note: "",
    slug: "a",
    count: 1,
    weight: 0,
    rate: 1,
    lines: [],
    email: "ada.abbott@acorn.example.com",
  };
  const SHRUNK: Record<string, [(order: Order) => boolean, Partial<Order>]> = {
    "a length": [({ note }) => note.length > 255, { note: "a".repeat(256) }],
    "a number": [({ count }) => count >= 5000, { count: 5000 }],
    "an array": [({ lines }) => lines.length > 2 && lines.some((n) => n > 9), {
      lines: [0, 0, 10],
    }],
    "an optional property": [({ coupon }) => coupon !== undefined, { coupon: "" }],
  };

  s.describe("shrink to the least that fails, for", (s) => {
    s.table(SHRUNK, async (t, [fails, expected]) => {
      const trial = (source: Source) => [randomFrom(source).from(ORDER)].find(fails);
      const runs = exploringRuns(1, "shrinking");
      let run = 1;
      while (!trial(runs(run))) run++;
      const failed = recording(runs(run));
      trial(failed);
      const limits = { trials: 2000, stop: () => false };
      const { best } = await shrink(failed, (source) => Promise.resolve(trial(source)), limits);
      t.must.equal(best, { ...least, ...expected });
    });
  });
});
