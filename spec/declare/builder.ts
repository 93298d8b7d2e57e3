/** The `s` that a define function gets. */

import { type Random, randomFrom } from "../../fixtures/random.ts";
import { seededSource } from "../../fixtures/source.ts";
import { captureSite } from "../../internal/call_site.ts";
import type {
  Body,
  Contract,
  DeclareScope,
  DeclareTest,
  Define,
  Group,
  Spec,
} from "../spec_types.ts";
import {
  findOptionProblem,
  NO_OPTIONS,
  type Options,
  PARALLEL_RULES,
  SCOPE_RULES,
  type TableOptions,
} from "../options.ts";
import { definitionOf } from "./contract.ts";
import { type Declaration, splitOptions } from "./declaration.ts";
import { type ApiCall, misuse, requireFunction, requireStep, requireText } from "./misuse.ts";
import { newShared } from "./shared.ts";
import { addTable, type RowBody } from "./table.ts";
import type { Hook, Scope } from "./tree.ts";
import { copier, defineVariable } from "./variable.ts";

/** A method of `s` that knows how and where it was called. */
function method<Args extends unknown[], Result>(
  name: string,
  act: (call: ApiCall, ...args: Args) => Result,
): (...args: Args) => Result {
  return function called(...args) {
    return act({ name, site: captureSite(called) }, ...args);
  };
}

function prefixed(word: string, name: string): string {
  return word === "" || typeof name !== "string" ? name : name === "" ? word : `${word} ${name}`;
}

/** Sorts out `(name?, init)`. */
function nameAndInit<Init>(call: ApiCall, first: string | Init, second?: Init): [
  name: string | undefined,
  init: Init,
] {
  if (second === undefined && typeof first !== "string") {
    return [undefined, requireFunction(call, "its init (for plain data, use letValue)", first)];
  }
  return [requireText(call, "its name", first), requireFunction(call, "its init", second!)];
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
    act: (call: ApiCall, ...args: Args) => Result,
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
      const problem = findOptionProblem(options, PARALLEL_RULES);
      if (problem) throw misuse(call, problem);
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
    table: method(
      "s.table",
      (call, rows: unknown, second: TableOptions<unknown> | RowBody, third?: RowBody) => {
        addTable(
          declaration,
          call,
          scope,
          rows,
          ...splitOptions<TableOptions<unknown>, RowBody>(second, third),
        );
      },
    ) as Spec["table"],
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
    letValue: configure("s.letValue", (call, ...args: unknown[]) => {
      if (args.length > 2) throw misuse(call, "takes a value, or a name and a value.");
      const name = args.length === 2 ? requireText(call, "its name", args[0]) : undefined;
      return defineVariable(call, scope, name, copier(call, args.at(-1)));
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
      const problem = findOptionProblem({ tags }, SCOPE_RULES);
      if (problem) throw misuse(call, problem);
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
