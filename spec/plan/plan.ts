/** Plans a spec: a pure function of its tree and the settings. */

import type { Hook, Scope, Test } from "../declare/tree.ts";
import { type Layout, NO_OPTIONS, type Options, type Order, type SpecOptions } from "../options.ts";
import type { Settings } from "../settings.ts";
import { hashText } from "./hash.ts";
import { arrange, overlaps } from "./order.ts";
import { type Exclusion, exclusionOf } from "./select.ts";

const DEFAULT_TIMEOUT = 10_000;
const DEFAULT_LIMIT = 16;

/** A limit on the tests that overlap. Tests under the same `parallel` share one by identity. */
export interface Cap {
  limit: number;
}

/** What holds for a scope or a test, after inheritance and settings. */
export interface Rules {
  timeout: number;
  retry: number;
  runs: number | undefined;
  /** In lower case. */
  tags: readonly string[];
  skip: boolean | string;
  only: boolean;
  order: Order;
  /** What a failure stops: the scope that asked for fail-fast, or the whole process. */
  failFast: Scope | Test | "process" | undefined;
  /** Outermost first. Empty where tests overlap with nothing. */
  caps: readonly Cap[];
  sequential: boolean;
}

export interface PlannedTest {
  kind: "test";
  test: Test;
  parent: PlannedScope;
  rules: Rules;
  /** Of the full name. Its id and its shard come from it. */
  hash: number;
  /** Its position among the spec's tests, as declared. */
  declared: number;
  /** Why it does not run, if it does not. */
  exclusion: Exclusion | undefined;
  /** Its position among the tests that run, or -1. */
  turn: number;
}

export interface PlannedScope {
  kind: "scope";
  scope: Scope;
  parent: PlannedScope | undefined;
  rules: Rules;
  hash: number;
  /** In the order in which they run. */
  children: PlannedNode[];
  /** Of this scope and those above, outermost first. */
  hooks: readonly Hook[];
  /** Whether every test here and below may overlap with others. */
  overlaps: boolean;
  /** The turns of its first and last test. `lastTurn` is -1 if none of them runs. */
  firstTurn: number;
  lastTurn: number;
}

export type PlannedNode = PlannedScope | PlannedTest;

export interface Plan {
  root: PlannedScope;
  /** Every test, in order, whether it runs or not. */
  tests: PlannedTest[];
  seed: number;
  layout: Layout;
  focused: boolean;
  options: SpecOptions;
  settings: Settings;
}

export function planSpec(
  tree: Scope,
  options: SpecOptions,
  seed: number,
  settings: Settings,
): Plan {
  let declared = 0;
  let focused = false;
  let interleaved = false;

  const planScope = (scope: Scope, parent: PlannedScope | undefined): PlannedScope => {
    const inherited = inherit(parent?.rules ?? baseRules(settings), scope, settings);
    const rules = { ...inherited, ...concurrency(inherited, scope) };
    const planned: PlannedScope = {
      kind: "scope",
      scope,
      parent,
      rules,
      hash: hashText(scope.fullName),
      children: [],
      hooks: [...parent?.hooks ?? [], ...scope.hooks],
      overlaps: false,
      firstTurn: Infinity,
      lastTurn: -1,
    };
    planned.children = scope.children.map((child) =>
      child.kind === "scope" ? planScope(child, planned) : planTest(child, planned)
    );
    planned.overlaps = rules.caps.length > 0 && planned.children.every(overlaps);
    focused ||= rules.only;
    interleaved ||= rules.order === "interleaved";
    return planned;
  };

  const planTest = (test: Test, parent: PlannedScope): PlannedTest => {
    const rules = inherit(parent.rules, test, settings);
    focused ||= rules.only;
    const hash = hashText(test.fullName);
    return {
      kind: "test",
      test,
      parent,
      rules,
      hash,
      declared: declared++,
      exclusion: undefined,
      turn: -1,
    };
  };

  const root = planScope(tree, undefined);
  const tests = arrange(root, seed);
  let turn = 0;
  for (const test of tests) {
    test.exclusion = exclusionOf(test, focused, settings);
    if (test.exclusion) continue;
    test.turn = turn++;
    for (let scope: PlannedScope | undefined = test.parent; scope; scope = scope.parent) {
      scope.firstTurn = Math.min(scope.firstTurn, test.turn);
      scope.lastTurn = test.turn;
    }
  }
  const asked = settings.layout ?? options.layout ?? "nested";
  const layout = interleaved && asked === "nested" ? "flat" : asked;
  return { root, tests, seed, layout, focused, options, settings };
}

function baseRules(settings: Settings): Rules {
  return {
    timeout: settings.timeout ?? DEFAULT_TIMEOUT,
    retry: 0,
    runs: settings.runs,
    tags: [],
    skip: false,
    only: false,
    order: settings.order ?? "random",
    failFast: settings.failFast ? "process" : undefined,
    caps: [],
    sequential: false,
  };
}

function inherit(outer: Rules, node: Scope | Test, settings: Settings): Rules {
  const own: Options = node.options;
  if (own === NO_OPTIONS) return outer;
  const failFast = settings.failFast === undefined ? own.failFast : undefined;
  return {
    ...outer,
    timeout: settings.timeout ?? own.timeout ?? outer.timeout,
    retry: own.retry ?? outer.retry,
    runs: settings.runs ?? own.runs ?? outer.runs,
    tags: [...outer.tags, ...(own.tags ?? []).map((tag) => tag.toLowerCase())],
    skip: own.skip === "" || own.skip || outer.skip,
    only: own.only || outer.only,
    order: settings.order ?? own.order ?? outer.order,
    failFast: failFast === false ? undefined : outer.failFast ?? (failFast && node),
  };
}

function concurrency(outer: Rules, scope: Scope): Pick<Rules, "caps" | "sequential"> {
  if (outer.sequential || scope.sequential) return { caps: [], sequential: true };
  const limit = scope.parallel?.limit;
  // A bare parallel() below another one asks for nothing new.
  const addsCap = scope.parallel && (limit !== undefined || outer.caps.length === 0);
  const caps = addsCap ? [...outer.caps, { limit: limit ?? DEFAULT_LIMIT }] : outer.caps;
  return { caps, sequential: false };
}
