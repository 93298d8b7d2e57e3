/** The calls of spies and of `remote`, as lines of the timeline. */

import { encodingsOf, redactCredentials } from "../core/secrets/redact.ts";
import { credentialsIn, isCredential } from "../core/secrets/secrets.ts";
import type { TimelineEvent } from "../core/timeline.ts";
import { visible } from "../internal/printable.ts";
import { show } from "../internal/values/inspect.ts";
import type { Copied } from "../internal/values/spies.ts";
import type { Extension } from "../spec/extension.ts";

const LONGEST_ARGUMENTS = 300;
const LONGEST_RESULT = 150;

export interface RecordedCall {
  args: unknown[];
  this: unknown;
  returned?: unknown;
  threw?: unknown;
}

/** One call. Its `args` are copies, which keep what the arguments were at the time. */
export class CallEvent implements TimelineEvent, Copied {
  readonly args: readonly unknown[];
  readonly isPartial: boolean;
  /** As the user sees it in `calls`. */
  readonly call: RecordedCall;
  /** Its place among the events of the attempt. */
  number = 0;
  /** More for the end of its line. */
  remark?: string;
  readonly #name: string;
  readonly #test: Extension;

  constructor(test: Extension, name: string, call: RecordedCall, { args, isPartial }: Copied) {
    this.args = args;
    this.isPartial = isPartial;
    this.call = call;
    this.#name = name;
    this.#test = test;
  }

  describe(): string {
    const { args, call } = this;
    const result = "threw" in call ? call.threw : call.returned;
    const credentials = [...credentialsIn(args), ...credentialsIn(result)].flatMap(encodingsOf);
    // One of them may stand in another line too, under a name that says nothing.
    credentials.forEach(this.#test.addCredential);
    const printed = print(args, LONGEST_ARGUMENTS).replace(/^\[|\]$/g, "");
    const ending = "threw" in call
      ? ` threw ${print(result, LONGEST_RESULT)}`
      : result === undefined
      ? ""
      : ` returned ${print(result, LONGEST_RESULT)}`;
    const line = `${visible(this.#name)}(${printed})${ending}${
      this.remark ? `  ${this.remark}` : ""
    }`;
    return redactCredentials(line, credentials);
  }
}

function print(value: unknown, limit: number): string {
  return show(value, limit, { redact: isCredential, brief: true, oneLine: true });
}
