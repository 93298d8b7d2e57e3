// Half of these checks are the compiler's.

import { createServer } from "node:http";
import Fastify from "fastify";
import { Hono } from "hono";
import { match } from "../../assert/mod.ts";
import { type Handler, type HttpSpec, httpSpec } from "../../httpspec/mod.ts";
import { spec } from "../../spec/mod.ts";
import { type Echo, echo } from "./support.ts";

spec("the text view", (s) => {
  const api = httpSpec(s, () => echo);

  s.it("gives a string, even for JSON, and keeps the way of sending", async (t) => {
    const post = api.route("POST /").json<string, never>().text();
    const text: string = await post.reply(t, { body: "tea" });
    t.must.equal((JSON.parse(text) as Echo).body, '"tea"');
    // @ts-expect-error: The body keeps its type.
    post.request(t, { body: 1 });
  });

  s.it("gives an empty string for no body", async (t) => {
    api.handler.set(t, () => new Response(null, { status: 204 }));
    t.must.equal(await api.text().reply(t), "");
  });

  s.it("requires a 2xx status", async (t) => {
    api.handler.set(t, () => new Response("gone", { status: 410 }));
    await t.must.rejects(api.text().reply(t));
  });
});

spec("a header", (s) => {
  const api = httpSpec(s, () => () => Response.json(1, { headers: { etag: '"1"' } }));

  s.it("is checked without a cast, and so is its absence", async (t) => {
    const { headers } = await api.send(t);
    t.must.contains(headers, { ETag: '"1"', "content-type": match.regexp(/json/) });
    t.must.equal(headers.get("content-type"), match.regexp(/json/));
    t.must.nil(headers.get("x-powered-by"));
    t.must.throws(() => t.must.contains(headers, { etag: '"2"' }));
    t.must.throws(() => t.must.equal(headers.get("vary"), match.regexp(/.*/)));
    t.must.throws(() => t.must.nil(headers.get("etag")));
  });
});

spec("httpSpec", (s) => {
  const hono: HttpSpec = httpSpec(s, () => new Hono());
  const node = httpSpec(s, () => Fastify());
  // @ts-expect-error: A handler must answer.
  httpSpec(s, () => () => {});

  s.it("types its variable by the kind of app", async (t) => {
    const handler: Handler = await hono.handler.get(t);
    t.must.instanceOf(handler, Hono);
    node.handler.set(t, createServer((_, response) => response.end("plain")));
    t.must.equal(await node.text().reply(t), "plain");
  });
});
