import { type } from "arktype";
import { Type } from "typebox";
import * as v from "valibot";
import { z } from "zod";
import { expect, match, must } from "../../assert/mod.ts";
import { spec } from "../../spec/mod.ts";
import { messageOf, refused, untyped } from "./support.ts";

spec("match.schema", (s) => {
  s.table({
    zod: z.object({ id: z.string(), items: z.array(z.object({ "unit price": z.number() })) }),
    valibot: v.object({ id: v.string(), items: v.array(v.object({ "unit price": v.number() })) }),
    arktype: type({ id: "string", items: type({ "unit price": "number" }).array() }),
  }, (_, schema) => {
    const order = match.schema(schema);
    must.equal({ order: { id: "a", items: [{ "unit price": 1 }] } }, { order });
    const bad = { id: 1, items: [{ "unit price": 1 }, { "unit price": "2" }] };
    expect(bad).not.to(order);
    for (
      const check of [
        () => must.that(bad, order),
        () => must.equal([bad], [order]),
        () => must.contains({ bad }, { bad: order }),
        () => must.equalJson(JSON.stringify(bad), order),
      ]
    ) {
      const message = messageOf(check);
      must.matches(message, /^ {2}\.id: .*string/m);
      must.matches(message, /^ {2}\.items\[1\]\["unit price"\]: .*number/m);
    }
  });

  s.test("lists the first ten issues", () => {
    const message = messageOf(() => must.that(Array(25).fill(1), match.schema(z.string().array())));
    must.matches(message, /\[9\]: .*\n {2}… 15 more$/);
  });

  s.test("refuses an async schema, under not too", async () => {
    const schemas = [
      z.string().refine(() => Promise.resolve(true)),
      v.pipeAsync(v.string(), v.checkAsync(() => Promise.reject(new Error("down")))),
    ];
    for (const schema of schemas) {
      await refused(() => must.notEqual("a", match.schema(schema)), /the schema is async/);
    }
  });

  s.test("refuses a JSON Schema, which cannot validate", async () => {
    await refused(() => match.schema(untyped(Type.String())), /must be a Standard Schema/);
  });
});
