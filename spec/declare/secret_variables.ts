/** What is known of secret variables from their declarations, before any test has read one. */

import type { CallSite } from "../../internal/call_site.ts";
import { addSecret } from "../../core/secrets/secrets.ts";
import type { Scope, VariableHandle } from "./tree.ts";

/** One for the process, since a helper module may declare a variable that no scope defines. */
const sites = new Set<CallSite>();

export function makeSecret(handle: VariableHandle): void {
  handle.secret = true;
  sites.add(handle.site);
}

/** Where each secret variable was declared. */
export function secretSites(): ReadonlySet<CallSite> {
  return sites;
}

/** Adds what `letValue` gave to secret variables, in this scope and below. */
export function addDeclaredSecrets(texts: Set<string>, { definitions, children }: Scope): void {
  if (sites.size === 0) return;
  for (let definition of definitions.values()) {
    for (; definition?.handle.secret; definition = definition.replaces!) {
      if ("value" in definition.init) addSecret(texts, definition.init.value);
    }
  }
  for (const child of children) if (child.kind === "scope") addDeclaredSecrets(texts, child);
}
