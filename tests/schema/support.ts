/** The judge, and the sources that values are drawn from. */

import { Ajv } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { randomFrom } from "../../fixtures/random.ts";
import { seededSource, type Source } from "../../fixtures/source.ts";

export function newAjv(draft: "7" | "2020-12" = "2020-12", options = {}) {
  const all = { strict: false, logger: false as const, ...options };
  const ajv = draft === "7" ? new Ajv(all) : new Ajv2020(all);
  addFormats.default(ajv);
  return ajv;
}

/** A source that answers every choice with `pick`. */
export function sourceThat(pick: <N>(min: N, max: N) => N): Source {
  return { integer: pick, bigint: pick, float: pick, open() {}, close() {} };
}

/** A `Random` for each run of a search, as `explore` gives them. Every other one is even. */
export function explorers(count: number, seed = 1) {
  return Array.from({ length: count }, (_, i) => {
    const even = seededSource(seed, `${i}`);
    if (i % 2 === 0) return randomFrom(even);
    const end = <N>(min: N, max: N, any: () => N) => [min, max, any(), any()][even.integer(0, 3)];
    return randomFrom({
      integer: (min, max) => end(min, max, () => even.integer(min, max)),
      bigint: (min, max) => end(min, max, () => even.bigint(min, max)),
      float: (min, max) => end(min, max, () => even.float(min, max)),
      open() {},
      close() {},
    });
  });
}
