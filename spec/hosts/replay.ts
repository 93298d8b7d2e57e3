/** What the replay commands of all runners share. */

import { shortPath } from "../../internal/call_site.ts";

/** The file as an argument that no runner takes for a flag, or, with `isExplicit`, for a filter. */
export function fileArgument(file: string, isExplicit = false): string {
  const path = shortPath(file);
  const isRelative = !/^(?:[A-Za-z]+:|[\\/])/.test(path);
  return isRelative && (isExplicit || /^[-!]/.test(path)) ? `./${path}` : path;
}
