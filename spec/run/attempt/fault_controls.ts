/** `t.faults`. */

import { describeFault } from "../../../core/simulator.ts";
import { show } from "../../../internal/values/inspect.ts";
import type { TestCase } from "../../spec_types.ts";
import type { TestAttempt } from "./attempt.ts";

export function faultControls(attempt: TestAttempt): TestCase["faults"] {
  const { simulator } = attempt;
  return {
    get injected(): TestCase["faults"]["injected"] {
      return simulator?.injected.map(({ kind, target }) => ({ kind, target })) ?? [];
    },
    stop(): void {
      if (!simulator || simulator.isStopped) return;
      simulator.isStopped = true;
      if (simulator.injected.length > 0) {
        attempt.evidence.timeline.add({ describe: () => "t.faults.stop()" });
      }
    },
    point(label: string): boolean {
      attempt.requireRunning("t.faults.point() was called");
      if (typeof label !== "string" || label === "") {
        throw new TypeError(
          `t.faults.point() needs a label for the report, but got ${show(label, 60)}.`,
        );
      }
      simulator?.names.add(label);
      if (!simulator?.faultFor({ name: label, service: label, kinds: ["point"] })) return false;
      attempt.evidence.timeline.add({ describe: () => `${label}  ${describeFault("point")}` });
      return true;
    },
  };
}
