/** Whole test runs: 100 tests in each scope, each with two variables, a teardown and a check. */

import type { Contender, Group } from "./race.ts";

const each = (count: number, name: string, body: string) =>
  `for (let ${name} = 0; ${name} < ${count}; ${name}++) { ${body} }`;

function ours(scopes: number, layout: string) {
  return `import { spec } from "@testcase/testcase";
    spec("suite", { layout: "${layout}" }, (s) => { ${
    each(
      scopes,
      "i",
      `s.describe("scope " + i, (s) => {
      const user = s.let("user", () => ({ id: i }));
      const cart = s.let("cart", (t) => ({ owner: user.get(t), open: true }));
      s.after((t) => { cart.get(t).open = false; });
      ${each(100, "j", `s.it("test " + j, (t) => { t.must.equal(cart.get(t).owner.id, i); });`)}
    });`,
    )
  } });`;
}

function bdd(imports: string, check: string) {
  return `${imports}
    describe("suite", () => { ${
    each(
      100,
      "i",
      `describe("scope " + i, () => {
      let user, cart;
      beforeEach(() => { user = { id: i }; });
      beforeEach(() => { cart = { owner: user, open: true }; });
      afterEach(() => { cart.open = false; });
      ${each(100, "j", `it("test " + j, () => { ${check}; });`)}
    });`,
    )
  } });`;
}

const steps = `Deno.test("suite", async (t) => { ${
  each(
    100,
    "i",
    `await t.step("scope " + i, async (t) => { ${
      each(
        100,
        "j",
        `await t.step("test " + j, () => {
      const user = { id: i }, cart = { owner: user, open: true };
      try { if (cart.owner.id !== i) throw new Error("unequal"); } finally { cart.open = false; }
    });`,
      )
    } });`,
  )
} });`;

const HOOKS = "describe, it, beforeEach, afterEach";
const NODE_ASSERT = `import assert from "node:assert/strict";`;
const NODE_CHECK = "assert.equal(cart.owner.id, i)";
const nodeTest = bdd(`import { ${HOOKS} } from "node:test"; ${NODE_ASSERT}`, NODE_CHECK);
const withExpect = (from: string) =>
  bdd(`import { ${HOOKS}, expect } from "${from}";`, "expect(cart.owner.id).toBe(i)");
const stdBdd = bdd(
  `import { ${HOOKS} } from "@std/testing/bdd"; import { assertEquals } from "@std/assert";`,
  "assertEquals(cart.owner.id, i)",
);

const onDeno = (source: string, proof: RegExp): Contender => ({
  command: ["deno", "test", "--no-check", "--allow-env"],
  source,
  proof,
});
const onNode = (source: string, proof: RegExp, args = ["--test"]): Contender => ({
  command: ["node", ...args],
  source,
  proof,
});
const onBun = (source: string): Contender => ({
  command: ["bun", "test"],
  source,
  proof: /10000 pass/,
});

export const suites: Record<string, Group> = {
  deno: {
    title: "10,000 tests on Deno",
    contenders: {
      "nested": onDeno(ours(100, "nested"), /1 passed \(10100 steps\)/),
      "flat": onDeno(ours(100, "flat"), /10000 passed/),
      "compact": onDeno(ours(100, "compact"), /: 10000 passed/),
      "compact, 100,000 tests": onDeno(ours(1000, "compact"), /: 100000 passed/),
      "bare steps": onDeno(steps, /1 passed \(10100 steps\)/),
      "node:test": onDeno(nodeTest, /1 passed \(10100 steps\)/),
      "@std/testing/bdd": { ...onDeno(stdBdd, /1 passed \(10100 steps\)/), needsStd: true },
    },
    ratios: [
      ["nested", "bare steps", 1.2],
      ["nested", "@std/testing/bdd"],
      ["flat", "node:test", 0.7],
      ["compact", "node:test", 0.25],
      ["compact, 100,000 tests", "compact", 12],
    ],
  },
  node: {
    title: "10,000 tests on Node",
    contenders: {
      "nested": onNode(ours(100, "nested"), /pass 10000/),
      "node:test": onNode(nodeTest, /pass 10000/),
      "Mocha": onNode(bdd(NODE_ASSERT, NODE_CHECK), /10000 passing/, [
        "node_modules/mocha/bin/mocha.js",
      ]),
      "Vitest": onNode(withExpect("vitest"), /10000 passed/, [
        "node_modules/vitest/vitest.mjs",
        "run",
      ]),
    },
    ratios: [["nested", "node:test", 1.15], ["nested", "Mocha"], ["nested", "Vitest"]],
  },
  bun: {
    title: "10,000 tests on Bun",
    contenders: { "nested": onBun(ours(100, "nested")), "bun:test": onBun(withExpect("bun:test")) },
    ratios: [["nested", "bun:test", 3]],
  },
  start: {
    title: "A file with one test on Deno",
    contenders: {
      "spec": onDeno(
        `import { spec } from "@testcase/testcase";
        spec("one", (s) => s.it("adds", (t) => t.must.equal(1 + 1, 2)));`,
        /1 passed/,
      ),
      "bare Deno.test": onDeno(
        `Deno.test("adds", () => { if (1 + 1 !== 2) throw 1; });`,
        /1 passed/,
      ),
    },
    ratios: [["spec", "bare Deno.test", 1.25]],
  },
};
