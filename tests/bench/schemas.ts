/** A record of ten fields from a Zod schema, beside the packages that make data from schemas. */

import { script, timer } from "./contenders.ts";
import type { Group } from "./compare.ts";

/** Each contender reads the schema before the clock starts, where it can. */
const contender = (setup: string, make: string, calls = 5000) =>
  script(`import { z } from "zod"; ${timer({ calls })}
    const User = z.object({
      id: z.uuid(),
      name: z.string().min(1).max(40),
      email: z.email(),
      age: z.number().int().min(18).max(99),
      score: z.number().min(0).max(100),
      active: z.boolean(),
      role: z.enum(["admin", "member", "guest"]),
      tags: z.array(z.string().max(12)).max(3),
      nickname: z.string().optional(),
      joined: z.iso.datetime(),
    });
    ${setup}
    if (Object.keys(${make}).length < 9) throw new Error("no record");
    await time(() => ${make});`);

export const schemas: Record<string, Group> = {
  schemas: {
    title: "A record of ten fields from a Zod schema",
    contenders: {
      "random.from": contender(
        `import { Random } from "@testcase/testcase"; const random = new Random(1);`,
        "random.from(User)",
        20_000,
      ),
      "zod-schema-faker": contender(
        `import { fake, setFaker } from "npm:zod-schema-faker@2.1.1/v4";
        import { faker } from "@faker-js/faker/locale/en"; setFaker(faker);`,
        "fake(User)",
        30,
      ),
      "zocker": contender(
        `import { zocker } from "npm:zocker@3.0.0"; const users = zocker(User);`,
        "users.generate()",
      ),
      "json-schema-faker": contender(
        `import { createGeneratorSync } from "npm:json-schema-faker@0.6.3";
        const json = z.toJSONSchema(User), faker = createGeneratorSync({ seed: 1 });`,
        "faker.generate(json)",
      ),
      "openapi-sampler": contender(
        `import { sample } from "npm:openapi-sampler@1.7.9"; const json = z.toJSONSchema(User);`,
        "sample(json)",
      ),
    },
    ratios: [
      ["random.from", "json-schema-faker", 1],
      ["random.from", "zocker", 1],
      ["random.from", "zod-schema-faker", 1],
      // This one draws nothing: it gives the same placeholders, such as "string", at every call.
      ["random.from", "openapi-sampler"],
    ],
  },
};
