// What the services of this folder are made of. Each service is model-written, and comes in a buggy
// and a correct version. Its test states what must hold, and names no fault and no order.

import { fakeService, remote, virtualClock } from "@testcase/testcase";

export const API = "https://api.example.test";

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Resolves to undefined where the promise rejects. */
export const orNothing = (promise) => promise.catch(() => undefined);

/** Declares a route of `origin`, with the answer that `makeAnswer(t)` gives. */
export function route(s, pattern, makeAnswer = () => ({}), origin = API) {
  const declared = fakeService(s, origin).route(pattern);
  declared.answer.let(s, makeAnswer);
  return declared;
}

/** The JSON of a 2xx response. Rejects for anything else. */
export async function getJson(url, init) {
  const response = await fetch(url, init);
  const text = await response.text();
  if (!response.ok) throw Object.assign(new Error(`Got ${response.status}.`), { response });
  return text ? JSON.parse(text) : undefined;
}

export const post = (url, body, headers) =>
  getJson(url, { method: "POST", headers, body: JSON.stringify(body) });

/** Waits 1, 2, 4... seconds between tries. */
export async function withRetries(tries, call) {
  for (let failed = 0;; failed++) {
    try {
      return await call();
    } catch (error) {
      if (failed + 1 >= tries) throw error;
      await sleep(1_000 * 2 ** failed);
    }
  }
}

/** A key-value store across a network, and its rows. */
export function store(t, name, initial = {}) {
  const rows = new Map(Object.entries(initial));
  const now = (value) => Promise.resolve(value);
  const client = remote(t, name, {
    get: (key) => now(rows.get(key)),
    set: (key, value) => now(void rows.set(key, value)),
    setAll: (pairs) => now(pairs.forEach((pair) => rows.set(...pair))),
    delete: (key) => now(void rows.delete(key)),
    /** Writes only over the expected value, and says whether it did. */
    swap: (key, expected, value) => now(rows.get(key) === expected && !!rows.set(key, value)),
    add: (key, amount) => now(rows.set(key, (rows.get(key) ?? 0) + amount).get(key)),
  }, ["get", "set", "setAll", "delete", "swap", "add"]);
  return [client, rows];
}

/** Declares the test of one version of a service. */
export function declareService(s, name, { options, test }, isBuggy, more) {
  s.describe(name, (s) => {
    virtualClock(s, { auto: true });
    s.it("holds", { strict: true, ...options, ...more }, test(s, isBuggy));
  });
}
