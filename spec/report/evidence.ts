/** What an attempt leaves for its report besides errors: variables, log lines and sections. */

import { placeOf, withSite } from "../../internal/call_site.ts";
import { show } from "../../internal/inspect.ts";
import type { Slot, Values } from "../run/values.ts";
import { formatError } from "./errors.ts";
import { HIDDEN, hide } from "./secrets.ts";
import { indented, oneLine } from "./text.ts";

const LONGEST_VALUE = 1_000;
const CREDENTIALS = /^(?:(?:proxy-)?authorization|(?:set-)?cookie)$/i;

function showValue(value: unknown): string {
  return show(value, LONGEST_VALUE, { hide: (key) => CREDENTIALS.test(key) });
}

export class Evidence {
  readonly lines: string[] = [];
  readonly #values: Values;
  readonly #shown = new Map<Slot, string>();
  readonly #sections: [title: string, render: () => string][] = [];
  readonly #concealed = new Set<string>();

  constructor(values: Values) {
    this.#values = values;
  }

  /** Prints the values now, since they may change before the test ends. */
  log(values: unknown[]): void {
    this.lines.push(
      values.map((each) => typeof each === "string" ? each : showValue(each)).join(" "),
    );
  }

  addSection(title: string, render: () => string): void {
    this.#sections.push([title, render]);
  }

  conceal(text: string): void {
    this.#concealed.add(text);
  }

  /** Prints the variables not yet printed, so that the report has them as teardown found them. */
  captureVariables(): void {
    for (const slot of this.#values.seen) {
      // The defaults of httpspec would drown the user's own, and its section shows their effect.
      if (placeOf(slot.site) && !this.#shown.has(slot)) this.#shown.set(slot, describeValue(slot));
    }
  }

  /** The titled blocks of the report, without the empty ones. */
  blocks(): [title: string, text: string][] {
    this.captureVariables();
    const variables = [...this.#shown].map(([{ handle, site }, value]) => {
      const label = oneLine(withSite(handle.name ?? "unnamed", site));
      return `${label} = ${indented(hide(value, this.#concealed)).trimStart()}`;
    });
    const blocks: [string, string][] = [
      ["Variables", variables.join("\n")],
      ...this.#sections.map(([title, render]): [string, string] => {
        return [title, hide(renderSafely(render), this.#concealed)];
      }),
      ["Log", hide(this.lines.join("\n"), this.#concealed)],
    ];
    return blocks.filter(([, text]) => text !== "");
  }
}

function describeValue({ handle, state, value }: Slot): string {
  if (state === "threw" || state === "rejected") return "(its init failed)";
  if (state !== "built") return "(still being built)";
  return handle.secret ? HIDDEN : showValue(value);
}

function renderSafely(render: () => string): string {
  try {
    return render();
  } catch (error) {
    return `Could not be shown: ${formatError(error)}`;
  }
}
