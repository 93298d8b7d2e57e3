/** Makes the faces of the table of checks. Each is cheap, as every test and attempt gets its own. */

import type { CheckLog } from "../core/check_log.ts";
import type { Track } from "../core/pending_calls.ts";
import type { AssertionError } from "./assertion_error.ts";
import { CHECKS } from "./checks/table.ts";
import { perform } from "./perform.ts";
import type { Must, Should } from "./types.ts";

export { createExpect } from "./expect.ts";
export type { Expect } from "./expect_types.ts";
export type { Must, Should } from "./types.ts";

type Report = (error: AssertionError) => void;

class Face {
  readonly #report?: Report;
  readonly #track?: Track;
  readonly #log?: CheckLog;

  constructor(report?: Report, track?: Track, log?: CheckLog) {
    this.#report = report;
    this.#track = track;
    this.#log = log;
  }

  // Getters hand out bound functions, so that `const { equal } = must` works, and yet a new face
  // binds nothing.
  static {
    for (const [key, check] of Object.entries(CHECKS)) {
      const [mustName, shouldName] = [`must.${key}`, `should.${key}`];
      const negated = check.negated === true;
      Object.defineProperty(this.prototype, key, {
        get(this: Face) {
          const [report, track, log] = [this.#report, this.#track, this.#log];
          const name = report ? shouldName : mustName;
          return function entry(...args: unknown[]): unknown {
            // Not a tail call: this frame marks where the user's stack starts.
            const result = perform({ name, check, negated, args, entry, report, track, log });
            return result;
          };
        },
      });
    }
  }
}

/** Checks that throw their failures. Async ones go through `track`. */
export function createMust(track?: Track, log?: CheckLog): Must {
  return new Face(undefined, track, log) as unknown as Must;
}

/** Checks that hand their failures to `report`, and return whether they held. */
export function createShould(report: Report, track?: Track, log?: CheckLog): Should {
  return new Face(report, track, log) as unknown as Should;
}
