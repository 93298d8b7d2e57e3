/** A checkout that charges for an item and takes it from the stock: with two bugs, and fixed. */

const CHARGES = "https://pay.example.com/charges";
const MOST_TRIES = 3;

export class Stock {
  #count: number;

  constructor(count: number) {
    this.#count = count;
  }

  async read(): Promise<number> {
    return await Promise.resolve(this.#count);
  }

  async write(count: number): Promise<void> {
    this.#count = await Promise.resolve(count);
  }

  /** Takes one item in a single step, as `UPDATE ... SET count = count - 1` does. */
  async take(): Promise<void> {
    await Promise.resolve(this.#count--);
  }
}

async function charge(cents: number, keyOfTry: () => string): Promise<void> {
  for (let tries = 1; tries <= MOST_TRIES; tries++) {
    const init = { method: "POST", headers: { "idempotency-key": keyOfTry() } };
    const body = JSON.stringify({ cents });
    const response = await fetch(CHARGES, { ...init, body }).catch(() => undefined);
    await response?.body?.cancel();
    if (response?.ok) return;
    await new Promise((resolve) => setTimeout(resolve, 1_000 * tries));
  }
  throw new Error("The payment failed.");
}

export async function buggyCheckout(stock: Stock, cents: number): Promise<void> {
  await charge(cents, () => crypto.randomUUID()); // Each try has a key of its own.
  await stock.write(await stock.read() - 1); // Another checkout may write in between.
}

export async function checkout(stock: Stock, cents: number): Promise<void> {
  const key = crypto.randomUUID();
  await charge(cents, () => key);
  await stock.take();
}
