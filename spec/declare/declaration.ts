/** Grows the tree, and guards the rules of when and where things may be declared. */

import { show } from "../../internal/values/inspect.ts";
import type { Define, Spec } from "../spec_types.ts";
import { findOptionProblem, NO_OPTIONS, type Options, SCOPE_RULES } from "../options.ts";
import { ANOTHER_COPY, type ApiCall, misuse, requireFunction, requireText } from "./misuse.ts";
import { UniqueNames } from "./names.ts";
import { newScope, pathOf, type Scope, type Test } from "./tree.ts";

const DEEPEST = 100;

/** The tree behind each `s`, kept off the object that users hold. */
const declarations = new WeakMap<object, [Declaration, Scope]>();

/** The scope behind `s`, if it may still take variables, hooks and modes. */
export function scopeToConfigure(call: ApiCall, s: Spec): Scope {
  const found = declarations.get(s);
  if (!found && "fulfils" in Object(s)) throw misuse(call, `got an "s" ${ANOTHER_COPY}`);
  if (!found) {
    throw misuse(
      call,
      `needs the scope "s" as its first argument, but got ${show(s, 60)}. ` +
        `To change a variable inside a test, use set(t, value).`,
    );
  }
  return found[0].configurable(call, found[1]);
}

/** One spec while its define functions run. */
export class Declaration {
  readonly seed: number;
  readonly #names = new UniqueNames();
  readonly #makeBuilder: (declaration: Declaration, scope: Scope) => Spec;
  /** The scope whose define function is running. */
  #current: Scope | undefined;

  constructor(seed: number, makeBuilder: (declaration: Declaration, scope: Scope) => Spec) {
    this.seed = seed;
    this.#makeBuilder = makeBuilder;
  }

  /** Runs a scope's define function. */
  define(call: ApiCall, scope: Scope, define: Define): void {
    const refusal = (): TypeError =>
      misuse(
        call,
        `got an async define function, and whatever it declares after an await would be lost. ` +
          `Make it synchronous, and await in s.let, s.shared, a hook or a test.`,
      );
    requireFunction(call, "its last argument", define);
    if (/^Async|Generator/.test(define.constructor.name)) throw refusal();
    const s = this.#makeBuilder(this, scope);
    declarations.set(s, [this, scope]);
    this.#current = scope;
    try {
      const returned: unknown = define(s);
      if (returned instanceof Promise) {
        returned.catch(() => {}); // Whatever it declares later fails for the reason given here.
        throw refusal();
      }
    } finally {
      this.#current = scope.parent;
    }
  }

  /** The scope, if it may still take variables, hooks and modes. */
  configurable(call: ApiCall, scope: Scope): Scope {
    this.#requireCurrent(call, scope);
    const [first] = scope.children;
    if (!first) return scope;
    throw misuse(
      call,
      `comes after ${JSON.stringify(first.name)}, the first child of ` +
        `${JSON.stringify(scope.fullName)}, yet would apply to it too. ` +
        `Move it above that ${first.kind}, or into a nested scope.`,
    );
  }

  addScope(call: ApiCall, parent: Scope, name: string, options: Options, define: Define): void {
    const named = this.#name(call, parent, name, options);
    if (pathOf(parent).length > DEEPEST) {
      throw misuse(
        call,
        `nests scopes more than ${DEEPEST} deep. Look for a helper or a contract that calls itself.`,
      );
    }
    const scope = newScope({ ...named, site: call.site, options: { ...options } }, parent);
    parent.children.push(scope);
    this.define(call, scope, define);
  }

  addTest(
    call: ApiCall,
    parent: Scope,
    wanted: string,
    options: Options,
    body: Test["body"],
  ): void {
    const { name, fullName } = this.#name(call, parent, wanted, options);
    parent.children.push({
      kind: "test",
      name,
      fullName,
      site: call.site,
      options: options === NO_OPTIONS ? options : { ...options },
      parent,
      body,
    });
  }

  #name(
    call: ApiCall,
    parent: Scope,
    name: string,
    options: Options,
  ): ReturnType<UniqueNames["claim"]> {
    this.#requireCurrent(call, parent);
    const problem = options !== NO_OPTIONS && findOptionProblem(options, SCOPE_RULES);
    if (problem) throw misuse(call, problem);
    return this.#names.claim(parent.fullName, requireText(call, "its name", name));
  }

  #requireCurrent(call: ApiCall, scope: Scope): void {
    if (this.#current === scope) return;
    const name = JSON.stringify(scope.fullName);
    throw misuse(
      call,
      this.#current
        ? `uses the "s" of ${name} while ${JSON.stringify(this.#current.fullName)} is being ` +
          `declared. Take the scope's own as a parameter: (s) => { ... }.`
        : `was called after ${name} was declared. Nothing can be declared while tests run: ` +
          `move it into the define function, or inside a test use set(t, value) and t.defer.`,
    );
  }
}

/** Sorts out `(options?, last)`. */
export function splitOptions<Given extends Options, Last>(
  second: Given | Last | undefined,
  third: Last | undefined,
): [Given, Last] {
  return third === undefined
    ? [NO_OPTIONS as Given, second as Last]
    : [(second === undefined ? NO_OPTIONS : second) as Given, third];
}
