/** Whole test runs: each test has two variables, a teardown and a check. */

import { onBun, onDeno, onNode, onVitest } from "./contenders.ts";
import type { Group } from "./compare.ts";

const each = (count: number, name: string, body: string) =>
  `for (let ${name} = 0; ${name} < ${count}; ${name}++) { ${body} }`;

/** Of one file. */
interface Size {
  name: string;
  scopes: number;
  /** In each scope. */
  tests: number;
}

const LARGE: Size = { name: "suite", scopes: 100, tests: 100 };

const manyFiles = (write: (size: Size) => string) =>
  Array.from({ length: 20 }, (_, index) => write({ name: `suite ${index}`, scopes: 1, tests: 10 }));

function ours({ name, scopes, tests }: Size, layout = "nested") {
  const test = `s.it("test " + j, (t) => { t.must.equal(cart.get(t).owner.id, i); });`;
  const scope = `s.describe("scope " + i, (s) => {
    const user = s.let("user", () => ({ id: i }));
    const cart = s.let("cart", (t) => ({ owner: user.get(t), open: true }));
    s.after((t) => { cart.get(t).open = false; });
    ${each(tests, "j", test)}
  });`;
  return `import { spec } from "@testcase/testcase";
    spec("${name}", { layout: "${layout}" }, (s) => { ${each(scopes, "i", scope)} });`;
}

const bdd = (imports: string, check: string) => ({ name, scopes, tests }: Size) => {
  const scope = `describe("scope " + i, () => {
    let user, cart;
    beforeEach(() => { user = { id: i }; });
    beforeEach(() => { cart = { owner: user, open: true }; });
    afterEach(() => { cart.open = false; });
    ${each(tests, "j", `it("test " + j, () => { ${check}; });`)}
  });`;
  return `${imports} describe("${name}", () => { ${each(scopes, "i", scope)} });`;
};

const BARE_TEST = `() => {
  const user = { id: i }, cart = { owner: user, open: true };
  try { if (cart.owner.id !== i) throw new Error("unequal"); } finally { cart.open = false; }
}`;

function bareSteps({ name, scopes, tests }: Size) {
  const test = `await t.step("test " + j, ${BARE_TEST});`;
  const scope = `await t.step("scope " + i, async (t) => { ${each(tests, "j", test)} });`;
  return `Deno.test("${name}", async (t) => { ${each(scopes, "i", scope)} });`;
}

function bareTests({ name, scopes, tests }: Size) {
  return each(scopes, "i", each(tests, "j", `Deno.test("${name} " + i + " " + j, ${BARE_TEST});`));
}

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

/** What does the work of this library's main module: specs, checks, mocks and fake timers. */
const wholeStd = bdd(
  `import { ${HOOKS} } from "@std/testing/bdd"; import { expect } from "@std/expect";
  import "@std/testing/mock"; import "@std/testing/time";`,
  "expect(cart.owner.id).toBe(i)",
);

export const suites: Record<string, Group> = {
  "files-node": {
    title: "20 files of 10 tests on Node",
    contenders: {
      "spec": onNode(manyFiles(ours), /pass 200\b/),
      "node:test": onNode(manyFiles(nodeTest), /pass 200\b/),
      "Vitest": onVitest(manyFiles(withExpect("vitest")), /\b200 passed/),
    },
    ratios: [["spec", "node:test", 1.3], ["spec", "Vitest", 1]],
  },
  "files-bun": {
    title: "20 files of 10 tests on Bun",
    contenders: {
      "spec": onBun(manyFiles(ours), /\b200 pass/),
      "bun:test": onBun(manyFiles(withExpect("bun:test")), /\b200 pass/),
    },
    ratios: [["spec", "bun:test", 3.5]],
  },
  "files-deno": {
    title: "20 files of 10 tests on Deno",
    contenders: {
      "spec": onDeno(manyFiles(ours), /\b20 passed \(220 steps\)/),
      "bare Deno.test": onDeno(manyFiles(bareTests), /\b200 passed/),
      "@std": { ...onDeno(manyFiles(wholeStd), /\b20 passed \(220 steps\)/), needsStd: true },
    },
    ratios: [["spec", "@std", 0.9], ["spec", "bare Deno.test", 1.6]],
  },
  deno: {
    title: "10,000 tests on Deno",
    contenders: {
      "nested": onDeno(ours(LARGE), /1 passed \(10100 steps\)/),
      "flat": onDeno(ours(LARGE, "flat"), /10000 passed/),
      "compact": onDeno(ours(LARGE, "compact"), /: 10000 passed/),
      "compact, 100,000 tests": onDeno(
        ours({ ...LARGE, scopes: 1000 }, "compact"),
        /: 100000 passed/,
      ),
      "bare steps": onDeno(bareSteps(LARGE), /1 passed \(10100 steps\)/),
      "node:test": onDeno(nodeTest(LARGE), /1 passed \(10100 steps\)/),
      "@std/testing/bdd": { ...onDeno(stdBdd(LARGE), /1 passed \(10100 steps\)/), needsStd: true },
    },
    ratios: [
      ["nested", "bare steps", 1.25],
      ["nested", "@std/testing/bdd"],
      ["flat", "node:test", 0.65],
      ["compact", "node:test", 0.25],
      ["compact, 100,000 tests", "compact", 12],
    ],
  },
  node: {
    title: "10,000 tests on Node",
    contenders: {
      "nested": onNode(ours(LARGE), /pass 10000/),
      "node:test": onNode(nodeTest(LARGE), /pass 10000/),
      "Mocha": onNode(bdd(NODE_ASSERT, NODE_CHECK)(LARGE), /10000 passing/, [
        "node_modules/mocha/bin/mocha.js",
      ]),
      "Vitest": onVitest(withExpect("vitest")(LARGE), /10000 passed/),
    },
    ratios: [["nested", "node:test", 1.15], ["nested", "Mocha"], ["nested", "Vitest"]],
  },
  vitest: {
    title: "10,000 tests on Vitest",
    contenders: {
      "nested": onVitest(ours(LARGE), /10000 passed/),
      "Vitest": onVitest(withExpect("vitest")(LARGE), /10000 passed/),
    },
    ratios: [["nested", "Vitest", 1.15]],
  },
  bun: {
    title: "10,000 tests on Bun",
    contenders: {
      "nested": onBun(ours(LARGE), /10000 pass/),
      "bun:test": onBun(withExpect("bun:test")(LARGE), /10000 pass/),
    },
    ratios: [["nested", "bun:test", 2.5]],
  },
};
