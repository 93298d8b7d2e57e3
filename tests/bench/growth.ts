/** Runs that could outgrow time or memory, each beside itself at ten times the size. */

import { onDeno } from "./contenders.ts";
import type { Group } from "./compare.ts";

/** A failure is part of the work, so `failing` keeps the exit code at 0. */
function tenfold(title: string, size: number, define: (size: number) => string): Group {
  const program = (size: number) =>
    onDeno(
      `import { spec } from "@testcase/testcase";
      spec("growth", { layout: "compact", order: "interleaved", timeout: 0 }, (s) => {
        ${define(size)}
      });`,
      /growth: (?:[1-9]\d* passed|.* 1 todo)/,
    );
  const [small, large] = [size, size * 10].map((each) => each.toLocaleString("en"));
  return {
    title,
    contenders: { [small]: program(size), [large]: program(size * 10) },
    ratios: [[large, small, 12]],
  };
}

export const growth: Record<string, Group> = {
  retries: tenfold(
    "Megabytes in a variable, under retry: 1000",
    2,
    (size) =>
      `const data = s.let("data", () => new Uint8Array(${size} * 2 ** 20).fill(1));
      s.it("fails", { retry: 1000, failing: true }, (t) => t.must.empty(data.get(t)));`,
  ),
  scopes: tenfold(
    "Interleaved scopes",
    20_000,
    (size) =>
      `for (let i = 0; i < ${size}; i++) s.describe("scope " + i, (s) => {
        const id = s.shared(() => i);
        for (const name of ["a", "b"]) s.it(name, (t) => t.must.equal(id.get(t), i));
      });`,
  ),
  failures: tenfold(
    "Soft failures and log lines in one test",
    50_000,
    (size) =>
      `s.it("fails", { failing: true }, (t) => {
        for (let i = 0; i < ${size}; i++) t.log("row", i), t.should.equal(i, -1);
      });`,
  ),
};
