/** What the specs of one test file share. */

import { type Call, misuse } from "./declare/misuse.ts";
import { Names } from "./declare/names.ts";
import type { Host } from "./hosts/host.ts";
import type { PlannedTest, Rules } from "./plan/plan.ts";
import type { Settings } from "./settings.ts";

export class Session {
  readonly host: Host;
  readonly settings: Settings;
  /** Of the specs. */
  readonly names: Names = new Names();
  /** Whether any spec of the file has something focused. */
  isFocused = false;
  /** The number of its tests that are between set-up and teardown. */
  running = 0;
  #isDeclaring = false;
  /** For each fail-fast range that has stopped, the test that stopped it. */
  readonly #stops = new Map<Rules["failFast"], PlannedTest>();

  constructor(host: Host, settings: Settings) {
    this.host = host;
    this.settings = settings;
  }

  /** Runs a spec's define function, unless another's is running. */
  whileDeclaring(call: Call, declare: () => void): void {
    if (this.#isDeclaring) {
      throw misuse(call, "was called inside another spec. To nest a scope, use s.describe.");
    }
    this.#isDeclaring = true;
    try {
      declare();
    } finally {
      this.#isDeclaring = false;
    }
  }

  /** A runner's own retry offers the failed test again, and skipping it would read as a pass. */
  isStopped(test: PlannedTest): boolean {
    const culprit = test.rules.failFast && this.#stops.get(test.rules.failFast);
    return culprit !== undefined && culprit !== test;
  }

  noteVerdict(test: PlannedTest, failed: boolean): void {
    const range = test.rules.failFast;
    if (!range) return;
    if (failed && !this.#stops.has(range)) this.#stops.set(range, test);
    if (!failed && this.#stops.get(range) === test) this.#stops.delete(range);
  }
}
