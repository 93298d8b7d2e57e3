import type { Hasher } from "./hasher.ts";
import type { Mode } from "./mode.ts";

/** What a walk may ask of the comparison that drives it. */
export interface Comparison {
  readonly mode: Mode;
  /** Hashes that agree with this comparison. */
  readonly hasher: Hasher;
  /** True if the values are equal at a glance, so that a walk need not yield them. */
  plainlyEqual(actual: unknown, expected: unknown): boolean;
  /** How far from `start` the items of two lists are plainly equal, as an index. */
  plainlyEqualUpTo(actual: unknown[], expected: unknown[], start: number): number;
}
