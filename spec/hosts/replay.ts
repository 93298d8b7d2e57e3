/** What the replay commands of all runners share. */

import { entryPointUrl, shortPath } from "../../internal/call_site.ts";
import { runtime } from "../../internal/runtime.ts";

/** The file as an argument that no runner takes for a flag, or, with `isExplicit`, for a filter. */
export function fileArgument(file: string, isExplicit = false): string {
  const path = shortPath(file);
  const isRelative = !/^(?:[A-Za-z]+:|[\\/])/.test(path);
  return isRelative && (isExplicit || /^[-!]/.test(path)) ? `./${path}` : path;
}

/**
 * The words that start the `bisect` of this very copy. They name its file, because `npx` and `bunx`
 * download a command that is not installed, and a package from JSR installs none.
 */
export function bisectCommand(): string[] | undefined {
  const url = entryPointUrl("bisect");
  if (!url) return undefined;
  const script = fileArgument(url, true);
  if (runtime === "deno") return ["deno", "run", "-A", script];
  return runtime === "bun" ? ["bun", "--no-env-file", script] : ["node", script];
}
