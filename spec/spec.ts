/** The way in: declares a tree, plans it, and hands the plan to the runner. */

import { captureSite } from "../internal/call_site.ts";
import { requireEarlyPreload } from "../internal/forwarders.ts";
import { runSeed } from "../internal/settings.ts";
import type { Define, Spec } from "./spec_types.ts";
import { builder } from "./declare/builder.ts";
import { Declaration, splitOptions } from "./declare/declaration.ts";
import { type ApiCall, misuse, requireText } from "./declare/misuse.ts";
import { newScope } from "./declare/tree.ts";
import { seedOfFailure } from "./failed_tests.ts";
import { currentFile } from "./hosts/mod.ts";
import type { Session } from "./hosts/session.ts";
import { DENO_RULES, findOptionProblem, SPEC_RULES, type SpecOptions } from "./options.ts";
import { planSpec } from "./plan/plan.ts";
import type { Plan } from "./plan/planned.ts";

/**
 * Declares a spec, and registers it with the runner: `deno test`, `bun test`, `node --test` or Vitest.
 *
 * @example
 * ```ts
 * import { spec } from "@testcase/testcase";
 *
 * spec("Array#at", (s) => {
 *   const items = s.letValue(["a", "b"]);
 *   const index = s.letValue(0);
 *
 *   s.it("counts from the start", (t) => t.must.equal(items.get(t).at(index.get(t)), "a"));
 *
 *   s.when("the index is negative", (s) => {
 *     index.letValue(s, -1);
 *     s.then("it counts from the end", (t) => t.must.equal(items.get(t).at(index.get(t)), "b"));
 *   });
 * });
 * ```
 */
export function spec(name: string, define: (s: Spec) => void): void;
/** Declares a spec with options, which its scopes and tests inherit. */
export function spec(name: string, options: SpecOptions, define: (s: Spec) => void): void;
export function spec(name: string, second: SpecOptions | Define, third?: Define): void {
  const call = { name: "spec", site: captureSite(spec) };
  requireEarlyPreload();
  const { session, register } = currentFile(call);
  register(declareSpec(session, call, name, ...splitOptions<SpecOptions, Define>(second, third)));
}

/** Runs the define functions, and plans what they declared. */
export function declareSpec(
  session: Session,
  call: ApiCall,
  name: string,
  options: SpecOptions,
  define: Define,
): Plan {
  const problem = findOptionProblem(options, SPEC_RULES) ??
    findOptionProblem(options.deno ?? {}, DENO_RULES);
  if (problem) throw misuse(call, problem);
  const named = session.names.claim(undefined, requireText(call, "its name", name));
  const { settings } = session;
  const failedWith = settings.failed && seedOfFailure(settings.failed, named.name);
  const seed = settings.seed ?? failedWith ?? options.seed ?? runSeed();
  if (failedWith !== undefined && options.seed === undefined) runSeed(failedWith);
  const tree = newScope({ ...named, site: call.site, options: { ...options } }, undefined);
  session.whileDeclaring(call, () => new Declaration(seed, builder).define(call, tree, define));
  const plan = planSpec(tree, { ...options }, seed, settings, Date.now());
  session.add(plan);
  return plan;
}
