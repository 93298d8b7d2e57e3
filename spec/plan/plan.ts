/** Plans a spec: a pure function of its tree and the settings. */

import { parseToken } from "../../fixtures/cases/token.ts";
import type { Hook, Scope, Test } from "../declare/tree.ts";
import { NO_OPTIONS, type Options, type SpecOptions } from "../options.ts";
import type { Settings } from "../settings.ts";
import { hashText } from "./hash.ts";
import { arrange, overlaps } from "./order.ts";
import type { Plan, PlannedScope, PlannedTest, ResolvedOptions } from "./planned.ts";
import { exclusionOf, lastFailure, settingsOf, skipUntil } from "./select.ts";

const DEFAULT_TIMEOUT = 10_000;
const DEFAULT_LIMIT = 16;

/** `today` is the time in milliseconds since 1970, for `skipUntil`. */
export function planSpec(
  tree: Scope,
  specOptions: SpecOptions,
  seed: number,
  settings: Settings,
  today: number,
): Plan {
  let declared = 0;
  let focused = false;
  let interleaved = false;

  const planScope = (scope: Scope, parent: PlannedScope | undefined): PlannedScope => {
    const inherited = inherit(parent?.options ?? defaults(settings), scope, settings, today);
    const options = { ...inherited, ...concurrency(inherited, scope) };
    const planned: PlannedScope = {
      kind: "scope",
      scope,
      parent,
      options,
      hash: hashText(scope.fullName),
      children: [],
      hooks: hooksOf(scope, parent?.hooks ?? []),
      overlaps: false,
      firstTurn: Infinity,
      lastTurn: -1,
    };
    planned.children = scope.children.map((child) =>
      child.kind === "scope" ? planScope(child, planned) : planTest(child, planned)
    );
    planned.overlaps = options.limits.length > 0 && planned.children.every(overlaps);
    focused ||= options.only;
    interleaved ||= options.order === "interleaved";
    return planned;
  };

  const planTest = (test: Test, parent: PlannedScope): PlannedTest => {
    const hash = hashText(test.fullName);
    const last = lastFailure(test, hash, settings);
    const own = settingsOf(last, settings);
    const options = inherit(parent.options, test, own, today);
    focused ||= options.only;
    return {
      kind: "test",
      test,
      parent,
      options,
      hash,
      seed: settings.seed ?? last?.seed ?? seed,
      settings: own,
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
  const asked = settings.layout ?? specOptions.layout ?? "nested";
  const layout = interleaved && asked === "nested" ? "flat" : asked;
  return { root, tests, seed, layout, focused, options: specOptions, settings };
}

function hooksOf({ firstHooks, hooks }: Scope, outer: readonly Hook[]): Hook[] {
  const ahead = outer.filter((hook) => hook.scope.firstHooks.includes(hook));
  return [...ahead, ...firstHooks, ...outer.slice(ahead.length), ...hooks];
}

function defaults(settings: Settings): ResolvedOptions {
  return {
    timeout: settings.timeout ?? DEFAULT_TIMEOUT,
    retry: 0,
    runs: settings.runs,
    explore: settings.explore,
    cases: [],
    strict: settings.strict ?? false,
    tags: [],
    skip: false,
    failing: false,
    only: false,
    order: settings.order ?? "random",
    failFast: settings.failFast ? "process" : undefined,
    limits: [],
    sequential: false,
  };
}

function inherit(
  outer: ResolvedOptions,
  node: Scope | Test,
  settings: Settings,
  today: number,
): ResolvedOptions {
  const own: Options = node.options;
  if (own === NO_OPTIONS && !settings.failed) return outer;
  for (const token of own.cases ?? []) {
    parseToken(token, `In "cases" of ${JSON.stringify(node.fullName)},`);
  }
  const failFast = settings.failFast === undefined ? own.failFast : undefined;
  return {
    ...outer,
    timeout: settings.timeout ?? own.timeout ?? outer.timeout,
    retry: own.retry ?? outer.retry,
    runs: settings.runs ?? own.runs ?? outer.runs,
    explore: settings.explore ?? own.explore ?? outer.explore,
    faults: own.faults === undefined ? outer.faults : faultsOf(own.faults, node),
    races: own.races === undefined ? outer.races : own.races ? { owner: node } : undefined,
    cases: own.cases ? [...outer.cases, ...own.cases] : outer.cases,
    strict: settings.strict ?? own.strict ?? outer.strict,
    tags: [...outer.tags, ...(own.tags ?? []).map((tag) => tag.toLowerCase())],
    skip: own.skip || outer.skip || skipUntil(own.skipUntil, today),
    failing: own.failing ?? outer.failing,
    only: own.only || outer.only,
    order: settings.order ?? own.order ?? outer.order,
    failFast: failFast === false ? undefined : outer.failFast ?? (failFast && node),
  };
}

function faultsOf(given: Options["faults"], owner: Scope | Test): ResolvedOptions["faults"] {
  if (!given) return undefined;
  const { most = 1, kinds, except = [] } = given === true ? {} : given;
  // An origin may be written as the fake service's was, with a slash or a base path.
  const origins = except.map((name) =>
    /^https?:\/\//i.test(name) && URL.canParse(name) ? new URL(name).origin : name
  );
  return { most, kinds, except: origins, owner };
}

function concurrency(
  outer: ResolvedOptions,
  scope: Scope,
): Pick<ResolvedOptions, "limits" | "sequential"> {
  if (outer.sequential || scope.sequential) return { limits: [], sequential: true };
  const limit = scope.parallel?.limit;
  // A bare parallel() below another one asks for nothing new.
  const addsLimit = scope.parallel && (limit !== undefined || outer.limits.length === 0);
  const limits = addsLimit ? [...outer.limits, { limit: limit ?? DEFAULT_LIMIT }] : outer.limits;
  return { limits, sequential: false };
}
