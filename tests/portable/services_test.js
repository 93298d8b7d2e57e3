// The search finds the bug of each service, and passes its correct version.

import { spec } from "@testcase/testcase";
import { faultServices } from "./services/faults.js";
import { declareService } from "./services/parts.js";
import { raceServices } from "./services/races.js";
import { IS_OLD_DENO } from "./support.js";

spec("services", { skip: IS_OLD_DENO, seed: 1, timeout: 60_000 }, (s) => {
  for (const [name, service] of Object.entries({ ...faultServices, ...raceServices })) {
    declareService(s, name, service, true, { failing: true });
    declareService(s, `${name}, mended`, service, false);
  }
});
