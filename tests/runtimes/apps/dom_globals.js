// Run by vitest_test.ts under each DOM, whose globals replace fetch, Request, Response and others.

import { fakeService, httpSpec, spec } from "@testcase/testcase";

const API = "https://api.example.test";

spec("under a DOM's globals", (s) => {
  const echo = fakeService(s, API).route("POST /echo");
  echo.answer.letValue(s, ({ body, headers }) => ({ body, cookie: headers.get("x-cookie") }));
  const items = fakeService(s, location.origin).route("GET /items");
  items.answer.letValue(s, Response.json(["tea"], { status: 201 }));
  const post = async (init) =>
    (await (await fetch(`${API}/echo`, { method: "POST", ...init })).json()).body;

  s.it("a fake service reads JSON, and takes a signal", async (t) => {
    const [headers, { signal }] = [{ "content-type": "application/json" }, new AbortController()];
    t.must.equal(await post({ headers, signal, body: '{"a":1}' }), { a: 1 });
  });

  s.it("it reads forms", async (t) => {
    const form = new FormData();
    form.set("a", "1");
    t.must.equal(await post({ body: new URLSearchParams({ a: "1" }) }), { a: "1" });
    t.must.equal(await post({ body: form }), { a: "1" });
  });

  s.it("it reads a Request", async (t) => {
    const response = await fetch(new Request(`${API}/echo`, { method: "POST", body: "tea" }));
    t.must.equal((await response.json()).body, "tea");
  });

  s.it("it answers a relative URL, twice with one Response", async (t) => {
    for (const _ of [1, 2]) {
      const response = await fetch("/items");
      t.must.equal([response.status, response.ok, await response.json()], [201, true, ["tea"]]);
    }
  });

  s.it("it answers an XMLHttpRequest", async (t) => {
    const request = new XMLHttpRequest();
    request.open("GET", "/items");
    await new Promise((resolve) => (request.onloadend = resolve, request.send()));
    t.must.equal([request.status, request.responseText], [201, '["tea"]']);
  });

  s.it("an abort and a lost connection reject", async (t) => {
    const controller = new AbortController();
    items.answer.set(t, () => (controller.abort(), new Promise(() => {})));
    await t.must.rejects(fetch("/items", { signal: controller.signal }), { name: "AbortError" });
    items.answer.set(t, Response.error());
    await t.must.rejects(fetch("/items"), "fetch failed");
  });

  s.describe("httpspec", (s) => {
    const api = httpSpec(s, () => (request) => {
      const response = Response.json(
        ["cookie", "origin", "host"].map((name) => request.headers.get(name)),
      );
      response.headers.append("set-cookie", "b=2");
      return response;
    });
    s.it("keeps the headers that a browser would drop", async (t) => {
      const headers = { cookie: "a=1", origin: "https://shop.example" };
      t.must.equal(await api.reply(t, { headers }), ["a=1", headers.origin, "localhost"]);
      t.must.equal((await api.reply(t))[0], "b=2");
    });
  });
});
