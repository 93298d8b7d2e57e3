// Random trees, held against a plain model. This uses neither specs nor our assertions.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { type Spec, type TestCase, variable } from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";

/** What one hook, body or cleanup does. */
interface Act {
  isAsync: boolean;
  reads: number | null;
  defers: "nothing" | "a cleanup" | "a failing cleanup";
  ends: "well" | "softly" | "throwing" | "skipping";
}

interface Tree {
  mode: "plain" | "parallel" | "sequential";
  limit: number;
  overrides: { variable: number; usesSuper: boolean }[];
  hooks: { kind: "before" | "after" | "around" | "wrap"; act: Act }[];
  beforeAllFails: boolean;
  tests: Act[];
  scopes: Tree[];
}

const mostly = <T>(usual: T, ...rare: T[]) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight: 4 }, fc.constantFrom(...rare));

const act = fc.record<Act>({
  isAsync: fc.boolean(),
  reads: fc.option(fc.nat(1)),
  defers: fc.constantFrom("nothing", "nothing", "a cleanup", "a cleanup", "a failing cleanup"),
  ends: mostly<Act["ends"]>("well", "softly", "throwing", "skipping"),
});

function tree(depth: number): fc.Arbitrary<Tree> {
  const few = <T>(each: fc.Arbitrary<T>) => fc.array(each, { maxLength: 3 });
  return fc.record<Tree>({
    mode: fc.constantFrom("plain", "plain", "parallel", "parallel", "sequential"),
    limit: fc.integer({ min: 1, max: 4 }),
    overrides: few(fc.record({ variable: fc.nat(1), usesSuper: fc.boolean() })),
    hooks: few(fc.record({ kind: fc.constantFrom("before", "after", "around", "wrap"), act })),
    beforeAllFails: mostly(false, false, true),
    tests: few(act),
    scopes: depth === 0 ? fc.constant([]) : few(tree(depth - 1)),
  });
}

interface Level {
  name: string;
  tree: Tree;
}

/** What the design says that one test does, written without the engine's structure. */
function predict(levels: Level[], name: string, body: Act) {
  const broken = levels.find(({ tree }) => tree.beforeAllFails);
  if (broken) return { events: [], errors: [`${broken.name} beforeAll`], status: "failed" };
  const events: string[] = [];
  const errors: string[] = [];
  const stack: (() => void)[] = [];
  const built = new Set<number>();
  let skipped = false;

  const perform = (label: string, { reads, defers, ends }: Act) => {
    events.push(label);
    if (reads !== null) {
      let value = "base";
      for (const { name, tree } of levels) {
        for (const { variable, usesSuper } of tree.overrides) {
          if (variable === reads) value = usesSuper ? `${value}+${name}` : name;
        }
      }
      if (!built.has(reads)) stack.push(() => events.push(`closed ${reads}`));
      built.add(reads);
      events.push(`saw ${value}`);
    }
    if (defers !== "nothing") {
      stack.push(() => {
        events.push(`${label} cleanup`);
        if (defers === "a failing cleanup") errors.push(`${label} cleanup`);
      });
    }
    if (ends === "softly" || ends === "throwing") errors.push(label);
    skipped ||= ends === "skipping";
    return ends === "well" || ends === "softly";
  };

  let goesOn = true;
  for (const level of levels) {
    if (!goesOn) break;
    for (const [index, { kind, act }] of level.tree.hooks.entries()) {
      const label = `${level.name} ${kind} ${index}`;
      if (kind === "after") stack.push(() => perform(label, act));
      else if (goesOn) {
        goesOn = perform(label, act);
        if (goesOn && kind !== "before") stack.push(() => events.push(`${label} left`));
      }
    }
  }
  if (goesOn) perform(name, body);
  while (stack.length > 0) stack.pop()!();
  return { events, errors, status: errors.length > 0 ? "failed" : skipped ? "skipped" : "passed" };
}

async function check(root: Tree, seed: number, order: "random" | "interleaved") {
  const expected = new Map<string, ReturnType<typeof predict>>();
  const events = new Map<string, string[]>();
  const scopeEvents: string[] = [];
  const faults: string[] = [];
  const running = new Map<string, Level[]>();
  const levelsOf = new Map<string, Level[]>();
  const log = (t: TestCase, event: string) => void events.get(t.name)!.push(event);
  const values = [0, 1].map((index) => variable(`v${index}`, () => "base"));
  const owners = values.map((value, index) =>
    variable("owner", (t) => (t.defer(log, t, `closed ${index}`), value.get(t)))
  );

  const perform = (t: TestCase, label: string, { isAsync, reads, defers, ends }: Act) => {
    const work = () => {
      log(t, label);
      if (reads !== null) log(t, `saw ${owners[reads].get(t)}`);
      if (defers !== "nothing") {
        t.defer(() => {
          log(t, `${label} cleanup`);
          if (defers === "a failing cleanup") throw new Error(`${label} cleanup`);
        });
      }
      if (ends === "softly") t.should.fail(label);
      if (ends === "throwing") throw new Error(label);
      if (ends === "skipping") t.skip();
    };
    return isAsync ? Promise.resolve().then().then(work) : work();
  };

  const enter = (t: TestCase) => {
    const own = levelsOf.get(t.name)!;
    running.set(t.name, own);
    for (const { name } of own) {
      if (scopeEvents.findLast((e) => e.endsWith(` ${name}`)) !== `open ${name}`) {
        faults.push(`${name} is shut`);
      }
    }
    for (const levels of running.values()) {
      const caps = levels.filter(({ tree }) => tree.mode === "parallel");
      const isAlone = caps.length === 0 || levels.some(({ tree }) => tree.mode === "sequential");
      const under = (cap: Level) =>
        [...running.values()].filter((each) => each.includes(cap)).length;
      if (isAlone ? running.size > 1 : caps.some((cap) => under(cap) > cap.tree.limit)) {
        faults.push(`too many: ${[...running.keys()]}`);
      }
    }
    return () => running.delete(t.name);
  };

  const define = (s: Spec, levels: Level[]) => {
    const level = levels.at(-1)!;
    const { name, tree } = level;
    if (levels.length === 1) s.around(enter);
    if (tree.mode === "parallel") s.parallel({ limit: tree.limit });
    if (tree.mode === "sequential") s.sequential();
    s.beforeAll(() => {
      scopeEvents.push(`open ${name}`);
      if (tree.beforeAllFails) throw new Error(`${name} beforeAll`);
    });
    s.afterAll(() => {
      scopeEvents.push(`close ${name}`);
      if ([...running.values()].some((each) => each.includes(level))) {
        faults.push(`${name} shut early`);
      }
    });
    for (const { variable, usesSuper } of tree.overrides) {
      values[variable].let(s, (t) => usesSuper ? `${values[variable].super(t)}+${name}` : name);
    }
    for (const [index, { kind, act }] of tree.hooks.entries()) {
      const label = `${name} ${kind} ${index}`;
      const leave = (t: TestCase) => () => log(t, `${label} left`);
      if (kind === "around") s.around(async (t) => (await perform(t, label, act), leave(t)));
      else if (kind !== "wrap") s[kind]((t) => perform(t, label, act));
      else s.wrap(async (t, run) => (await perform(t, label, act), run().finally(leave(t))));
    }
    for (const [index, act] of tree.tests.entries()) {
      const test = `${name}/t${index}`;
      events.set(test, []);
      levelsOf.set(test, levels);
      expected.set(test, predict(levels, test, act));
      s.test(test, (t) => perform(t, test, act));
    }
    for (const [index, inner] of tree.scopes.entries()) {
      s.context(
        `${index}`,
        (s) => define(s, [...levels, { name: `${name}.${index}`, tree: inner }]),
      );
    }
  };

  const { results } = await sandbox((s) => define(s, [{ name: "s", tree: root }]), { seed, order });
  assert.deepEqual(faults, []);
  assert.equal(results.length, expected.size);
  const actual = results.map(({ path, status, errors }) => {
    const messages = errors.map((error) => (error as Error).message);
    return [path.at(-1), { events: events.get(path.at(-1)!), errors: messages, status }] as const;
  });
  assert.deepEqual(new Map(actual), expected);

  const entered = new Set([...levelsOf.values()].flatMap((levels) => {
    const broken = levels.findIndex(({ tree }) => tree.beforeAllFails);
    return levels.slice(0, broken < 0 ? undefined : broken + 1).map(({ name }) => name);
  }));
  assert.deepEqual(
    scopeEvents.toSorted(),
    [...entered].flatMap((name) => [`open ${name}`, `close ${name}`]).sort(),
  );
  for (const name of entered) {
    const parent = name.replace(/\.\d$/, "");
    assert.ok(scopeEvents.indexOf(`close ${name}`) <= scopeEvents.indexOf(`close ${parent}`));
  }
}

Deno.test("the engine runs random trees as the model does", async () => {
  const order = fc.constantFrom("random", "interleaved");
  await fc.assert(fc.asyncProperty(tree(3), fc.nat(), order, check), {
    seed: 20261221,
    numRuns: 400,
  });
});
