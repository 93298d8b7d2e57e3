/** The values that a test draws, printed at once, since the code under test may change them. */

import { Random } from "../../../fixtures/random.ts";
import { type CallSite, captureSite, withSite } from "../../../internal/call_site.ts";
import { plural } from "../../../internal/printable.ts";
import { describeValue, showValue } from "./evidence.ts";
import type { Slot, Values } from "./values.ts";

/** Each trial of shrinking pays for printing these. */
const MOST_DRAWS = 50;

/** Enough to get from a draw through a factory to the user's code. */
const FRAMES = 4;

export class DrawLog {
  /** The variables whose init has drawn, as that made them. */
  readonly #variables = new Map<Slot, string | undefined>();
  readonly #draws: { method: string; site: CallSite; text: string }[] = [];
  readonly #values: Values;
  #count = 0;
  #depth = 0;

  constructor(values: Values) {
    this.#values = values;
    values.onBuilt = (slot) => {
      if (this.#variables.has(slot)) this.#variables.set(slot, describeValue(slot));
    };
  }

  /** Records what the methods of `random` return, but not the parts that those draw themselves. */
  watch(random: Random): void {
    const methods = Object.entries(Object.getOwnPropertyDescriptors(Random.prototype));
    for (const [method, { value: real }] of methods) {
      if (typeof real !== "function" || method === "constructor") continue;
      const draw = (...args: unknown[]): unknown => {
        let value: unknown;
        this.#depth++;
        try {
          value = Reflect.apply(real, random, args);
        } finally {
          this.#depth--;
        }
        if (this.#depth === 0) this.#note(method, value, draw);
        return value;
      };
      Object.defineProperty(random, method, { value: draw, configurable: true, writable: true });
    }
  }

  asDrawn(slot: Slot): string | undefined {
    return this.#variables.get(slot);
  }

  /** One line for each place in the source, with its values in order. */
  describe(): { label: string; value: string }[] {
    const places = new Map<string, string[]>();
    for (const { method, site, text } of this.#draws) {
      const label = withSite(`${method}()`, site);
      places.set(label, [...places.get(label) ?? [], text]);
    }
    const lines = [...places].map(([label, texts]) => ({ label, value: texts.join(", then ") }));
    const rest = this.#count - this.#draws.length;
    return rest > 0 ? [...lines, { label: plural(rest, "more draw"), value: "(not kept)" }] : lines;
  }

  #note(method: string, value: unknown, boundary: unknown): void {
    const { building, pending } = this.#values;
    if (building) return void this.#variables.set(building, undefined);
    // It may be a part of that secret.
    if (pending.some(({ handle }) => handle.secret) || ++this.#count > MOST_DRAWS) return;
    this.#draws.push({ method, site: captureSite(boundary, FRAMES), text: showValue(value) });
  }
}
