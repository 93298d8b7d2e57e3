/** Where the timers of one clock were set, without reading a stack for each of many thousands. */

import { type CallSite, captureSite, isRuntimeNetworkCode } from "../internal/call_site.ts";

/** Reading a stack costs ten times as much as the rest of a timer. */
const MOST_READ = 1_000;

export class TimerSites {
  #read = 0;
  /** Past the limit, by the source text of the callback. */
  readonly #bySource: Map<string, CallSite> = new Map();

  /** The caller of `setter`, unless that is the runtime's own code, which needs real time. */
  of(callback: object, setter: unknown): CallSite | undefined {
    const source = this.#read < MOST_READ ? "" : Function.prototype.toString.call(callback);
    const known = this.#bySource.get(source);
    if (known) return known;
    this.#read++;
    const site = captureSite(setter);
    if (isRuntimeNetworkCode(site)) return undefined;
    // Every `resolve` and every bound function has the same text.
    if (source && !source.includes("[native code]")) this.#bySource.set(source, site);
    return site;
  }
}
