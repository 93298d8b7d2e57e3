/**
 * Real I/O can only be waited for if it is tracked from its start, which may come before a test's
 * first `t.yield()`. Tracking it for every test would wrap the runtime's functions for nothing. So
 * it starts early where the test's own source text mentions that call, and otherwise at the call.
 */

import type { Scope, Test } from "../../declare/tree.ts";

const { toString } = Function.prototype;
const byScope = new WeakMap<Scope, boolean>();

/** Looks at the body, and at the hooks and the inits of its scopes. */
export function mentionsYield({ body, parent }: Test): boolean {
  return isInScope(parent) || isIn(body!) || ("rowBody" in body! && isIn(body.rowBody as object));
}

function isInScope(scope: Scope | undefined): boolean {
  if (!scope) return false;
  let found = byScope.get(scope);
  if (found === undefined) {
    found = isInScope(scope.parent) || scope.hooks.some(({ call }) => isIn(call)) ||
      [...scope.definitions.values()].some(({ init }) => isIn(init));
    byScope.set(scope, found);
  }
  return found;
}

function isIn(code: object): boolean {
  return toString.call(code).includes(".yield");
}
