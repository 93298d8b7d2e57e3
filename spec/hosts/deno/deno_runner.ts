/** Deno's test API, and the ways in which we bend it to name the user's code rather than ours. */

import type { Place } from "../../../internal/call_site.ts";
import { deno } from "../../../internal/runtime.ts";
import { placeOfNode, type Scope, type Test } from "../../declare/tree.ts";

export interface DenoTestContext {
  step(definition: object): Promise<boolean>;
  assertSnapshot?(value: unknown, options: { name: unknown }): Promise<void>;
}

export interface DenoTestDefinition {
  name: string;
  fn(context: DenoTestContext): unknown;
  ignore?: boolean;
  only?: boolean;
  sanitizeOps?: boolean;
  sanitizeResources?: boolean;
  sanitizeExit?: boolean;
}

interface DenoTesting {
  test: { (definition: DenoTestDefinition): void; afterAll(hook: () => unknown): void };
  bench(
    definition: { name: string; ignore: boolean; only: boolean; fn(timer: BenchTimer): unknown },
  ): void;
  exit(code: number): never;
  pid: number;
  version: { deno: string };
  addSignalListener(signal: string, listener: () => void): void;
  removeSignalListener(signal: string, listener: () => void): void;
}

export interface BenchTimer {
  start(): void;
  end(): void;
}

/** Our own type, since packages in a user's project may redefine `EventTarget`. */
export const globalEvents = globalThis as unknown as Record<
  "addEventListener" | "removeEventListener",
  (type: string, listener: (event: GlobalEvent) => unknown) => void
>;

export interface GlobalEvent {
  error?: unknown;
  reason?: unknown;
  preventDefault(): void;
}

/** Only for use under Deno. */
export const denoApi = deno as unknown as DenoTesting;

export function registerTest(node: Scope | Test, definition: DenoTestDefinition): void {
  const place = placeOfNode(node);
  if (place) {
    const location = `${place.file}:${place.line}:${place.column}`;
    Object.assign(definition.fn, { [Symbol.for("Deno.test.location")]: location });
  }
  denoApi.test(definition);
}

/**
 * Deno writes the place of its caller into a step's definition, and reads it back from there. This
 * one keeps the user's place instead. If Deno stops doing so, steps only show our place again.
 */
class LocatedStep {
  readonly #place: Place;

  constructor(place: Place) {
    this.#place = place;
  }

  get location(): object {
    const { file, line, column } = this.#place;
    return { fileName: file, lineNumber: line, columnNumber: column };
  }

  set location(_ours: object) {}
}

export function step(
  context: DenoTestContext,
  node: Scope | Test,
  definition: DenoTestDefinition,
): Promise<unknown> {
  const place = placeOfNode(node);
  if (!place) return context.step(definition);
  // Called by a promise, it has no frame of ours to look up. The first lookup in a file of the build
  // takes longer than ten tests.
  return Promise.resolve(Object.assign(new LocatedStep(place), definition))
    .then(context.step.bind(context));
}

/**
 * Throws the report, if there is one, so that Deno prints it alone. An Error would add our stack. A
 * Deno that ignores the symbol prints the field.
 */
export function fail(report: string | undefined): void {
  if (report !== undefined) throw { report, [Symbol.for("Deno.customInspect")]: () => report };
}

/** Deno lets steps overlap only without these. The step that encloses them still has its own. */
export const OVERLAPPING = { sanitizeOps: false, sanitizeResources: false, sanitizeExit: false };

/** For a test that opens or closes what belongs to its scope, which would look like a leak. */
export const OUTLIVED = { sanitizeOps: false, sanitizeResources: false };
