/** Each private API that the library uses is taken away. Verdicts must stay, and secrets hidden. */

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import {
  BUN,
  DENO,
  FILE,
  NODE,
  on,
  type Project,
  type Runtime,
  stage,
  VITEST,
  withReport,
} from "./harness/mod.ts";

const PROGRAM = `
  import { stub, virtualClock } from "@testcase/testcase";
  const shop = { price: () => 0 };
  spec("shop", (s) => {
    const key = s.letValue("zq" + "-secret").secret();
    s.it("passes", (t) => t.must.true(true));
    s.it("skips", (t) => t.skip());
    s.it("fails", (t) => { t.must.equal(key.get(t), "on " + "purpose"); });
    s.it("hangs", { timeout: 20 }, () => new Promise(() => {}));
    s.it("is misused", { failing: true }, (t) => { t.random.pick([]); });
    s.it("has a bug", { failing: true }, () => { null.price; });
    s.describe("in parallel", (s) => {
      s.parallel();
      s.table({ one: 1, two: 2 }, async (t, price) => {
        stub(t, shop, "price", () => price);
        await sleep(5);
        await t.eventually((t) => t.must.equal(shop.price(), price));
      });
    });
    s.describe("on a clock", (s) => {
      virtualClock(s, { auto: true });
      // Without its worker's handle, an update that Vitest has put off would replace the timers.
      s.beforeAll(() => sleep(150));
      s.it("sleeps", () => sleep(3_600_000));
    });
    s.describe("over HTTP", (s) => {
      const home = httpSpec(s, () => () => new Response("the " + "body")).route("GET /");
      s.it("reads", async (t) => t.must.equal(await (await home.send(t)).text(), "the body"));
      s.it("reports", async (t) => { await home.send(t); t.fail(""); });
    });
  });`;

const STATUSES = {
  "passes": "passed",
  "skips": "skipped",
  "fails": "failed",
  "hangs": "failed",
  "is misused": "failed",
  "has a bug": "todo",
  "one": "passed",
  "two": "passed",
  "sleeps": "passed",
  "reads": "passed",
  "reports": "failed",
};

/** `removal` runs before the library loads. */
function write(project: Project, removal: string, program = PROGRAM) {
  project.write("removal.js", removal);
  project.spec(program);
  project.write(FILE, `import "./removal.js"; ${project.read(FILE)}`);
}

async function assertVerdictsStay(project: Project, flags: string[] = []) {
  const { run, statuses } = await withReport(project, {
    flags: [...project.allowing("read"), ...flags],
  });
  run.failed().shows("on purpose", "Timed out after 20 ms", "the body", "Replay:").hides("zq");
  assert.deepEqual(statuses, STATUSES);
}

function without(runtimes: Runtime[], api: string, removal: string) {
  on(runtimes, `without ${api}, verdicts stay`, (project) => {
    write(project, removal);
    return assertVerdictsStay(project);
  });
}

/** Deno needs its own `core`, so the library is shown a copy. */
const withoutCore = (...names: string[]) => `
  const core = { ...Deno[Deno.internal].core };
  for (const name of ${JSON.stringify(names)}) delete core[name];
  Object.defineProperty(Deno[Deno.internal], "core", { value: core });`;

for (
  const name of [
    "createTimer",
    "cancelTimer",
    "AsyncVariable",
    "getAsyncContext",
    "setAsyncContext",
    "queueImmediate",
    "eventLoopHasMoreWork",
  ]
) {
  without([DENO], `core.${name}`, withoutCore(name));
}
without(
  [DENO],
  "core",
  `Object.defineProperty(Deno[Deno.internal], "core", { value: undefined });`,
);

without(
  [DENO],
  "the symbol of a Response's body",
  `const { getOwnPropertySymbols } = Object;
  Object.getOwnPropertySymbols = (object) =>
    getOwnPropertySymbols(object).filter((key) => key.description !== "body");`,
);

without(
  [DENO],
  "a location for tests and steps",
  `const { test } = Deno;
  const plain = (definition) => ({
    ...definition,
    fn: (context) => definition.fn({ step: (step) => context.step(plain(step)) }),
  });
  Deno.test = Object.assign((definition) => test(plain(definition)), test);`,
);

for (const symbol of ["Deno.customInspect", "Deno.privateCustomInspect"]) {
  without(
    [DENO],
    symbol,
    `const find = Symbol.for; Symbol.for = (key) => key === "${symbol}" ? Symbol() : find(key);`,
  );
}

/** The runner may need the real module, so the library is shown another. */
const withBuiltin = (name: string, change: string) => `
  const { getBuiltinModule } = process;
  process.getBuiltinModule = (name) =>
    name === "${name}" ? (${change})(getBuiltinModule(name)) : getBuiltinModule(name);`;

const NO_SCRIPTS = withBuiltin("node:vm", "(vm) => ({ ...vm, runInThisContext: undefined })");

without([BUN, NODE, VITEST], "vm.runInThisContext", NO_SCRIPTS);
without([NODE], "node:vm", withBuiltin("node:vm", "() => undefined"));
without([DENO, BUN, NODE], "Error.captureStackTrace", "delete Error.captureStackTrace;");
without(
  [NODE],
  "a writable Error.stackTraceLimit",
  `Object.defineProperty(Error, "stackTraceLimit", { writable: false });`,
);
without([BUN], "jest.getRealSystemTime", withBuiltin("bun:test", "(it) => ({ ...it, jest: {} })"));

on([NODE], "without vm.runInThisContext, --test-rerun-failures is refused", async (project) => {
  write(project, NO_SCRIPTS, `spec("shop", (s) => s.it("passes", () => {}));`);
  (await project.test({ flags: ["--test-rerun-failures=state.json"] })).failed()
    .shows("Remove that flag, and use TESTCASE_FAILED");
});

on([BUN], "without its module for Vitest, spec refuses", async (project) => {
  write(project, withBuiltin("vitest", "() => undefined"));
  (await project.test()).failed().shows(`needs the "vitest" module that is built into Bun`);
});

on([NODE], "without NODE_TEST_CONTEXT, spec refuses", async (project) => {
  write(project, "delete process.env.NODE_TEST_CONTEXT;");
  (await project.test()).failed().shows("so its tests would not run");
});

/** Vitest cannot run without these, so a copy of the library looks for them under other names. */
async function renameInLibrary(project: Project, names: string[]) {
  const folder = `${project.folder}/node_modules/@testcase`;
  Deno.removeSync(folder);
  cpSync(`${(await stage()).nodeModules}/@testcase`, folder, { recursive: true });
  const bundle = "node_modules/@testcase/testcase/internal/spec.js";
  for (const name of names) {
    assert.ok(project.read(bundle).includes(name));
    project.write(bundle, project.read(bundle).replaceAll(name, "__renamed__"));
  }
}

on([VITEST], "without __vitest_worker__, verdicts stay", async (project) => {
  await renameInLibrary(project, ["__vitest_worker__"]);
  write(project, "");
  await assertVerdictsStay(project);
});

on([VITEST], "without both handles, globals do, or it says to set them", async (project) => {
  await renameInLibrary(project, ["__vitest_worker__", "__vitest_index__"]);
  write(project, "");
  (await project.test()).failed().shows(`Set "globals: true"`);
  await assertVerdictsStay(project, ["--globals"]);
});
