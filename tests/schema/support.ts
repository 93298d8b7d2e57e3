/** The judge, and the sources that values are drawn from. */

import { Ajv } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { exploringRuns } from "../../fixtures/explore/mod.ts";
import { type Random, randomFrom } from "../../fixtures/random.ts";
import type { Source } from "../../fixtures/source.ts";

export function newAjv(draft: "7" | "2020-12" = "2020-12", options = {}) {
  const all = { strict: false, logger: false as const, ...options };
  const ajv = draft === "7" ? new Ajv(all) : new Ajv2020(all);
  addFormats.default(ajv);
  return ajv;
}

/** The values that the judge sees otherwise than they were meant, each with its method. */
export function misjudged(schema: object, accepts: (value: unknown) => boolean, randoms: Random[]) {
  return randoms.flatMap((
    random,
  ) => [{ from: random.from(schema) }, { outside: random.outside(schema) }])
    .filter((made) => "from" in made ? !accepts(made.from) : accepts(made.outside));
}

/** A source that answers every choice with `pick`. */
export function sourceThat(pick: <N>(min: N, max: N) => N): Source {
  return { integer: pick, bigint: pick, float: pick, open() {}, close() {} };
}

/** A `Random` for each run of a search, as `explore` gives them. Every other one is even. */
export function explorers(count: number, seed = 1) {
  const runs = exploringRuns(seed, "schemas");
  return Array.from({ length: count }, (_, i) => randomFrom(runs(i + 1)));
}
