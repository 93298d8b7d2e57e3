/** Shared values: built once for a scope, on first use. */

import type { Group, Shared } from "../spec_types.ts";
import type { ApiCall } from "./misuse.ts";
import { HasReader, readerOf } from "./reader.ts";
import { makeSecret } from "./secret_variables.ts";
import type { Scope, VariableHandle } from "./tree.ts";

export function newShared<T>(
  { site }: ApiCall,
  scope: Scope,
  name: string | undefined,
  init: (g: Group) => T,
): Shared<T> {
  const handle: VariableHandle = { name, site, secret: false };
  scope.hasShared = true;
  const shared: Shared<T> = {
    get: (t) => (HasReader.of(t) ?? readerOf(t, handle)).shared(scope, handle, init) as T,
    secret(): Shared<T> {
      makeSecret(handle);
      return shared;
    },
  };
  return shared;
}
