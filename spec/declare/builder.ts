/** The `s` that a define function gets. */

import { type Random, randomFrom } from "../../fixtures/random.ts";
import { seededSource } from "../../fixtures/source.ts";
import { captureSite } from "../../internal/call_site.ts";
import { show } from "../../internal/inspect.ts";
import type {
  Body,
  Contract,
  DeclareScope,
  DeclareTest,
  Define,
  Group,
  Spec,
  TestCase,
} from "../api.ts";
import { findFault, NO_OPTIONS, type Options, PARALLEL_RULES, SCOPE_RULES } from "../options.ts";
import { definitionOf } from "./contract.ts";
import { type Declaration, splitOptions } from "./declaration.ts";
import { type Call, misuse, requireFunction, requireStep, requireText } from "./misuse.ts";
import { newShared } from "./shared.ts";
import type { Hook, Scope } from "./tree.ts";
import { copier, defineVariable } from "./variable.ts";

/** A method of `s` that knows how and where it was called. */
function method<Args extends unknown[], Result>(
  name: string,
  act: (call: Call, ...args: Args) => Result,
): (...args: Args) => Result {
  return function called(...args) {
    return act({ name, site: captureSite(called) }, ...args);
  };
}

function prefixed(word: string, name: string): string {
  return word === "" || typeof name !== "string" ? name : name === "" ? word : `${word} ${name}`;
}

/** Sorts out `(name?, init)`. */
function nameAndInit<Init>(call: Call, first: string | Init, second?: Init): [
  name: string | undefined,
  init: Init,
] {
  if (second === undefined && typeof first !== "string") {
    return [undefined, requireFunction(call, "its init (for plain data, use letValue)", first)];
  }
  return [requireText(call, "its name", first), requireFunction(call, "its init", second!)];
}

function rowsOf(call: Call, rows: unknown): [string, unknown][] {
  const isPlain = typeof rows === "object" && rows !== null && !(Symbol.iterator in rows);
  if (!Array.isArray(rows) && !isPlain) {
    throw misuse(call, `needs an array or a record of rows, but got ${show(rows, 100)}.`);
  }
  const entries = Object.entries(rows as object);
  if (entries.length > 0) return entries;
  throw misuse(call, "got no rows, so it would test nothing. Give it a row, or use s.todo.");
}

export function builder(declaration: Declaration, scope: Scope): Spec {
  let random: Random | undefined;

  const declareScope = (name: string, word = ""): DeclareScope =>
    method(name, (call, title: string, second: Options | Define, third?: Define) => {
      const [options, define] = splitOptions<Options, Define>(second, third);
      declaration.addScope(call, scope, prefixed(word, title), options, define);
    });

  const declareTest = (name: string, word = ""): DeclareTest =>
    method(name, (call, title: string, second: Options | Body, third?: Body) => {
      if (word === "then" && typeof title === "function" && typeof second === "function") {
        throw misuse(
          call,
          `was called as if "s" were a promise. Do not await "s" or return it from an async ` +
            `function: its "then" declares a test.`,
        );
      }
      const [options, body] = splitOptions<Options, Body>(second, third);
      requireStep(call, "its body (for a test yet to be written, use s.todo)", body);
      declaration.addTest(call, scope, prefixed(word, title), options, body);
    });

  /** A method that changes the scope itself, and so must come before its children. */
  const configure = <Args extends unknown[], Result>(
    name: string,
    act: (call: Call, ...args: Args) => Result,
  ): (...args: Args) => Result =>
    method(name, (call, ...args: Args) => {
      declaration.configurable(call, scope);
      return act(call, ...args);
    });

  const hook = (kind: Hook["kind"]): (given: Hook["call"]) => void =>
    configure(`s.${kind}`, (call, given: Hook["call"]) => {
      requireStep(call, "its hook", given, kind === "wrap" ? 2 : 1);
      scope.hooks.push({ kind, call: given, scope, site: call.site } as Hook);
    });

  const scopeHook = (kind: "beforeAll" | "afterAll"): Spec["beforeAll"] =>
    configure(`s.${kind}`, (call, given: (g: Group) => unknown) => {
      scope[kind].push({ call: requireStep(call, "its hook", given), site: call.site });
    });

  const parallel = (name: string): Spec["parallel"] =>
    configure(name, (call, options: { limit?: number } = {}) => {
      const fault = findFault(options, PARALLEL_RULES);
      if (fault) throw misuse(call, fault);
      scope.parallel = { limit: options.limit ?? scope.parallel?.limit };
    });

  const sequential = (name: string): Spec["sequential"] =>
    configure(name, () => void (scope.sequential = true));

  return {
    describe: declareScope("s.describe"),
    context: declareScope("s.context"),
    when: declareScope("s.when", "when"),
    and: declareScope("s.and", "and"),
    test: declareTest("s.test"),
    it: declareTest("s.it"),
    then: declareTest("s.then", "then"),
    table: method("s.table", (call, rows: unknown, body: (t: TestCase, row: never) => unknown) => {
      requireStep(call, "its body", body, 2);
      for (const [name, row] of rowsOf(call, rows)) {
        declaration.addTest(call, scope, name, NO_OPTIONS, (t) => {
          t.onFail(() => t.log("row:", row));
          return body(t, row as never);
        });
      }
    }) as Spec["table"],
    todo: method("s.todo", (call, name: string) => {
      declaration.addTest(call, scope, name, NO_OPTIONS, undefined);
    }),
    skip: configure("s.skip", (call, reason?: string) => {
      scope.options.skip = reason === undefined || requireText(call, "its reason", reason) || true;
    }),
    only: configure("s.only", () => void (scope.options.only = true)),

    let: configure("s.let", (call, first: string | Body, second?: Body) => {
      return defineVariable(call, scope, ...nameAndInit(call, first, second));
    }) as Spec["let"],
    letValue: configure("s.letValue", (call, value: unknown, ...more: unknown[]) => {
      if (more.length > 0) {
        throw misuse(call, "takes only the value. To name it, use s.let(name, () => value).");
      }
      return defineVariable(call, scope, undefined, copier(call, value));
    }) as Spec["letValue"],
    shared: configure("s.shared", (call, first: string | GroupInit, second?: GroupInit) => {
      return newShared(call, scope, ...nameAndInit(call, first, second));
    }) as Spec["shared"],

    before: hook("before"),
    after: hook("after"),
    around: hook("around"),
    wrap: hook("wrap"),
    beforeAll: scopeHook("beforeAll"),
    afterAll: scopeHook("afterAll"),

    parallel: parallel("s.parallel"),
    noSideEffect: parallel("s.noSideEffect"),
    sequential: sequential("s.sequential"),
    hasSideEffect: sequential("s.hasSideEffect"),
    tag: configure("s.tag", (call, ...tags: string[]) => {
      const fault = findFault({ tags }, SCOPE_RULES);
      if (fault) throw misuse(call, fault);
      scope.options.tags = [...scope.options.tags ?? [], ...tags];
    }),
    fulfils: method("s.fulfils", (call, contract: Contract<unknown>, init: Body) => {
      const define = definitionOf(call, contract, requireFunction(call, "its init", init));
      declaration.addScope(call, scope, contract.name, NO_OPTIONS, define);
    }) as Spec["fulfils"],
    get random(): Random {
      return random ??= randomFrom(seededSource(declaration.seed, scope.fullName));
    },
  };
}

type GroupInit = (g: Group) => unknown;
