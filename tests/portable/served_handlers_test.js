// Handlers behind a socket are in their test's world, and its clock waits for the wire.

import { Buffer } from "node:buffer";
import { createServer, get } from "node:http";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { fakeService, fromNode, httpSpec, spec, virtualClock } from "@testcase/testcase";
import express from "express";
import { Hono } from "hono";
import { ask, ECHOES, SANITIZED } from "./support.js";

const NAMES = "https://names.example.test";
const TEXT = { "content-type": "text/plain" };
const DAY = 86_400_000;
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const nameOfTest = async () => await (await fetch(NAMES)).json();

/** Each reads the body, and then takes a second for each of two parts of its answer. */
const apps = {
  hono: () =>
    new Hono().post("/", async (c) => {
      const { length } = await c.req.text();
      await sleep(1000);
      const parts = [() => `${length} `, () => sleep(1000).then(nameOfTest)];
      const pull = async (stream) => {
        stream.enqueue(new TextEncoder().encode(await parts.shift()()));
        if (parts.length === 0) stream.close();
      };
      return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }));
    }),
  listener: () =>
    fromNode((request, response) => {
      let length = 0;
      request.on("data", (chunk) => length += chunk.length).on("end", async () => {
        await sleep(1000);
        response.write(`${length} `);
        setTimeout(async () => response.end(await nameOfTest()), 1000);
      });
    }),
  express: () =>
    express().post("/", express.text({ limit: "9mb" }), async (request, response) => {
      await sleep(2000);
      response.end(`${request.body.length} ${await nameOfTest()}`);
    }),
};

/** The size of the body, and how it is sent. */
const ways = [1, 3_000_000].flatMap((size) => ["reply", "serve"].map((way) => [size, way]));

spec("behind a socket", { ...SANITIZED, timeout: 30_000 }, (s) => {
  s.parallel();
  const clock = virtualClock(s, { auto: true, now: (t) => t.random.intBetween(0, 1e12) });
  const names = fakeService(s, NAMES);
  names.route("GET /").answer.let(s, (t) => t.path.join());
  // Time would jump to this if it did not wait for the wire.
  s.before(() => void setTimeout(() => {}, DAY));

  for (const [name, makeApp] of Object.entries(apps)) {
    s.describe(`${name} has its test's time and services`, (s) => {
      const post = httpSpec(s, makeApp, { transport: "socket" });
      s.table(ways, async (t, [size, way]) => {
        const init = { method: "POST", headers: TEXT, body: "x".repeat(size) };
        const text = way === "reply"
          ? await post.text().reply(t, init)
          : await (await fetch(await post.serve(t), init)).text();
        t.must.equal([text, clock.get(t).elapsed()], [`${size} ${t.path.join()}`, 2000]);
        t.must.equal(clock.get(t).pending(), [{ kind: "timeout", dueInMs: DAY - 2000 }]);
      });
    });
  }

  s.describe("an answer takes no time", (s) => {
    const plain = "x".repeat(3_000_000);
    const api = httpSpec(s, () => () => new Response(plain), { transport: "socket" });

    s.table({ identity: Buffer.from, gzip: gzipSync, br: brotliCompressSync }, async (t, pack) => {
      const headers = { "content-encoding": t.name };
      api.handler.set(t, () => new Response(pack(plain), { headers }));
      t.must.equal([(await api.reply(t)).length, clock.get(t).elapsed()], [plain.length, 0]);
    });

    s.it("for a node:http client of a fake service", async (t) => {
      const url = await names.serve(t);
      const chunks = await new Promise((resolve, reject) => {
        get(url, { agent: false }, (response) => resolve(response.toArray())).on("error", reject);
      });
      t.must.equal([JSON.parse(chunks.join("")), clock.get(t).elapsed()], [t.path.join(), 0]);
    });
  });

  s.describe("a deadline passes while the handler waits", (s) => {
    s.table({
      handler: httpSpec(s, () => () => new Promise(() => {}), { transport: "socket" }),
      listener: httpSpec(s, () => createServer(() => {})),
    }, async (t, api) => {
      await t.must.rejects(api.send(t, { signal: AbortSignal.timeout(500) }));
      await t.must.rejects(fetch(await api.serve(t), { signal: AbortSignal.timeout(500) }));
      t.must.equal(clock.get(t).elapsed(), 1000);
    });
  });

  s.describe("time waits for an aborted fetch to reject", (s) => {
    const api = httpSpec(s, () => () => new Promise(() => {}), { transport: "socket" });
    s.it("in each of many runs", { runs: 20 }, async (t) => {
      await t.must.rejects(fetch(await api.serve(t), { signal: AbortSignal.timeout(500) }));
      t.must.equal(clock.get(t).elapsed(), 500);
    });
  });

  s.describe("a WebSocket's listener has the clock", (s) => {
    const api = httpSpec(s, (t) => ECHOES[t.name](() => String(Date.now())));
    s.table(ECHOES, async (t) => {
      if (globalThis.Bun && t.name === "ws") t.skip("Bun has a ws of its own, inside its server");
      t.defer(() => socket.closed);
      const socket = ask(await api.serve(t), "hi");
      t.must.equal(await clock.get(t).hold(socket.answer), String(Date.now()));
    });
  });

  s.when("the test moves the clock", (s) => {
    virtualClock(s);
    const api = httpSpec(s, apps.listener);
    s.then("advance waits for the request to arrive", async (t) => {
      const reply = api.text().reply(t, { method: "POST", body: "x" });
      await clock.get(t).advance(2000);
      t.must.equal(await reply, `1 ${t.path.join()}`);
    });
  });
});

spec("a served handler under a clock without fake services", SANITIZED, (s) => {
  const clock = virtualClock(s, { auto: true });
  const api = httpSpec(s, () => () => sleep(10).then(() => new Response("tea")));

  s.it("is reached by fetch before a deadline", async (t) => {
    const signal = AbortSignal.timeout(1000);
    for (let i = 0; i < 20; i++) await (await fetch(await api.serve(t), { signal })).text();
    t.must.equal(clock.get(t).elapsed(), 200);
  });
});
