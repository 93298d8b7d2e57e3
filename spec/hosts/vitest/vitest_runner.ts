/** The part of Vitest that its host uses, and where to find it without importing it. */

import { readEnv } from "../../../internal/runtime.ts";

interface VitestExpect {
  (value: unknown): { toMatchFileSnapshot(path: string): Promise<void> };
  getState(): { testPath?: string; assertionCalls: number };
  setState(state: { assertionCalls: number }): void;
}

/** An error as Vitest keeps it: plain data, with the diff drawn. */
export interface RecordedError {
  name?: string;
  message?: string;
  stack?: string;
  diff?: string;
}

/** A running test's own. */
export interface VitestContext {
  expect: VitestExpect;
  task: { result?: { state: string; errors?: RecordedError[] } };
  skip(note?: string): never;
}

export interface VitestApi {
  describe(name: string, options: object, define: () => void): unknown;
  test(name: string, options: object, body?: (context: VitestContext) => unknown): unknown;
  afterAll(hook: () => unknown, timeout: number): unknown;
  expect: VitestExpect;
}

/** Private to Vitest, so any of it may be missing. */
interface Worker {
  config?: { name?: string; root?: string; expect?: { requireAssertions?: boolean } };
  /** The file that is being loaded. Later it is a suite or a test, which then has a result. */
  current?: { result?: unknown };
  /** Its calls to the main process. */
  rpc?: Record<PropertyKey, unknown>;
}

const globals = globalThis as Partial<VitestApi> & {
  __vitest_index__?: VitestApi;
  __vitest_worker__?: Worker;
  vi?: unknown;
};

export function vitestWorker(): Worker {
  return globals.__vitest_worker__ ?? {};
}

/** Not by the environment alone, which a runner that a Vitest test has started inherits. */
export function isVitestRunner(): boolean {
  return "__vitest_worker__" in globals || "vi" in globals && Boolean(readEnv("VITEST"));
}

/** From Vitest's private handle, or else from what its option `globals` defines. */
export function vitestApi(): VitestApi | undefined {
  return [globals.__vitest_index__, globals as VitestApi].find((api) =>
    api && [api.describe, api.test, api.afterAll, api.expect?.getState]
      .every((member) => typeof member === "function")
  );
}
