/** Changes the environment for `t.setEnv`. */

import { show } from "../../../internal/values/inspect.ts";
import { deno, nodeProcess, readEnv, usePermission } from "../../../internal/runtime.ts";

/** Sets or unsets a variable, and returns what it was. */
export function swapEnv(name: string, value: string | undefined): string | undefined {
  // Deno throws for these, where Node would silently set something else or nothing.
  if (typeof name !== "string" || !/^[^=\0]+$/.test(name)) {
    throw new TypeError(`t.setEnv() needs a name without "=" or NUL, but got ${show(name, 100)}.`);
  }
  if (value !== undefined && (typeof value !== "string" || value.includes("\0"))) {
    throw new TypeError(`t.setEnv() needs a string without NUL, or undefined, as ${name}'s value.`);
  }
  if (!usePermission({ name: "env", variable: name })) {
    throw new Error(`t.setEnv() may not change ${name}. Run again with --allow-env=${name}.`);
  }
  const previous = readEnv(name);
  if (deno) {
    if (value === undefined) deno.env.delete(name);
    else deno.env.set(name, value);
  } else if (value === undefined) delete nodeProcess().env[name];
  else nodeProcess().env[name] = value;
  return previous;
}
