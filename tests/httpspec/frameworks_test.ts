import express from "express";
import { Hono } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { streamSSE } from "hono/streaming";
import { httpSpec, serverSentEvents } from "../../httpspec/mod.ts";
import { spec } from "../../spec/mod.ts";
import { bytes, onEachTransport, streamOf } from "./support.ts";

/** The same app in each framework. It calls `left` when a client leaves its event stream. */
const apps = {
  Hono: (left: () => void) =>
    new Hono()
      .put("/files/:name", async (c) => {
        return c.json({
          name: c.req.param("name"),
          tags: c.req.queries("tag"),
          ...await c.req.json<object>(),
        });
      })
      .post("/session", async (c) => {
        setCookie(c, "user", String((await c.req.parseBody()).user), { secure: true, maxAge: 60 });
        setCookie(c, "theme", "dark");
        return c.redirect("/me", 303);
      })
      .delete("/session", (c) => (deleteCookie(c, "user"), c.body(null, 204)))
      .get("/me", (c) => c.html(getCookie(c, "user") ?? "nobody"))
      .get("/events", (c) =>
        streamSSE(c, async (stream) => {
          await stream.writeSSE({ event: "tick", id: "1", data: "a\nb" });
          await new Promise<void>((resolve) => stream.onAbort(resolve));
          left();
        })),

  Express(left: () => void) {
    // Express ships no types.
    // deno-lint-ignore no-explicit-any
    const on = (listener: (request: any, response: any) => void) => listener;
    const app = express().use(express.json(), express.urlencoded());
    app.put(
      "/files/:name",
      on((request, response) => {
        response.json({ name: request.params.name, tags: request.query.tag, ...request.body });
      }),
    );
    app.post(
      "/session",
      on((request, response) => {
        response.cookie("user", request.body.user, { secure: true, maxAge: 60_000 });
        response.cookie("theme", "dark").redirect(303, "/me");
      }),
    );
    app.delete("/session", on((_, response) => response.clearCookie("user").sendStatus(204)));
    app.get(
      "/me",
      on((request, response) => {
        const user = /user=([^;]+)/.exec(request.get("cookie"))?.[1] ?? "nobody";
        response.send(decodeURIComponent(user));
      }),
    );
    app.get(
      "/events",
      on((_, response) => {
        response.on("close", left);
        response.type("text/event-stream").write("event: tick\nid: 1\ndata: a\ndata: b\n\n");
      }),
    );
    return app;
  },
};

spec("frameworks", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
  onEachTransport(s, (s, transport) => {
    for (const [name, makeApp] of Object.entries(apps)) {
      s.describe(name, (s) => {
        const client = s.let("client", () => ({ left: false }));
        const api = httpSpec(s, (t) => {
          const state = client.get(t);
          return makeApp(() => state.left = true);
        }, { transport, redirect: "follow" });
        const save = api.route("PUT /files/:name");
        const signIn = api.route("POST /session").form<{ user: string }, string>();
        const me = api.route("GET /me");
        save.params.letValue(s, { name: "a/b ☕" });

        s.it("gets parameters, query and JSON", async (t) => {
          const reply = await save.reply(t, { query: { tag: ["x y", "&"] }, body: { size: 3 } });
          t.must.equal(reply, { name: "a/b ☕", tags: ["x y", "&"], size: 3 });
        });

        s.it("gets a streamed body", async (t) => {
          const body = streamOf(bytes('{"size"'), bytes(":3}"));
          const headers = { "content-type": "application/json" };
          t.must.equal(await save.reply(t, { headers, body }), { name: "a/b ☕", size: 3 });
        });

        s.it("signs in with a form, a redirect and cookies, and signs out", async (t) => {
          t.must.equal(await signIn.reply(t, { body: { user: "a; é" } }), "a; é");
          await api.route("DELETE /session").reply(t);
          t.must.equal([await me.reply(t), api.cookies.get(t).get("theme")], ["nobody", "dark"]);
        });

        s.it("answers HEAD, and a path that it does not know", async (t) => {
          const { headers, body } = await me.send(t, { method: "HEAD" });
          t.must.startsWith(headers.get("content-type")!, "text/html");
          t.must.equal(body, null);
          t.must.equal((await api.send(t)).status, 404);
        });

        s.it("streams events until the test ends", async (t) => {
          t.defer(() => t.eventually((t) => t.must.true(client.get(t).left)));
          const { value } = await serverSentEvents(await api.send(t, { path: "/events" })).next();
          t.must.equal(value, { event: "tick", data: "a\nb", id: "1" });
          t.must.false(client.get(t).left);
        });
      });
    }

    s.describe("Deno.serve", (s) => {
      const handler: Deno.ServeHandler<Deno.NetAddr> = (_, { remoteAddr }) =>
        Response.json([remoteAddr.transport, remoteAddr.hostname, typeof remoteAddr.port]);
      const api = httpSpec(s, () => handler, { transport });

      s.it("sees a loopback client", async (t) => {
        t.must.equal(await api.reply(t), ["tcp", "127.0.0.1", "number"]);
      });

      s.when("a scope states another address", (s) => {
        api.info.letValue(s, { remoteAddr: { transport: "tcp", hostname: "192.0.2.1", port: 1 } });
        s.then(
          "it sees that",
          async (t) => t.must.equal(await api.reply(t), ["tcp", "192.0.2.1", "number"]),
        );
      });
    });
  });
});
