import { httpSpec } from "../../../httpspec/mod.ts";
import { spec } from "../../../spec/mod.ts";
import { type Echo, echo, Feed, mustRefuse, onEachTransport } from "../support.ts";

/** Redirects as its query says, or `hops` times, and otherwise echoes. */
function redirector(request: Request): Response | Promise<Response> {
  const query = Object.fromEntries(new URL(request.url).searchParams);
  const hops = Number(query.hops);
  const location = hops > 0 ? `?hops=${hops - 1}` : query.to;
  if (location === undefined && !query.status) return echo(request);
  const headers = { ...location !== undefined && { location }, "set-cookie": "hop=1; Path=/" };
  return new Response("moved", { status: Number(query.status ?? 302), headers });
}

spec("redirects", (s) => {
  onEachTransport(s, (s, transport) => {
    const api = httpSpec(s, () => redirector, { transport, redirect: "follow" });
    const manual = httpSpec(s, () => redirector, { transport });

    s.test("are given as they are by default, and set their cookies", async (t) => {
      const { status, headers } = await manual.send(t, { query: { to: "/next" } });
      t.must.equal([status, headers.get("location")], [302, "/next"]);
      t.must.equal(manual.cookies.get(t).get("hop"), "1");
    });

    s.test("can be chosen for one request", async (t) => {
      t.must.equal((await manual.send(t, { query: { to: "/" }, redirect: "follow" })).status, 200);
      t.must.equal((await api.send(t, { query: { to: "/" }, redirect: "manual" })).status, 302);
    });

    s.test("carry the new cookie and the old headers to the next hop", async (t) => {
      api.cookies.get(t).set("hop", "0");
      const reply = await api.reply(t, { query: { to: "/" }, headers: { authorization: "a" } });
      t.must.contains((reply as Echo).headers, { cookie: "hop=1", authorization: "a" });
    });

    s.describe("change the method and body as Fetch does", (s) => {
      s.table({
        "301 POST": false,
        "302 POST": false,
        "302 PUT": true,
        "303 POST": false,
        "303 PUT": false,
        "307 POST": true,
        "308 PUT": true,
      }, async (t, kept) => {
        const [status, method] = t.path.at(-1)!.split(" ");
        const got = await api.reply(t, { method, query: { status, to: "/" }, body: [1] }) as Echo;
        t.must.equal(
          [got.method, got.body, got.headers["content-type"], got.headers["content-length"]],
          kept ? [method, "[1]", "application/json", "3"] : ["GET", "", undefined, undefined],
        );
      });

      s.test("303 HEAD", async (t) => {
        const response = await api.send(t, { method: "HEAD", query: { status: 303, to: "/" } });
        t.must.equal([response.status, response.body], [200, null]);
      });
    });

    s.table({
      "resolve a relative location": ["../c?d=1#e", "/c?d=1"],
      "resolve one on the same origin": ["http://LOCALHOST:80/c", "/c"],
      "read a location as UTF-8": ["/caf\xc3\xa9", "/caf%C3%A9"],
    }, async (t, [to, target]) => {
      const response = await api.send(t, { path: "/a/b", query: { to } });
      t.must.equal([response.url, response.redirected], [`http://localhost${target}`, true]);
      t.must.equal((await response.json() as Echo).url, response.url);
    });

    s.describe("end at", (s) => {
      s.table({
        "another host": { to: "//shop.example/" },
        "another scheme": { to: "https://localhost/" },
        "another port": { to: "http://localhost:81/" },
        "a link to an app": { to: "myapp://done" },
        "no location": { status: 302 },
        "a status that is no redirect": { status: 300, to: "/" },
      }, async (t, query) => {
        const response = await api.send(t, { query });
        t.must.equal([await response.text(), response.redirected], ["moved", false]);
      });
    });

    s.test("go on for 20 hops and no more", async (t) => {
      t.must.equal((await api.send(t, { query: { hops: 20 } })).status, 200);
      await mustRefuse(
        t,
        () => api.send(t, { query: { hops: 21 } }),
        "20 redirects came before it",
      );
    });

    s.test("refuse a location that is no URL", (t) => {
      return mustRefuse(t, () => api.send(t, { query: { to: "http://[" } }), "that is not a URL");
    });

    s.test("send a stream only once", async (t) => {
      const send = (status: number) =>
        api.send(t, { method: "POST", query: { status, to: "/" }, body: new Feed().end().stream });
      await mustRefuse(t, () => send(307), "cannot be sent twice");
      t.must.equal((await send(303)).status, 200);
    });
  });
});
