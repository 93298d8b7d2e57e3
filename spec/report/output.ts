/** The one exit through which text leaves for the user, and where secrets are hidden. */

import { shortPath } from "../../internal/call_site.ts";
import { type Command, commandLine } from "../../internal/shell.ts";
import { addComputedSecrets, credentialsIn, HIDDEN } from "../../core/secrets/secrets.ts";
import { encodingsOf, redact } from "../../core/secrets/redact.ts";
import { paint } from "./text.ts";

/** Settings for a replay command. Those that are undefined are left out. */
export type ReplaySettings = Record<string, string | number | undefined>;

/** Text on its way out. */
export interface ReportMessage {
  /** Names and places, which the runner shows anyway. Blotting those would give a secret away. */
  heading?: string;
  paragraphs?: (string | false | undefined)[];
  /** Whether a space follows the heading, in place of an empty line. */
  isOneLine?: boolean;
  /** The errors that it tells of. The credentials in them are hidden too. */
  errors?: unknown[];
  /** For the last lines, each after its label. With `bisect`, the command is given to that. */
  commands?: { label: string; settings: ReplaySettings; bisect?: string[] }[];
}

/** What a host does with text. */
export interface HostConsole {
  /** The file that the runner has loaded, as a path or a URL, if it is known. */
  readonly testFile?: string;
  /** Shows something that is no failure. */
  print(text: string): void;
  /** The command that runs the current test file with these settings. */
  replay(settings: ReplaySettings, isForBisect?: boolean): Command;
  /** The words that start `bisect` on this runtime, if it can be found. */
  bisect: string[] | undefined;
}

/** For a header that is only text by now, as in JSON or in a message. */
const AUTHORIZATION =
  /(authorization\\?["']?\s*(?::|=>?)\s*\\?["']?(?:Bearer|Basic|Digest|Token) +)[\w.~+/=-]{4,}/gi;

export class Output {
  readonly #console: HostConsole;
  readonly #secrets: Set<string>;
  readonly #said: Set<string>;

  constructor(console: HostConsole, secrets: Set<string>, said: Set<string>) {
    this.#said = said;
    this.#console = console;
    this.#secrets = secrets;
  }

  /** As a report line names a file. */
  get testFile(): string | undefined {
    const { testFile } = this.#console;
    return testFile ? shortPath(testFile) : undefined;
  }

  /** The message as the user may see it. */
  text({ heading, paragraphs = [], errors = [], commands = [], isOneLine }: ReportMessage): string {
    const body = paragraphs.filter(Boolean).join("\n\n");
    if (errors.length > 0) addComputedSecrets(this.#secrets);
    const shown = body && redact(body, spelled(this.#secrets, errors.flatMap(credentialsIn)));
    return [
      heading,
      shown.replace(AUTHORIZATION, `$1${HIDDEN}`),
      commands.filter(({ bisect }) => !bisect || this.#console.bisect).map((command) => {
        const { label, settings, bisect } = command;
        const { env, words } = this.#console.replay(settings, bisect !== undefined);
        const start = bisect ? [...this.#console.bisect!, ...bisect, "--"] : [];
        const line = commandLine({ env, words: [...start, ...words] });
        return bisect
          ? paint("dim", `${label} ${line}`)
          : `${paint("bold", label)} ${paint("cyan", line)}`;
      }).join("\n"),
    ].filter(Boolean).join(isOneLine ? " " : "\n\n");
  }

  print(message: ReportMessage): void {
    this.#console.print(this.text(message));
  }

  /** Answers true the first time that it is asked about `topic`. */
  isFirstMention(topic: string): boolean {
    return this.#said.size < this.#said.add(topic).size;
  }
}

function* spelled(...lists: Iterable<string>[]): Generator<string> {
  for (const list of lists) for (const secret of list) yield* encodingsOf(secret);
}
