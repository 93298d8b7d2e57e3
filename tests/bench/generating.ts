/** What a JSON value costs, beside fast-check's. */

import { script } from "./contenders.ts";
import type { Group } from "./compare.ts";

/** The two make values of different sizes, so the time is that for 1,000 characters of JSON. */
const contender = (setup: string, makeMany: string) =>
  script(`${setup}
    const many = (count) => ${makeMany};
    await many(20_000);
    const start = performance.now();
    const values = await many(20_000);
    const ms = performance.now() - start;
    if (values.length !== 20_000) throw new Error("no values");
    console.log("ms:", 1000 * ms / JSON.stringify(values).length);`);

export const generating: Record<string, Group> = {
  json: {
    title: "Random JSON values of 1,000 characters in all",
    contenders: {
      "random.json": contender(
        `import { Random } from "@testcase/testcase"; const random = new Random(1);`,
        "Array.from({ length: count }, () => random.json())",
      ),
      "fc.jsonValue": contender(
        `import * as fc from "fast-check"; const json = fc.jsonValue();`,
        "fc.sample(json, { seed: 1, numRuns: count })",
      ),
    },
    ratios: [["random.json", "fc.jsonValue", 1]],
  },
};
