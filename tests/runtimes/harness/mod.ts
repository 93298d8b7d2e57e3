/** Runs the same programs on every supported runtime, as users would, and from the outside. */

import assert from "node:assert/strict";
import { Project } from "./project.ts";
import { RUNNERS, type Runtime } from "./runtimes.ts";

export { FILE, Project, Run, type TestOptions, VITEST_PROGRAM } from "./project.ts";
export { parseReport, withJunit, withReport } from "./results.ts";
export * from "./runtimes.ts";
export { stage } from "./stage.ts";

export const LAYOUTS = ["nested", "flat", "compact"] as const;

type Check = (project: Project, runtime: Runtime) => Promise<unknown>;

/** Has Deno list a failure under the line that declared it, rather than under this one. */
function register(name: string, body: () => Promise<void>) {
  const [location] = /file:\S+_test\.ts:\d+:\d+/.exec(new Error().stack!) ?? [];
  Deno.test(name, Object.assign(body, { [Symbol.for("Deno.test.location")]: location }));
}

/** A test for each of these runtimes, each in a fresh project that has the library installed. */
export function on(runtimes: Runtime[], name: string, check: Check) {
  for (const runtime of runtimes) {
    register(`${runtime.name}: ${name}`, async () => {
      using project = await Project.withLibrary(runtime);
      await check(project, runtime);
    });
  }
}

export function everywhere(name: string, check: Check) {
  on(RUNNERS, name, check);
}

/** Like `everywhere`, and every runtime's check must resolve to the same value. */
export function alike(name: string, check: Check) {
  register(`every runtime: ${name}`, async () => {
    let first: unknown;
    for (const runtime of RUNNERS) {
      using project = await Project.withLibrary(runtime);
      const value = await check(project, runtime).catch((cause) => {
        throw new Error(`It failed on ${runtime.name}.`, { cause });
      });
      assert.notEqual(value, undefined, "The check gave nothing to compare.");
      assert.deepEqual({ [runtime.name]: value }, { [runtime.name]: first ??= value });
    }
  });
}
