/**
 * Random trees with faults at every point, and a plain model of what a runner must make of them.
 * `deno task test:verdicts [trees] [seed]` runs thousands on every runtime.
 */

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ALL_RUNNERS, LAYOUTS, Project, withJunit } from "./harness/mod.ts";

/** These fail the tests that they belong to. */
const IN_TEST = [
  "init",
  "asyncInit",
  "before",
  "body",
  "soft",
  "after",
  "defer",
  "around",
] as const;
/** These fail only the run. */
const BESIDE_TEST = ["rejection", "exception", "lateCheck", "lateInit"] as const;
const IN_SCOPE = ["beforeAll", "sharedInit", "afterAll", "sharedCleanup"] as const;

interface Tree {
  isParallel: boolean;
  fault: typeof IN_SCOPE[number] | null;
  tests: (typeof IN_TEST[number] | typeof BESIDE_TEST[number] | null)[];
  scopes: Tree[];
}

function tree(depth: number): fc.Arbitrary<Tree> {
  // Seldom, so that many trees have one fault alone, which no other can stand in for.
  const seldom = <T>(faults: readonly T[]) =>
    fc.oneof({ arbitrary: fc.constant(null), weight: 6 }, fc.constantFrom(...faults));
  return fc.record<Tree>({
    isParallel: fc.boolean(),
    fault: seldom(IN_SCOPE),
    tests: fc.array(seldom([...IN_TEST, ...BESIDE_TEST]), { minLength: 1, maxLength: 3 }),
    scopes: depth === 0 ? fc.constant([]) : fc.array(tree(depth - 1), { maxLength: 2 }),
  });
}

const PROGRAM = `
  function define(s, { isParallel, fault, tests, scopes }, name) {
    const at = (point, where, own) => { if (own === point) throw new Error("fault:" + where + ";"); };
    if (isParallel) s.parallel();
    const shared = s.shared((g) => {
      at("sharedInit", name, fault);
      g.defer(at, "sharedCleanup", name, fault);
    });
    s.beforeAll(() => at("beforeAll", name, fault));
    s.afterAll(() => sleep(0).then(() => at("afterAll", name, fault)));
    s.before((t) => shared.get(t));
    tests.forEach((own, index) => s.describe("of " + index, (s) => {
      const test = name + "t" + index;
      const hit = (point) => at(point, test, own);
      const value = s.let(() => hit("init"));
      const awaited = s.let(() => sleep(0).then(() => hit("asyncInit")));
      const unawaited = s.let(() => sleep(5).then(() => hit("lateInit")));
      s.around(() => () => hit("around"));
      s.before(() => hit("before"));
      s.after(() => hit("after"));
      s.it(test, async (t) => {
        t.defer(hit, "defer");
        value.get(t);
        await awaited.get(t);
        if (own === "lateInit") unawaited.get(t);
        if (own === "soft") t.should.fail("fault:" + test + ";");
        if (own === "rejection") (async () => hit(own))();
        if (own === "exception") setTimeout(hit, 0, own);
        if (own === "lateCheck") t.defer(setTimeout, () => t.should.fail("fault:" + test + ";"));
        hit("body");
      });
    }));
    scopes.forEach((inner, index) => s.describe("in " + index, (s) => define(s, inner, name + index)));
  }`;

/** The status of each test, and the faults that must be told. */
function predict({ fault, tests, scopes }: Tree, name: string, blocked?: Tree["fault"]) {
  const statuses: Record<string, string> = {};
  // An outer beforeAll keeps the scope shut, and an outer before hook keeps its value unread.
  const happens = fault && blocked !== "beforeAll" && !(blocked && fault.startsWith("shared"));
  const told = happens ? [name] : [];
  if (happens && (fault === "beforeAll" || fault === "sharedInit")) blocked = fault;
  for (const [index, own] of tests.entries()) {
    const fails = blocked || IN_TEST.some((point) => point === own);
    statuses[`${name}t${index}`] = fails ? "failed" : "passed";
    if (own && !blocked) told.push(`${name}t${index}`);
  }
  for (const [index, inner] of scopes.entries()) {
    const below = predict(inner, `${name}${index}`, blocked);
    Object.assign(statuses, below.statuses);
    told.push(...below.told);
  }
  return { statuses, told };
}

/** Runs `count` trees, `together` of them in each process. With one, it alone gives the exit code. */
export async function holdAgainstModel(
  project: Project,
  count: number,
  seed: number,
  together = 1,
) {
  const trees = await fc.sample(tree(2), { seed, numRuns: count });
  for (let from = 0; from < count; from += together) {
    const batch = trees.slice(from, from + together);
    const layout = LAYOUTS[from / together % LAYOUTS.length];
    project.spec(`${PROGRAM}
      ${
      JSON.stringify(batch)
    }.forEach((tree, at) => spec("n" + at, (s) => define(s, tree, at + "s")));`);
    const env = { TESTCASE_LAYOUT: layout, TESTCASE_SEED: `${seed}` };
    const { run, xml, cases, statuses } = await withJunit(project, { env });
    const models = batch.map((each, at) => predict(each, `${at}s`));
    const told = models.flatMap(({ told }) => told.map((where) => `fault:${where};`));
    const context = `${layout}, seed ${seed}, trees from ${from}:\n${run.output}`;

    assert.equal(run.code, told.length > 0 ? 1 : 0, context);
    assert.equal(cases.some(({ status }) => status === "failed"), told.length > 0, context);
    assert.deepEqual(
      told.filter((text) => !xml.includes(text) || !run.output.includes(text)),
      [],
      context,
    );
    if (layout === "compact") continue;
    for (const [at, model] of models.entries()) {
      // There, the last test of a spec holds the step for what failed outside a test.
      const mayHoldMore: unknown = layout === "flat" && project.runtime.kind === "deno" &&
        statuses[`n${at}, outside its tests`];
      const wrong = Object.entries(model.statuses).filter(([name, is]) => statuses[name] !== is);
      const blamed = mayHoldMore && wrong.length === 1 && wrong[0][1] === "passed";
      assert.deepEqual(blamed ? [] : wrong, [], context);
    }
  }
}

if (import.meta.main) {
  const [count = 3000, seed = Date.now() % 1e9] = Deno.args.map(Number);
  for (const runtime of ALL_RUNNERS) {
    using project = await Project.withLibrary(runtime);
    await holdAgainstModel(project, Math.ceil(count / 100), seed);
    await holdAgainstModel(project, count, seed, 50);
    console.log(`${runtime.name}: ${count} trees from seed ${seed} ran as the model says.`);
  }
}
