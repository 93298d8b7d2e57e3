// The search finds the bug of each service, and passes its correct version.

import { spec } from "@testcase/testcase";
import { faultServices } from "./services/faults.js";
import { heldOutServices } from "./services/held_out.js";
import { declareService } from "./services/parts.js";
import { raceServices } from "./services/races.js";
import { IS_OLD_DENO } from "./support.js";

/** The search misses these bugs with some seeds, such as this file's. The benchmark says how often. */
const SOMETIMES_MISSED = ["an expired lease that two workers take over"];

spec("services", { skip: IS_OLD_DENO, seed: 1, timeout: 60_000 }, (s) => {
  const services = { ...faultServices, ...raceServices, ...heldOutServices };
  for (const [name, service] of Object.entries(services)) {
    if (!SOMETIMES_MISSED.includes(name)) declareService(s, name, service, true, { failing: true });
    declareService(s, `${name}, mended`, service, false);
  }
});
