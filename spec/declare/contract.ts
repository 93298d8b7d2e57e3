/** Contracts: what every implementation of an interface must do. */

import { captureSite } from "../../internal/call_site.ts";
import { show } from "../../internal/values/inspect.ts";
import type { Contract, Define, Spec, TestCase, Var } from "../spec_types.ts";
import { scopeToConfigure } from "./declaration.ts";
import { type ApiCall, misuse, requireStep, requireText } from "./misuse.ts";
import { defineVariable } from "./variable.ts";

/**
 * A contract test: states what every implementation of an interface must do.
 *
 * @example
 * ```ts
 * import { contract, spec } from "@testcase/testcase";
 *
 * const store = contract<Map<string, number>>("a store", (s, subject) => {
 *   s.it("returns what was put in", (t) => {
 *     subject.get(t).set("tea", 3);
 *     t.must.equal(subject.get(t).get("tea"), 3);
 *   });
 * });
 *
 * spec("Map", (s) => s.fulfils(store, () => new Map()));
 * ```
 */
export function contract<Subject>(
  name: string,
  define: (s: Spec, subject: Var<Subject>) => void,
): Contract<Subject> {
  const call = { name: "contract", site: captureSite(contract) };
  return Object.freeze({
    name: requireText(call, "its name", name),
    define: requireStep(call, "its last argument", define, Infinity),
  });
}

/** The define function of one fulfilment, which has a subject of its own. */
export function definitionOf<Subject>(
  call: ApiCall,
  contract: Contract<Subject>,
  init: (t: TestCase) => Subject,
): Define {
  if (typeof contract?.define !== "function") {
    throw misuse(call, `needs a contract made by contract(), but got ${show(contract, 100)}.`);
  }
  return (s) =>
    contract.define(s, defineVariable(call, scopeToConfigure(call, s), "subject", init));
}
