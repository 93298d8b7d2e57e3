/** The calls of all spies of one attempt, in order, for its failure report. */

import { HeadAndTail } from "../internal/head_and_tail.ts";
import { show } from "../internal/values/inspect.ts";
import { visible } from "../internal/printable.ts";
import type { Copied } from "../internal/values/spies.ts";
import type { Extension } from "../spec/extension.ts";
import { encodingsOf, redactCredentials } from "../core/redact.ts";
import { credentialsIn, isCredential } from "../core/secrets.ts";

const CALLS_AT_EACH_END = 15;
const LONGEST_ARGUMENTS = 300;
const LONGEST_RESULT = 150;

export interface CallLogEntry extends Copied {
  name: string;
  /** Its place among the calls of the attempt, from 1. */
  number: number;
  /** As the user sees it in `calls`. */
  call: { args: unknown[]; this: unknown; returned?: unknown; threw?: unknown };
}

const logs = new WeakMap<object, HeadAndTail<CallLogEntry>>();

export function callLogOf(test: Extension): HeadAndTail<CallLogEntry> {
  const known = logs.get(test.context);
  if (known) return known;
  const log = new HeadAndTail<CallLogEntry>(CALLS_AT_EACH_END);
  logs.set(test.context, log);
  test.section("Calls", () => describe(log));
  return log;
}

function describe(log: HeadAndTail<CallLogEntry>): string {
  const credentials: string[] = [];
  const lines = log.list((count) => `... ${count} more calls ...`).map((entry) => {
    if (typeof entry === "string") return entry;
    const { name, number, args, call } = entry;
    const result = "threw" in call ? call.threw : call.returned;
    credentials.push(...credentialsIn(args), ...credentialsIn(result));
    const printed = print(args, LONGEST_ARGUMENTS).replace(/^\[|\]$/g, "");
    const ending = "threw" in call
      ? ` threw ${print(result, LONGEST_RESULT)}`
      : result === undefined
      ? ""
      : ` returned ${print(result, LONGEST_RESULT)}`;
    return `${number}. ${visible(name)}(${printed})${ending}`;
  });
  return redactCredentials(lines.join("\n"), credentials.flatMap(encodingsOf));
}

function print(value: unknown, limit: number): string {
  return show(value, limit, { redact: isCredential, brief: true, oneLine: true });
}
