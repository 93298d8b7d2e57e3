import { createServer } from "node:http";
import { Readable } from "node:stream";
import { createAdaptorServer } from "@hono/node-server";
import { fromNode, httpSpec, serverSentEvents, spec } from "@testcase/testcase";
import express from "express";
import Fastify from "fastify";
import { createSchema, createYoga } from "graphql-yoga";
import { Hono } from "hono";
import Koa from "koa";
import { onEachTransport } from "./support.js";

async function jsonOf(request) {
  let text = "";
  for await (const chunk of request) text += chunk;
  return JSON.parse(text);
}

async function order(request, response) {
  const body = JSON.stringify({ id: 1, ...await jsonOf(request) });
  response.writeHead(201, { "content-type": "application/json", "set-cookie": ["a=1", "b=2"] });
  response.end(body);
}

/** The same app in each framework. */
const apps = {
  "Express": () =>
    express().use(express.json()).post("/orders", (request, response) => {
      response.status(201).cookie("a", "1").cookie("b", "2").json({ id: 1, ...request.body });
    }),
  "Koa": () =>
    new Koa().use(async (context) => {
      context.status = 201;
      context.cookies.set("a", "1").set("b", "2");
      context.body = { id: 1, ...await jsonOf(context.req) };
    }),
  "Fastify, with a plugin that is still loading": () =>
    Fastify().register(async (app) => {
      await new Promise((resolve) => setTimeout(resolve, 5));
      app.post("/orders", (request, reply) => {
        reply.code(201).header("set-cookie", ["a=1", "b=2"]).send({ id: 1, ...request.body });
      });
    }),
  "Koa through fromNode": () => fromNode(apps.Koa()),
  "a node:http server": () => createServer(order),
  "a server that is listening": async (t) => {
    const server = createServer().on("request", order);
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    t.defer(() => new Promise((resolve) => server.close(resolve)));
    return server;
  },
  "a server of @hono/node-server": () => {
    const { fetch } = new Hono().post("/orders", async (c) => {
      return c.json({ id: 1, ...await c.req.json() }, 201, { "set-cookie": ["a=1", "b=2"] });
    });
    return createAdaptorServer({ fetch, overrideGlobalObjects: false });
  },
};

spec("an app as it is", (s) => {
  for (const [name, makeApp] of Object.entries(apps)) {
    s.describe(name, (s) => {
      const api = httpSpec(s, makeApp);

      onEachTransport(s, (s, transport) => {
        const api = httpSpec(s, makeApp, { transport });
        const place = api.route("POST /orders");

        s.it("answers requests that overlap", async (t) => {
          const replies = [1, 2].map((count) => place.reply(t, { body: { count } }));
          t.must.equal(await Promise.all(replies), [{ id: 1, count: 1 }, { id: 1, count: 2 }]);
          t.must.equal(["a", "b"].map((name) => api.cookies.get(t).get(name)), ["1", "2"]);
        });
      });

      s.it("is served", async (t) => {
        const headers = { "content-type": "application/json" };
        const init = { method: "POST", headers, body: '{"count":3}' };
        const response = await fetch(`${await api.serve(t)}/orders`, init);
        t.must.equal([response.status, await response.json()], [201, { id: 1, count: 3 }]);
      });
    });
  }
});

spec("what behaves as a Response", (s) => {
  onEachTransport(s, (s, transport) => {
    const api = httpSpec(s, () => () => new Response(), { transport });

    s.describe("from GraphQL Yoga", (s) => {
      const schema = createSchema({
        typeDefs: "type Query { tea: String } type Subscription { tick: Int }",
        resolvers: {
          Query: { tea: () => "緑" },
          Subscription: {
            tick: {
              async *subscribe() {
                yield* [{ tick: 1 }, { tick: 2 }];
              },
            },
          },
        },
      });
      const api = httpSpec(s, () => createYoga({ schema, logging: false }), { transport });
      const graphql = api.route("POST /graphql");

      s.it("answers a query", async (t) => {
        const reply = await graphql.reply(t, { body: { query: "{ tea }" } });
        t.must.equal(reply, { data: { tea: "緑" } });
      });

      s.it("streams a subscription", async (t) => {
        const headers = { accept: "text/event-stream" };
        const response = await graphql.send(t, { headers, body: { query: "subscription{tick}" } });
        const { value } = await serverSentEvents(response).next();
        t.must.equal(JSON.parse(value.data), { data: { tick: 1 } });
      });

      s.it("answers without a body", async (t) => {
        t.must.equal((await graphql.send(t, { method: "OPTIONS" })).status, 204);
      });

      s.it("is served", async (t) => {
        const response = await fetch(`${await api.serve(t)}/graphql?query={tea}`);
        t.must.equal(await response.json(), { data: { tea: "緑" } });
      });
    });

    s.table({
      "with a Node stream": () => Readable.from(["o", new TextEncoder().encode("k")]),
      "with only arrayBuffer()": () => undefined,
    }, async (t, makeBody) => {
      api.handler.set(t, () => ({
        status: 202,
        headers: Object.assign(new Map([["X-Tea", "green"], ["set-cookie", "a=1, b=2"]]), {
          raw: () => ({ "set-cookie": ["a=1", "b=2"] }),
        }),
        body: makeBody(),
        arrayBuffer: () => Promise.resolve(new TextEncoder().encode("ok").buffer),
      }));
      const response = await api.send(t);
      t.must.equal([response.status, await response.text()], [202, "ok"]);
      t.must.contains(response.headers, { "x-tea": "green" });
      t.must.equal(response.headers.getSetCookie(), ["a=1", "b=2"]);
    });
  });
});
