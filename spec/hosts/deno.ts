/** The host for `deno test`. */

import { type DenoGlobal, type Permission, permitted } from "../../internal/runtime.ts";
import { quote } from "../../internal/shell.ts";
import { print } from "./common.ts";
import { type Context, denoApi } from "./deno_api.ts";
import { registerCompact, registerFlat, registerNested } from "./deno_layouts.ts";
import type { Host, Watcher } from "./host.ts";
import { assignments, fileArgument } from "./replay.ts";

const LAYOUTS = { nested: registerNested, flat: registerFlat, compact: registerCompact };
const PERMISSIONS: Permission["name"][] = ["read", "write", "net", "env", "sys", "run", "ffi"];

/** Under `deno run`, `Deno.test` is a function without parameters that does nothing. */
export function isDenoRunner(): boolean {
  return denoApi.test.length > 0;
}

export function denoHost(deno: DenoGlobal): Host {
  return {
    refusesFocus: false,
    register: (run) => LAYOUTS[run.plan.layout](run),
    watch,
    print,
    replay: denoReplay(deno, "test"),
    snapshots({ test }, context) {
      // Deno counts snapshots in a Map by name. A new String object is a new key with the same
      // text, so that each attempt counts from 1.
      const name = Object(test.fullName);
      return async (value) => {
        if (!(context as Context).assertSnapshot) {
          throw new Error(
            `t.snapshot() needs Deno 2.9 or later, and this is ${deno.version.deno}.`,
          );
        }
        await (context as Context).assertSnapshot!(value, { name });
      };
    },
  };
}

export function denoReplay(deno: DenoGlobal, subcommand: "test" | "bench"): Host["replay"] {
  // Asked now, since a spec's own permissions may be narrower while it runs.
  const granted = PERMISSIONS.filter((name) => permitted({ name }));
  const flags = granted.length === PERMISSIONS.length
    ? ["-A"]
    : granted.map((name) => `--allow-${name}`);
  return (settings) =>
    [
      "deno",
      subcommand,
      ...flags,
      quote(fileArgument(deno.mainModule)),
      "--",
      ...assignments(settings),
    ].join(" ");
}

function watch(watcher: Watcher): () => void {
  const events = globalThis as unknown as EventTarget;
  const listeners: Record<string, (event: Event & { error?: unknown; reason?: unknown }) => void> =
    {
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
  for (const [type, listener] of entries) events.addEventListener(type, listener);
  return () => entries.forEach(([type, listener]) => events.removeEventListener(type, listener));
}
