// Real HTTP clients, with no base URL, agent or option given to them, reach a fake service.

import { Buffer } from "node:buffer";
import { createHmac } from "node:crypto";
import http from "node:http";
import https from "node:https";
import process from "node:process";
import tls from "node:tls";
import { gzipSync } from "node:zlib";
import { SendMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import { fakeService, sequence, spec, virtualClock } from "@testcase/testcase";
import axios from "axios";
import nodeFetch from "node-fetch";
import Stripe from "stripe";
import { blockTheNetwork, IS_OLD_DENO, SANITIZED } from "./support.js";

const keptFetch = fetch;
// Underneath the library, so that a request which escaped it would go nowhere.
blockTheNetwork();

const { Bun, Deno } = globalThis;
const IS_NODE = !Bun && !Deno;
/** These three need Node 22. */
const [got, ky, undici] = IS_OLD_DENO || process.version.startsWith("v20.")
  ? []
  : [(await import("got")).default, (await import("ky")).default, await import("undici")];

const API = "https://api.example.test";
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const unavailable = new Response(null, { status: 503 });

function request(url, { body, ...options } = {}, prepare = () => {}) {
  return new Promise((resolve, reject) => {
    const sent = (url.startsWith("https") ? https : http).request(url, options, (response) => {
      response.toArray().then((chunks) => resolve([response, Buffer.concat(chunks)]), reject);
    });
    prepare(sent.on("error", reject));
    sent.end(body);
  });
}

const json = { "content-type": "application/json" };
const init = (data) => ({ method: "POST", headers: json, body: JSON.stringify(data) });

/** Each posts JSON, and resolves to the JSON of the answer. */
const clients = {
  "node:https": async (url, data) => JSON.parse((await request(url, init(data)))[1]),
  "axios": async (url, data) => (await axios.post(url, data)).data,
  "node-fetch": async (url, data) => await (await nodeFetch(url, init(data))).json(),
  ...got && {
    got: (url, data) => got.post(url, { json: data }).json(),
    ky: (url, data) => ky.post(url, { json: data }).json(),
  },
  ...IS_NODE && { "a kept fetch": async (url, data) => (await keptFetch(url, init(data))).json() },
  ...IS_NODE && undici && {
    "undici.request": async (url, data) => (await undici.request(url, init(data))).body.json(),
    "undici with its own agent": async (url, data) =>
      (await undici.fetch(url, { ...init(data), dispatcher: new undici.Agent() })).json(),
  },
};

spec("a fake service answers", { ...SANITIZED, skip: IS_OLD_DENO, timeout: 60_000 }, (s) => {
  s.parallel({ limit: 200 });
  const clock = virtualClock(s, { auto: true });
  const echo = fakeService(s, `${API}/v2`, { others: [] }).route("POST /echo/:id").json();
  echo.answer.let(s, (t) => async ({ params, body }) => {
    await sleep(1000);
    return { test: t.path.join(), ...params, ...body };
  });

  for (const [name, post] of Object.entries(clients)) {
    s.describe(name, (s) => {
      s.table(Array(name === "node:https" ? 1 : 8).fill(), async (t) => {
        const data = { text: "é".repeat(t.name * 20_000) };
        for (const id of ["1", "2"]) {
          t.must.equal(await post(`${API}/v2/echo/${id}`, data), {
            test: t.path.join(),
            id,
            ...data,
          });
        }
        t.must.equal([echo.received(t).length, clock.get(t).elapsed()], [2, 2000]);
      });

      s.it("sees a reset connection", async (t) => {
        echo.answer.set(t, Response.error());
        await t.must.rejects(post(`${API}/v2/echo/1`, {}));
      });

      s.it("sees a body that breaks off", async (t) => {
        const parts = ["{}"];
        const pull = (stream) =>
          parts.length > 0
            ? stream.enqueue(Buffer.from(parts.pop()))
            : stream.error(new Error("cut"));
        echo.answer.set(t, () => new Response(new ReadableStream({ pull }, { highWaterMark: 0 })));
        await t.must.rejects(post(`${API}/v2/echo/1`, {}));
      });
    });
  }

  s.describe("200 tests over one agent that keeps sockets alive", (s) => {
    const agent = new https.Agent({ keepAlive: true, maxSockets: 2 });
    s.table(Array(200).fill(), async (t) => {
      for (const _ of [1, 2]) {
        const [, body] = await request(`${API}/v2/echo/${t.name}`, { ...init({}), agent });
        t.must.equal(JSON.parse(body), { test: t.path.join(), id: t.name });
      }
      t.must.length(echo.received(t), 2);
    });
  });

  s.describe("node:http", (s) => {
    const url = `${API}/v2/echo/1`;

    s.it("with the code ECONNRESET for Response.error()", async (t) => {
      echo.answer.set(t, Response.error());
      await t.must.rejects(request(url, init({})), { code: "ECONNRESET" });
    });

    s.it("whose timeout follows the clock", async (t) => {
      const giveUp = (sent) => sent.setTimeout(400, () => sent.destroy(new Error("too slow")));
      await t.must.rejects(request(url, init({}), giveUp), "too slow");
      await t.must.rejects(axios.post(url, {}, { timeout: 300 }), /timeout of 300ms/);
      t.must.equal(clock.get(t).elapsed(), 700);
    });

    s.it("with compressed bytes, cookies and a status text as a server sends them", async (t) => {
      const headers = [["content-encoding", "gzip"], ["set-cookie", "a=1"], ["set-cookie", "b=2"]];
      echo.answer.set(t, new Response(gzipSync("tea"), { status: 201, headers }));
      const [response, body] = await request(url, init({}));
      t.must.equal([response.statusMessage, response.headers["set-cookie"]], ["Created", [
        "a=1",
        "b=2",
      ]]);
      t.must.true(body.equals(gzipSync("tea")));
      t.must.equal((await axios.post(url, {})).data, "tea");
    });

    s.it("with the raw bytes that a signature is over", async (t) => {
      const body = '{ "a" : 1.0 }';
      const sign = (bytes) => createHmac("sha256", "key").update(bytes).digest("hex");
      await request(url, { method: "POST", headers: { ...json, signature: sign(body) }, body });
      const [call] = echo.received(t);
      t.must.equal([sign(call.bytes), call.text], [call.headers.get("signature"), body]);
    });

    s.it("through an agent with its own addRequest, or with no agent", async (t) => {
      const agent = {
        protocol: "https:",
        defaultPort: 443,
        addRequest: () => t.fail("The agent was asked."),
      };
      const createConnection = (options) => tls.connect(options);
      for (const options of [{ agent }, { agent: false }, { createConnection, port: 443 }]) {
        t.must.equal((await request(url, { ...init({}), ...options }))[0].statusCode, 200);
      }
    });
  });

  s.describe("a client's own retries follow the clock", (s) => {
    const items = fakeService(s, API).route("GET /items");
    items.answer.letValue(s, sequence(unavailable, Response.error(), ["tea"]));
    s.table({ got, ky }, { skip: !got }, async (t, client) => {
      t.must.equal(await client.get(`${API}/items`).json(), ["tea"]);
      t.must.greater(clock.get(t).elapsed(), 800);
    });
  });

  s.describe("an SDK", (s) => {
    const customers = fakeService(s, "https://api.stripe.com").route("POST /v1/customers");
    const queue = fakeService(s, "https://sqs.eu-west-1.amazonaws.com").route("POST /");
    const busy = Response.json({ error: {} }, { status: 503 });
    customers.answer.letValue(s, sequence(busy, { id: "cus_1" }));
    // The MD5 of "tea", which the SDK checks.
    const sent = { MessageId: "7", MD5OfMessageBody: "7239ea2b5dc943f61f3c0a0276c20974" };
    queue.answer.letValue(s, sequence(busy, sent));

    s.it("Stripe", async (t) => {
      t.must.equal((await new Stripe("sk_test_1").customers.create({ name: "Ada" })).id, "cus_1");
      t.must.equal(customers.received(t).map(({ body }) => body), [{ name: "Ada" }, {
        name: "Ada",
      }]);
      t.must.greater(clock.get(t).elapsed(), 0);
    });

    s.it("AWS", async (t) => {
      const credentials = { accessKeyId: "id", secretAccessKey: "secret" };
      const QueueUrl = "https://sqs.eu-west-1.amazonaws.com/1/orders";
      const client = new SQSClient({ region: "eu-west-1", credentials });
      const { MessageId } = await client.send(
        new SendMessageCommand({ QueueUrl, MessageBody: "tea" }),
      );
      t.must.equal([MessageId, queue.received(t).length], ["7", 2]);
    });
  });
});
