/** A declared spec, as plain data. */

import { type CallSite, type Place, placeOf } from "../../internal/call_site.ts";
import type { Group, TestCase } from "../spec_types.ts";
import type { Options } from "../options.ts";

/** The identity of a variable or a shared value. */
export interface VariableHandle {
  name: string | undefined;
  site: CallSite;
  secret: boolean;
}

/** One way to build a variable. */
export interface Definition {
  handle: VariableHandle;
  init: (t: TestCase) => unknown;
  site: CallSite;
  /** What `super` reads. */
  replaces: Definition | undefined;
}

/** A hook around each test. */
export type Hook =
  & {
    scope: Scope;
    site: CallSite; /** For reports, in place of "a before hook". */
    label?: string;
  }
  & (
    | { kind: "before" | "after" | "around"; call(t: TestCase): unknown }
    | { kind: "wrap"; call(t: TestCase, run: () => Promise<void>): unknown }
  );

/** A hook that runs once for a scope. */
export interface ScopeHook {
  call(g: Group): unknown;
  site: CallSite;
}

interface NodeBase {
  /** Unique in its scope. */
  name: string;
  fullName: string;
  site: CallSite;
  options: Options;
}

export interface Test extends NodeBase {
  kind: "test";
  parent: Scope;
  /** Undefined for a pending test. */
  body: ((t: TestCase) => unknown) | undefined;
}

export interface Scope extends NodeBase {
  kind: "scope";
  parent: Scope | undefined;
  children: (Scope | Test)[];
  definitions: Map<VariableHandle, Definition>;
  hooks: Hook[];
  /** They give each test its clock or its network, before every other hook, outer ones too. */
  firstHooks: Hook[];
  beforeAll: ScopeHook[];
  afterAll: ScopeHook[];
  hasShared: boolean;
  parallel: { limit?: number } | undefined;
  sequential: boolean;
}

export function newScope(named: NodeBase, parent: Scope | undefined): Scope {
  return {
    kind: "scope",
    ...named,
    parent,
    children: [],
    definitions: new Map(),
    hooks: [],
    firstHooks: [],
    beforeAll: [],
    afterAll: [],
    hasShared: false,
    parallel: undefined,
    sequential: false,
  };
}

/** The innermost definition of a variable that is visible from a scope. */
export function findDefinition(
  scope: Scope | undefined,
  handle: VariableHandle,
): Definition | undefined {
  for (; scope; scope = scope.parent) {
    const definition = scope.definitions.get(handle);
    if (definition) return definition;
  }
  return undefined;
}

/** The names from the spec down to the node. */
export function pathOf(node: Scope | Test): string[] {
  return node.parent ? [...pathOf(node.parent), node.name] : [node.name];
}

/**
 * Where the node was declared, or else the nearest scope whose place is known. Bun drops the frame
 * of a function that ends in a call, as `(s) => s.it(...)` does.
 */
export function placeOfNode(node: Scope | Test): Place | undefined {
  return placeOf(node.site) ?? (node.parent && placeOfNode(node.parent));
}
