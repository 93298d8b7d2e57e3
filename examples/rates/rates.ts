/** A client for exchange rates, with retries, a deadline and a cache. It knows nothing of tests. */

export const ORIGIN = "https://rates.example.com";

const FIRST_PAUSE_MS = 1_000;
const DEADLINE_MS = 60_000;
const FRESH_MS = 3_600_000;

export class Rates {
  #cache = new Map<string, { rate: number; at: number }>();

  /** What one euro costs. An old rate is used while the provider is down. */
  async of(currency: string): Promise<number> {
    const known = this.#cache.get(currency);
    if (known && Date.now() - known.at < FRESH_MS) return known.rate;
    const rate = await fetchRate(currency);
    if (rate !== undefined) this.#cache.set(currency, { rate, at: Date.now() });
    const best = rate ?? known?.rate;
    if (best === undefined) throw new Error(`No rate for ${currency} within a minute.`);
    return best;
  }
}

/** Tries again after pauses that double, until the deadline. */
async function fetchRate(currency: string): Promise<number | undefined> {
  const signal = AbortSignal.timeout(DEADLINE_MS);
  for (let pause = FIRST_PAUSE_MS; !signal.aborted; pause *= 2) {
    const response = await fetch(`${ORIGIN}/rates/${currency}`, { signal }).catch(() => undefined);
    if (response?.ok) return (await response.json()).rate;
    await response?.body?.cancel();
    await sleep(pause, signal);
  }
}

/** Ends early when the signal aborts. */
function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) return resolve();
    setTimeout(resolve, ms);
    signal.addEventListener("abort", () => resolve());
  });
}
