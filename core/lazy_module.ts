/**
 * Parts of the library that are imported only when a test file needs them, since each file pays for
 * all the code that it loads. A declaration such as `httpSpec` starts the import, and no test starts
 * before it has ended, so the order of events in a test never depends on it.
 *
 * Such a part may load after fake timers or a DOM are in place, so it keeps no global as it loads.
 */

import { withoutDenoContext } from "../internal/async_context.ts";
import { deno } from "../internal/runtime.ts";
import { runOutsideTests } from "./context.ts";

const pendingImports = new Set<Promise<void>>();

export class LazyModule<Exports> {
  /** Undefined until the import has succeeded. */
  loaded: Exports | undefined;
  readonly #import: () => Promise<Exports>;
  #pending: Promise<void> | undefined;
  #error: unknown;

  /** Give `import()` a string literal, for which Deno needs no permission. */
  constructor(importModule: () => Promise<Exports>) {
    this.#import = importModule;
  }

  /** Returns nothing if it is loaded, and else a promise that never rejects. */
  load(): Promise<void> | undefined {
    if (this.loaded || this.#pending) return this.#pending;
    // Node's loader calls functions that a test may have stubbed. Deno's would keep our context.
    const pending = this.#pending = (deno ? withoutDenoContext : runOutsideTests)(this.#import)
      .then((exports) => this.loaded = exports, (error) => this.#error = error)
      .then(() => {
        pendingImports.delete(pending);
        this.#pending = undefined;
      });
    pendingImports.add(pending);
    return pending;
  }

  /** For code that runs after `load`. Throws if the import has failed. */
  get exports(): Exports {
    if (this.loaded) return this.loaded;
    throw new Error(
      `A part of @testcase/testcase is not loaded. It is imported on first use, before the tests ` +
        `that need it start. Keep the package's files readable, and out of any mock of the file system.`,
      { cause: this.#error },
    );
  }
}

/** Returns nothing unless an import is under way, and else a promise of the end of all. */
export function importsEnded(): Promise<unknown> | undefined {
  return pendingImports.size > 0 ? Promise.all(pendingImports) : undefined;
}
