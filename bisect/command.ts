/** The user's test command, and how settings reach it. */

import { parseSeed } from "../internal/settings.ts";
import { commandLine } from "../internal/shell.ts";
import type { Invocation } from "./os/spawn.ts";
import { misuse } from "./arguments.ts";

/** By name. Undefined leaves a setting out. */
type CommandSettings = Record<string, string | undefined>;

const SETTING = /^(?:--)?(TESTCASE_[^=]*)=(.*)$/is;
/** Also `/opt/deno`, `deno.exe`, `deno25`, and the `deno@2.9.6` of npx. */
const DENO = /(?:^|[\\/])deno[\d.-]*(?:@[^\\/]*|\.exe)?$/i;

export class TestCommand {
  readonly seed: number;
  /** Whether it is `deno test`, which takes settings as arguments and then needs no permission. */
  readonly isDeno: boolean;
  /** The user's own, from the environment and from the command. */
  readonly settings: CommandSettings;
  /** Without any settings. */
  readonly #words: string[];

  constructor(given: string[], environment: CommandSettings, seed: string | undefined) {
    // A replay line has its settings first for Bun, Node and Vitest, and after "--" for Deno.
    const start = given.findIndex((word) => !SETTING.test(word));
    if (start < 0) throw misuse(`There is no test command. Put it after "--".`);
    this.isDeno = isDenoTest(given);
    const isSetting = (word: string, index: number): boolean =>
      index < start || this.isDeno && SETTING.test(word) && given.lastIndexOf("--", index) >= 0;
    this.#words = given.filter((word, index) => !isSetting(word, index));
    this.settings = collectSettings(environment, given.filter(isSetting));
    this.seed = chooseSeed(seed ?? this.settings.TESTCASE_SEED);
    if (this.#words.some((word) => /^--watch(?:=(?!false$)|$)/.test(word))) {
      throw misuse("With --watch the test command never ends. Leave that flag out.");
    }
    if (/\bvitest\S* (?:watch|dev|(?:.* )?-w)(?: |$)/.test(this.#words.join(" "))) {
      throw misuse(`In watch mode the test command never ends. Use "vitest run".`);
    }
  }

  /** Runs the tests with these ids, or else all that the user chose, and reports to a file. */
  invocation(ids: string[] | undefined, report: string): Invocation {
    const settings = this.#settingsWith({
      TESTCASE_ID: ids?.join(",") ?? this.settings.TESTCASE_ID,
      // Another test's failure must not keep the one in question from running.
      TESTCASE_FAIL_FAST: "false",
      TESTCASE_REPORT: report,
    });
    return this.#with(settings);
  }

  /** A line to paste into a shell. With `pastFailures`, it goes on after a test has failed. */
  replay(ids: string[] | undefined, pastFailures = false): string {
    const settings = this.#settingsWith({
      TESTCASE_ID: ids?.join(",") ?? this.settings.TESTCASE_ID,
      TESTCASE_FAIL_FAST: pastFailures ? "false" : undefined,
      TESTCASE_REPORT: undefined,
    });
    return commandLine(this.#with(settings));
  }

  #settingsWith(own: CommandSettings): [name: string, value: string][] {
    const { TESTCASE_SEED: _, ...users } = this.settings;
    return Object.entries({ TESTCASE_SEED: String(this.seed), ...users, ...own })
      .filter((entry): entry is [string, string] => entry[1] !== undefined);
  }

  #with(settings: [name: string, value: string][]): Invocation {
    if (!this.isDeno) return { words: this.#words, env: Object.fromEntries(settings) };
    // A "--" before `test` belongs to a wrapper, as in `npm exec -- deno test`.
    const hasDashes = this.#words.includes("--", this.#words.indexOf("test"));
    const assignments = settings.map(([name, value]) => `${name}=${value}`);
    return { words: [...this.#words, ...hasDashes ? [] : ["--"], ...assignments], env: {} };
  }
}

/** Not `deno task test`: what a task does with more arguments is unknown. */
function isDenoTest(words: string[]): boolean {
  return words.some((word, index) =>
    DENO.test(word) && words.slice(index + 1).find((next) => !next.startsWith("-")) === "test"
  );
}

function collectSettings(environment: CommandSettings, words: string[]): CommandSettings {
  const settings = Object.fromEntries(
    Object.entries(environment).filter(([name, value]) => name.startsWith("TESTCASE_") && value),
  );
  for (const word of words) {
    const [, given, value] = SETTING.exec(word)!;
    const name = given.toUpperCase();
    // The command beats the environment under either spelling.
    settings[name === "TESTCASE_ORDERING" ? "TESTCASE_ORDER" : name] = value;
  }
  return settings;
}

function chooseSeed(text: string | undefined): number {
  if (!text?.trim()) {
    throw misuse("There is no seed. Give --seed the TESTCASE_SEED of the failure's replay line.");
  }
  try {
    return parseSeed(text.trim());
  } catch (error) {
    throw misuse((error as Error).message.replace("TESTCASE_SEED", "The seed"));
  }
}
