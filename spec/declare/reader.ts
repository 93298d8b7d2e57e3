/** How a variable reaches the running test behind a `t`, without knowing how tests are run. */

import { type CallSite, withSite } from "../../internal/call_site.ts";
import { show } from "../../internal/values/inspect.ts";
import type { Group } from "../spec_types.ts";
import { ANOTHER_COPY } from "./misuse.ts";
import type { Definition, Scope, VariableHandle } from "./tree.ts";

/** What stands behind a `g`. */
export interface SharedReader {
  shared(scope: Scope, handle: VariableHandle, init: (g: Group) => unknown): unknown;
}

/** What stands behind a `t`. */
export interface Reader extends SharedReader {
  get(handle: VariableHandle, fallback: Definition | undefined): unknown;
  set(handle: VariableHandle, value: unknown, site: CallSite): void;
  super(handle: VariableHandle): unknown;
}

/** The base of `t` and `g`, which keeps the reader out of users' sight. */
export class HasReader {
  readonly #reader: SharedReader;

  constructor(reader: SharedReader) {
    this.#reader = reader;
  }

  static of(value: unknown): SharedReader | undefined {
    return typeof value === "object" && value && #reader in value ? value.#reader : undefined;
  }
}

/** The reader behind the `t` that `user`, a variable or the name of a function, was given. */
export function readerOf(t: unknown, user: VariableHandle | string, method = "get"): Reader {
  const reader = HasReader.of(t);
  if (reader && "super" in reader) return reader as Reader;
  const isVariable = typeof user !== "string";
  const who = isVariable ? describeHandle(user) : user;
  if ("hasTag" in Object(t)) throw new TypeError(`${who} got a "t" ${ANOTHER_COPY}`);
  throw new TypeError(
    isVariable
      ? `${who} needs the running test in ${method}(t), but got ${show(t, 60)}. ` +
        `Values exist only for a test: use it in a body, a before or after hook, or another ` +
        `variable. What beforeAll and afterAll need belongs in s.shared.`
      : `${who} needs the running test "t" as its argument, but got ${show(t, 60)}.`,
  );
}

export function describeHandle({ name, site }: VariableHandle): string {
  return withSite(name === undefined ? "A variable" : `The variable ${JSON.stringify(name)}`, site);
}
