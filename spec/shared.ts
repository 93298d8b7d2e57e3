/** Shared values: built once for a scope, on first use. */

import type { Group, Shared, TestCase } from "./api.ts";
import type { Call } from "./declare/misuse.ts";
import type { Handle, Scope } from "./declare/tree.ts";
import { groupReaderOf } from "./run/scope_run.ts";
import { readerOf } from "./run/test_case.ts";
import { describeHandle } from "./run/values.ts";

export function newShared<T>(
  { site }: Call,
  scope: Scope,
  name: string | undefined,
  init: (g: Group) => T,
): Shared<T> {
  const handle: Handle = { name, site, secret: false };
  scope.hasShared = true;
  const shared: Shared<T> = {
    get(t: TestCase | Group): T {
      const group = groupReaderOf(t);
      const attempt = group ? undefined : readerOf(t as TestCase, "get", handle).attempt;
      let owner = group ? group.scopeRun : attempt!.scopeRun;
      while (owner && owner.scope !== scope) owner = owner.parent;
      if (!owner) {
        throw new ReferenceError(
          `${describeHandle(handle)} is shared within ${JSON.stringify(scope.fullName)}, and was ` +
            `read outside it. Declare it in a scope that holds all of its readers.`,
        );
      }
      try {
        return owner.share(handle, init, group?.frame) as T;
      } finally {
        attempt?.values.remember(owner.values.find(handle));
      }
    },
    secret(): Shared<T> {
      handle.secret = true;
      return shared;
    },
  };
  return shared;
}
