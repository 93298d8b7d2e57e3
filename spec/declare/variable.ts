/** Variables: typed handles whose values each test builds for itself. */

import { captureSite } from "../../internal/call_site.ts";
import type { Spec, TestCase, Var } from "../spec_types.ts";
import { scopeToConfigure } from "./declaration.ts";
import { type ApiCall, misuse, requireFunction, requireText } from "./misuse.ts";
import { NotPlain, plainCopy } from "./plain_copy.ts";
import { readerOf } from "./reader.ts";
import { makeSecret } from "./secret_variables.ts";
import { type Definition, findDefinition, type Scope, type VariableHandle } from "./tree.ts";

type Init<T> = (t: TestCase) => T;

/**
 * Makes a variable outside any spec, for a helper module. A scope defines or overrides it with
 * `let`; where none does, `init` builds it.
 *
 * @example
 * ```ts
 * import { spec, variable } from "@testcase/testcase";
 *
 * const role = variable<string>("role", () => "guest");
 *
 * spec("role", (s) => {
 *   s.it("is guest by default", (t) => t.must.equal(role.get(t), "guest"));
 *
 *   s.when("a scope overrides it", (s) => {
 *     role.letValue(s, "admin");
 *     s.then("its tests see that", (t) => t.must.equal(role.get(t), "admin"));
 *   });
 * });
 * ```
 */
export function variable<T>(name: string, init?: (t: TestCase) => T): Var<T> {
  const call = { name: "variable", site: captureSite(variable) };
  requireText(call, "its name", name);
  if (init !== undefined) requireFunction(call, "its init", init);
  return new Variable({ name, site: call.site, secret: false }, init);
}

/**
 * A variable of the library's own. It has no call site: to capture one while a module loads, V8
 * parses that whole module again. `letValue` does not copy a value for which `isKept` holds.
 */
export function libraryVariable<T>(
  name: string,
  init?: Init<T>,
  isKept?: (value: unknown) => boolean,
): Var<T> {
  return new Variable({ name, site: { place: undefined }, secret: false }, init, isKept);
}

/** A new variable, defined in `scope`. */
export function defineVariable<T>(
  call: ApiCall,
  scope: Scope,
  name: string | undefined,
  init: Init<T>,
): Var<T> {
  const handle = { name, site: call.site, secret: false };
  scope.definitions.set(handle, { handle, init, site: call.site, replaces: undefined });
  return new Variable<T>(handle, undefined);
}

/** An init that copies `value` as it is now, and has it as its own `value`. */
export function copier<T>(call: ApiCall, value: T): Init<T> {
  try {
    const original = plainCopy(value);
    return Object.assign(() => plainCopy(original), { value: original });
  } catch (error) {
    if (!(error instanceof NotPlain)) throw error;
    throw misuse(
      call,
      `cannot copy an instance of ${error.message} for each test, and tests must not share one. ` +
        `Build it with let instead: ${
          call.name === "s.letValue" ? "s.let(" : "let(s, "
        }() => ...).`,
    );
  }
}

class Variable<T> implements Var<T> {
  readonly #handle: VariableHandle;
  /** Applies where no scope defines the variable. */
  readonly #fallback: Definition | undefined;
  readonly #isKept: ((value: unknown) => boolean) | undefined;

  constructor(
    handle: VariableHandle,
    init: Init<T> | undefined,
    isKept?: (value: unknown) => boolean,
  ) {
    this.#handle = handle;
    this.#isKept = isKept;
    this.#fallback = init && { handle, init, site: handle.site, replaces: undefined };
  }

  get(t: TestCase): T {
    return readerOf(t, this.#handle).get(this.#handle, this.#fallback) as T;
  }

  set(t: TestCase, value: T): void {
    readerOf(t, this.#handle, "set").set(this.#handle, value, captureSite(this.set));
  }

  super(t: TestCase): T {
    return readerOf(t, this.#handle, "super").super(this.#handle) as T;
  }

  let(s: Spec, init: Init<T>): this {
    const call = { name: "let", site: captureSite(this.let) };
    const scope = scopeToConfigure(call, s);
    requireFunction(call, "its init (for plain data, use letValue)", init);
    return this.#override(call, scope, init);
  }

  letValue(s: Spec, value: T): this {
    const call = { name: "letValue", site: captureSite(this.letValue) };
    const scope = scopeToConfigure(call, s);
    return this.#override(call, scope, this.#isKept?.(value) ? () => value : copier(call, value));
  }

  eager(s: Spec): this {
    const site = captureSite(this.eager);
    const scope = scopeToConfigure({ name: "eager", site }, s);
    const { name } = this.#handle;
    const label = `the eager init of ${name === undefined ? "a variable" : JSON.stringify(name)}`;
    scope.hooks.push({ kind: "before", call: (t) => this.get(t), scope, site, label });
    return this;
  }

  secret(): this {
    makeSecret(this.#handle);
    return this;
  }

  #override({ site }: ApiCall, scope: Scope, init: Init<T>): this {
    const handle = this.#handle;
    const replaces = findDefinition(scope, handle) ?? this.#fallback;
    scope.definitions.set(handle, { handle, init, site, replaces });
    return this;
  }
}
