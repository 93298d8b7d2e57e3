/** The host for `deno test`. */

import {
  builtin,
  type DenoGlobal,
  isCi,
  isDenoBefore2,
  permitted,
} from "../../../internal/runtime.ts";
import { isWindows } from "../../../internal/shell.ts";
import { print } from "../common.ts";
import { denoApi, type DenoTestContext, type GlobalEvent, globalEvents } from "./deno_runner.ts";
import { denoGrants } from "./grants.ts";
import { FlatRuns, registerCompact, registerFlat, registerNested } from "./layouts.ts";
import type { Host, Signals, Watcher } from "../host.ts";
import type { Runner } from "../hosted_run.ts";
import { bisectCommand, fileArgument } from "../replay.ts";

const LAYOUTS = { nested: registerNested, flat: registerFlat, compact: registerCompact };

/** Under `deno run`, `Deno.test` is a function without parameters that does nothing. */
export function isDenoRunner(): boolean {
  return denoApi.test.length > 0;
}

export function denoHost(deno: DenoGlobal, subcommand: "test" | "bench" = "test"): Runner {
  const flatRuns = new FlatRuns();
  return {
    testFile: deno.mainModule,
    refusesFocus: false,
    announcesSeed: isCi(),
    register: (run) => LAYOUTS[run.plan.layout](run, flatRuns),
    signals: isWindows() ? undefined : SIGNALS,
    watch,
    print,
    bisect: bisectCommand(),
    replay: denoReplay(deno, subcommand),
    snapshots({ test }, context) {
      // Deno counts snapshots in a Map by name. A new String object is a new key with the same
      // text, so that each attempt counts from 1.
      const name = Object(test.fullName);
      return async (value) => {
        if (!(context as DenoTestContext).assertSnapshot) {
          throw new Error(
            `t.snapshot() needs Deno 2.9 or later, and this is ${deno.version.deno}.`,
          );
        }
        await (context as DenoTestContext).assertSnapshot!(value, { name });
      };
    },
  };
}

function denoReplay(deno: DenoGlobal, subcommand: string): Host["replay"] {
  const grants = denoGrants();
  return (settings, isForBisect) => {
    const words = Object.entries(settings)
      .flatMap(([name, value]) => value === undefined ? [] : [`${name}=${value}`]);
    const start = ["deno", subcommand, ...grants(isForBisect), fileArgument(deno.mainModule)];
    return { words: words.length > 0 ? [...start, "--", ...words] : start };
  };
}

/** `deno test` keeps Ctrl-C to itself, and exits at once. */
const SIGNALS: Signals = {
  listen(listener) {
    const heard = (): void => listener("SIGTERM");
    denoApi.addSignalListener("SIGTERM", heard);
    return () => denoApi.removeSignalListener("SIGTERM", heard);
  },
  print,
  // Deno.exit would only fail the test, or end this file.
  end(signal) {
    // Before 2.9 even this needs a permission. Without it, the rest of the file is skipped.
    if (isDenoBefore2(9) && !permitted({ name: "run" })) return;
    builtin<{ kill(pid: number, signal: string): void }>("node:process").kill(denoApi.pid, signal);
  },
};

function watch(watcher: Watcher): () => void {
  const listeners: Record<string, (event: GlobalEvent) => void> = {
    // Left alone, either of these would cancel the rest of the file.
    error(event) {
      event.preventDefault();
      watcher.stray(event.error);
    },
    unhandledrejection(event) {
      event.preventDefault();
      watcher.stray(event.reason);
    },
    // Where steps overlap, Deno's exit sanitizer is off, and Deno.exit(0) would end the run green.
    unload() {
      print(watcher.exiting());
      denoApi.exit(1);
    },
  };
  const entries = Object.entries(listeners);
  for (const [type, listener] of entries) globalEvents.addEventListener(type, listener);
  return () =>
    entries.forEach(([type, listener]) => globalEvents.removeEventListener(type, listener));
}
