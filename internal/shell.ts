/** Writes commands that can be pasted into a shell. */

import { deno, nodeProcess } from "./runtime.ts";

export function isWindows(): boolean {
  return deno ? deno.build.os === "windows" : nodeProcess().platform === "win32";
}

/** The word as one argument: as it is if that is safe, else quoted. */
export function quote(word: string, forWindows: boolean = isWindows()): string {
  if (/^[\w./:,+-][\w./:,+=@-]*$/.test(word)) return word;
  // A Windows path has no double quote, and both of its shells accept this form.
  if (forWindows) return `"${word.replaceAll('"', '""')}"`;
  if (!/\p{Cc}/u.test(word)) return `'${word.replaceAll("'", `'\\''`)}'`;
  // A raw line break would split the command's line in the report.
  const escaped = word.replace(
    /[\\']|\p{Cc}/gu,
    (character) =>
      [...new TextEncoder().encode(character)]
        .map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join(""),
  );
  return `$'${escaped}'`;
}

/** A command that runs with extra environment variables, whose values are already quoted. */
export function withEnvironment(
  assignments: string[],
  words: string[],
  forWindows: boolean = isWindows(),
): string {
  const command = words.map((word) => quote(word, forWindows)).join(" ");
  if (!forWindows) return [...assignments, command].join(" ");
  return `cmd /c "${[...assignments.map((each) => `set ${each}&&`), command].join(" ")}"`;
}
