/** Writes commands that can be pasted into a shell: PowerShell on Windows, and else a POSIX one. */

import { deno, nodeProcess } from "./runtime.ts";

/** A command as its program should get it, with nothing quoted. */
export interface Command {
  /** Set for this command only. A variable whose value is undefined is left out. */
  env?: Record<string, string | number | undefined>;
  /** The program, then its arguments. */
  words: string[];
}

type EnvAssignment = [name: string, value: string];

export function isWindows(): boolean {
  return deno ? deno.build.os === "windows" : nodeProcess().platform === "win32";
}

/** The command on one line. It leaves the shell's own variables as they were. */
export function commandLine(
  { env = {}, words }: Command,
  forWindows: boolean = isWindows(),
): string {
  const variables = Object.entries(env)
    .flatMap(([name, value]): EnvAssignment[] =>
      value === undefined ? [] : [[name, String(value)]]
    );
  if (forWindows) return powerShellLine(variables, words);
  const assignments = variables.map(([name, value]) => `${name}=${posixWord(value)}`);
  return [...assignments, ...words.map(posixWord)].join(" ");
}

/** The word as one argument: as it is if that is safe, else quoted. */
export function quote(word: string, forWindows: boolean = isWindows()): string {
  return forWindows ? powerShellWord(word) : posixWord(word);
}

function posixWord(word: string): string {
  if (/^[\w./:,+-][\w./:,+=@-]*$/.test(word)) return word;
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

/** PowerShell 5.1 would drop or garble these on their way to a program, however they are quoted. */
const FRAGILE = /^$|"|\s.*\\$/s;

function powerShellLine(variables: EnvAssignment[], words: string[]): string {
  const [program, ...args] = words.map((word) =>
    powerShellWord(FRAGILE.test(word) ? windowsArgument(word) : word)
  );
  const call = [program === words[0] ? program : `& ${program}`, ...args].join(" ");
  // With this, PowerShell 7 too leaves the quoting to us.
  const setup = words.some((word) => FRAGILE.test(word))
    ? "$PSNativeCommandArgumentPassing = 'Legacy'; "
    : "";
  if (variables.length === 0) return setup ? `& { ${setup}${call} }` : call;
  // A block has variables of its own, but no environment of its own.
  const names = variables.map(([name]) => /^\w+$/.test(name) ? `$env:${name}` : braced(name)).join(
    ", ",
  );
  const values = variables.map(([, value]) => powerShellText(value)).join(", ");
  return `& { ${setup}$old = ${names}; ` +
    `try { ${names} = ${values}; ${call} } finally { ${names} = $old } }`;
}

function braced(name: string): string {
  return `\${env:${name.replace(/[`{}]/g, "`$&")}}`;
}

/** Left bare, a comma makes a list, `-a.b` two words and `1e3` a number, and a script loses `--`. */
function powerShellWord(word: string): string {
  const isPlain = /^(?:-[a-z]+|(?:--[a-z]|[a-z_]|\.{0,2}[\\/])[\w./\\:=-]*)$/i.test(word);
  return isPlain ? word : powerShellText(word);
}

function powerShellText(text: string): string {
  // Curly quotes end a string too.
  const literal = `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
  const joined = literal.replace(/\p{Cc}/gu, (control) => `' + [char]${control.charCodeAt(0)} + '`);
  return joined === literal ? literal : `(${joined})`;
}

/**
 * As a Windows program reads an argument from its command line. A quote is doubled rather than
 * escaped, since PowerShell counts quotes to decide whether to add a pair of its own.
 */
function windowsArgument(word: string): string {
  return `"${word.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`;
}
