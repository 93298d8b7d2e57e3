/** Parts of replay commands. */

import { shortPath } from "../../internal/call_site.ts";
import type { ReplaySettings } from "./host.ts";

/** `NAME=value` for each setting that has a value. */
export function assignments(settings: ReplaySettings): string[] {
  return Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${value}`]
  );
}

/** The file as an argument that no runner takes for a flag, or, with `isExplicit`, for a filter. */
export function fileArgument(file: string, isExplicit = false): string {
  const path = shortPath(file);
  const isRelative = !/^(?:[A-Za-z]+:|[\\/])/.test(path);
  return isRelative && (isExplicit || /^[-!]/.test(path)) ? `./${path}` : path;
}
