/** The ways to enter a program in a race. */

import type { Contender } from "./compare.ts";

type Source = Contender["source"];

export const onDeno = (source: Source, proof: RegExp): Contender => ({
  command: ["deno", "test", "--no-check", "--allow-env"],
  source,
  proof,
});

export const onNode = (source: Source, proof: RegExp, args = ["--test"]): Contender => ({
  command: ["node", ...args],
  source,
  proof,
});

export const onVitest = (source: Source, proof: RegExp): Contender =>
  onNode(source, proof, ["node_modules/vitest/vitest.mjs", "run"]);

export const onBun = (source: Source, proof: RegExp): Contender => ({
  command: ["bun", "test"],
  source,
  proof,
});

/** A program on Deno that times itself with `timer`. */
export const script = (source: string): Contender => ({
  command: ["deno", "run", "-A"],
  source,
  proof: /ms: /,
});

export interface Timing {
  calls: number;
  /** Counts the first calls of the process, with no warm-up of equal length before them. */
  isCold?: boolean;
  isAsync?: boolean;
}

/** Defines `time(work)`, which prints the milliseconds that one call takes. */
export function timer({ calls, isCold, isAsync }: Timing) {
  const loop = `for (let i = 0; i < ${calls}; i++) globalThis.kept = ${
    isAsync ? "await" : ""
  } work();`;
  return `async function time(work) {
    ${isCold ? "" : loop}
    const start = performance.now();
    ${loop}
    console.log("ms:", (performance.now() - start) / ${calls});
  }`;
}
