// Each client sees an injected fault as it sees the real one, and real retry logic is searched.

import { createServer } from "node:net";
import process from "node:process";
import { QueryClient } from "@tanstack/query-core";
import { fakeService, spec, virtualClock } from "@testcase/testcase";
import axios from "axios";
import axiosRetry from "axios-retry";
import nodeFetch from "node-fetch";
import pRetry from "p-retry";
import Stripe from "stripe";
import { blockTheNetwork, IS_OLD_DENO } from "./support.js";

blockTheNetwork();

/** These need Node 22. */
const [got, ky] = IS_OLD_DENO || process.version.startsWith("v20.")
  ? []
  : [(await import("got")).default, (await import("ky")).default];

const API = "http://api.example.test";
const BODY = JSON.stringify({ id: "ch_1", object: "charge" });
const head = (status, type, length) =>
  `HTTP/1.1 ${status}\r\ncontent-type: ${type}\r\ncontent-length: ${length}\r\n\r\n`;
const page = (status, type, text) => (socket) => socket.end(head(status, type, text.length) + text);

/** What a real server does for each kind of fault. For `refused`, it has closed. */
const REAL_FAULTS = {
  refused: undefined,
  lost: (socket) => socket.resetAndDestroy(),
  slow: () => {},
  cut: (socket) => {
    socket.write(head("200 OK", "application/json", BODY.length) + BODY.slice(0, 9));
    socket.end();
  },
  unavailable: page("503 Service Unavailable", "text/html", "<html></html>"),
  throttled: page("429 Too Many Requests", "text/plain", "Too Many Requests"),
  error: page("500 Internal Server Error", "text/plain", "Internal Server Error"),
};

async function realServer(t, onRequest) {
  const server = createServer((socket) => {
    t.defer(() => socket.destroy());
    socket.on("error", () => {}).once("data", () => onRequest(socket));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const origin = `http://127.0.0.1:${server.address().port}`;
  if (onRequest) t.defer(() => void server.close());
  else await new Promise((resolve) => server.close(resolve));
  return origin;
}

const viaFetch = (send) => async (origin, timeout) => {
  const init = { method: "POST", signal: AbortSignal.timeout(timeout) };
  const response = await send(`${origin}/v1/charges`, init);
  return [response.status, (await response.text()).length > 0];
};

/** Each posts once, with no retry. */
const clients = {
  "fetch": viaFetch((...args) => fetch(...args)),
  "node-fetch": viaFetch((...args) => nodeFetch(...args)),
  "axios": (origin, timeout) => axios.post(`${origin}/v1/charges`, {}, { timeout, proxy: false }),
  "Stripe": (origin, timeout) => {
    const { hostname: host, port } = new URL(origin);
    const options = { host, port: port || 80, protocol: "http", timeout, maxNetworkRetries: 0 };
    return new Stripe("sk_test_1", options).charges.create({ amount: 1 });
  },
  ...got && {
    got: (origin, request) => got.post(`${origin}/v1/charges`, { timeout: { request } }).json(),
    ky: (origin, timeout) => ky.post(`${origin}/v1/charges`, { timeout }).json(),
  },
};

/** What retry logic looks at. */
const outcomeOf = (promise) =>
  promise.catch((error) => ({
    kind: [error.constructor.name, error.name, error.type].join(),
    code: [error.code, error.cause?.code, error.detail?.code].join(),
    status: error.statusCode ?? error.response?.statusCode ?? error.response?.status,
  }));

spec("a client sees a fault as the real one", { skip: IS_OLD_DENO, timeout: 30_000 }, (s) => {
  for (const [name, post] of Object.entries(clients)) {
    for (const [kind, misbehave] of Object.entries(REAL_FAULTS)) {
      s.describe(`${name}, ${kind}`, (s) => {
        const timeout = kind === "slow" ? 200 : 20_000;
        let real;
        s.beforeAll(async (t) => {
          real = await outcomeOf(post(await realServer(t, misbehave), timeout));
        });
        virtualClock(s, { auto: true });
        fakeService(s, API).route("POST /v1/charges").answer.letValue(s, JSON.parse(BODY));

        s.it("is the same", { faults: { kinds: [kind] } }, async (t) => {
          const faked = await outcomeOf(post(API, timeout));
          // Stripe tries once more after a reset, whatever its options say.
          const isRecovered = name === "Stripe" && kind === "lost" && t.faults.injected.length < 2;
          if (t.faults.injected.length === 0) t.must.nil(faked.kind);
          else if (!isRecovered) t.must.equal(faked, real);
        });
      });
    }
  }
});

const postJson = async (headers) => {
  const response = await fetch(`${API}/v1/charges`, { method: "POST", headers });
  if (!response.ok) throw new Error(`Got ${response.status}.`);
  return await response.json();
};

/** Each posts with its own retry logic, and calls `headers` for each try. */
const retriers = {
  "p-retry": (headers) => pRetry(() => postJson(headers()), { retries: 2, randomize: true }),
  "axios-retry"(headers) {
    const client = axios.create({ proxy: false, timeout: 5_000 });
    const retryDelay = axiosRetry.exponentialDelay;
    axiosRetry(client, { retries: 2, retryCondition: () => true, retryDelay });
    client.interceptors.request.use((config) => (config.headers.set(headers()), config));
    return client.post(`${API}/v1/charges`);
  },
  "TanStack Query"(headers) {
    const client = new QueryClient();
    const query = { queryKey: ["charge"], queryFn: () => postJson(headers()), retry: 2 };
    return client.fetchQuery(query).finally(() => client.clear());
  },
  ...got && {
    got: (headers) =>
      got.post(`${API}/v1/charges`, {
        retry: { methods: ["POST"] },
        hooks: { beforeRequest: [(options) => void Object.assign(options.headers, headers())] },
      }),
    ky: (headers) =>
      ky.post(`${API}/v1/charges`, {
        retry: { methods: ["post"] },
        fetch: (request) => fetch(request, { headers: headers() }),
      }),
  },
};

spec("a double charge", { skip: IS_OLD_DENO, faults: true, timeout: 30_000 }, (s) => {
  virtualClock(s, { auto: true });
  const charges = fakeService(s, API).route("POST /v1/charges");
  charges.answer.letValue(s, JSON.parse(BODY));
  const chargesOnce = (charge) => async (t) => {
    const isCharged = await charge().then(() => true, () => false);
    const keys = new Set(charges.received(t).map(({ headers }) => headers.get("idempotency-key")));
    t.must.contains(isCharged ? [1] : [0, 1], keys.size);
  };

  for (const [name, post] of Object.entries(retriers)) {
    const withKey = (key) => ({ "idempotency-key": key });
    s.it(`is not made by ${name} with one key`, chargesOnce(() => post(() => withKey("one"))));
    s.it(
      `is found for ${name} with a key for each try`,
      { failing: true },
      chargesOnce(() => post(() => withKey(crypto.randomUUID()))),
    );
  }

  const stripe = () =>
    new Stripe("sk_test_1", { host: "api.example.test", port: 80, protocol: "http" });
  const create = () => stripe().charges.create({ amount: 1 });
  s.it("is not made by Stripe's own retries", chargesOnce(create));
  s.it("is found for a retry around them", { failing: true }, chargesOnce(() => pRetry(create)));
});
