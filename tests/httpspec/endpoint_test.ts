import { AssertionError } from "../../assert/mod.ts";
import { type Endpoint, httpSpec } from "../../httpspec/mod.ts";
import { spec, type TestCase } from "../../spec/mod.ts";
import { sandbox } from "../support/sandbox.ts";
import { type Echo, echo, Feed, Flood, mustRefuse } from "./support.ts";

spec("an endpoint", (s) => {
  const api = httpSpec(s, () => echo);
  const update = api.route("PUT /users/:id").json<{ name: string }, Echo>();
  update.params.letValue(s, { id: 1 });
  update.query.letValue(s, { notify: true, by: "admin" });
  update.body.letValue(s, { name: "one" });
  s.before((t) => api.headers.get(t).set("accept-language", "en"));

  s.it("sends what its variables say", async (t) => {
    t.must.contains(await update.reply(t), {
      method: "PUT",
      url: "http://localhost/users/1?notify=true&by=admin",
      headers: { "accept-language": "en" },
      body: '{"name":"one"}',
    });
  });

  s.it("shares its headers with other routes, and nothing of its own", async (t) => {
    const headers = { "accept-language": "en", host: "localhost" };
    t.must.equal(await api.reply(t), {
      method: "GET",
      url: "http://localhost/",
      headers,
      body: "",
    });
  });

  s.when("a scope overrides one part", (s) => {
    update.params.letValue(s, { id: 2 });
    s.before((t) => update.headers.get(t).set("x-role", "owner"));

    s.then("the rest stay", async (t) => {
      t.must.contains(await update.reply(t), {
        url: "http://localhost/users/2?notify=true&by=admin",
        headers: { "accept-language": "en", "x-role": "owner" },
        body: '{"name":"one"}',
      });
    });
  });

  s.it("takes overrides for one request only", async (t) => {
    const before = await update.reply(t);
    const changed = await update.reply(t, {
      method: "PATCH",
      params: { id: "me" },
      query: { by: undefined, page: 2 },
      headers: { "Accept-Language": undefined },
      body: undefined,
    });
    t.must.equal(changed, {
      method: "PATCH",
      url: "http://localhost/users/me?notify=true&page=2",
      headers: { "content-length": "0", host: "localhost" },
      body: "",
    });
    t.must.equal(await update.reply(t), before);
  });

  s.it("builds a request without building the handler", async (t) => {
    api.handler.set(t, undefined as never);
    api.cookies.get(t).set("a", "1");
    const request = update.request(t, { query: { notify: undefined } });
    t.must.equal(request.url, "http://localhost/users/1?by=admin");
    t.must.equal(request.headers.get("cookie"), "a=1");
    t.must.equal(await request.json(), { name: "one" });
  });

  s.describe("json()", (s) => {
    s.table<[unknown, string]>([["text", '"text"'], [null, "null"]], async (t, [body, text]) => {
      t.must.equal(await api.json().request(t, { method: "POST", body }).text(), text);
    });

    s.it("leaves the endpoint that it came from as it was", async (t) => {
      t.must.same(api.json().body, api.body);
      t.must.equal(await api.request(t, { method: "POST", body: "text" }).text(), "text");
    });
  });

  s.describe("form()", (s) => {
    const submit = api.route("POST /").form<Record<string, unknown>>();

    s.it("encodes fields as a browser does", async (t) => {
      const request = submit.request(t, { body: { a: "b c&", n: [1, 2], none: undefined } });
      t.must.startsWith(request.headers.get("content-type")!, "application/x-www-form-urlencoded");
      t.must.equal(await request.text(), "a=b+c%26&n=1&n=2");
    });

    s.it("is multipart if it has a file", async (t) => {
      const form = await submit.request(t, { body: { n: 1, file: new Blob(["hi"]) } }).formData();
      t.must.equal([form.get("n"), await (form.get("file") as File).text()], ["1", "hi"]);
    });

    s.it("is multipart if the content type says so", async (t) => {
      const headers = { "content-type": "multipart/form-data" };
      t.must.equal((await submit.request(t, { headers, body: { n: 1 } }).formData()).get("n"), "1");
    });

    s.it("refuses a nested value", (t) => {
      return mustRefuse(t, () => submit.request(t, { body: { a: {} } }), 'The form field "a"');
    });
  });

  s.describe("reply()", (s) => {
    const typed = (body: string, type: string) =>
      new Response(body, { headers: { "content-type": type } });

    s.table<[() => Response, unknown]>({
      "parses JSON": [() => Response.json([1], { status: 299 }), [1]],
      "parses a kind of JSON": [() => typed("1", "application/LD+json; charset=utf-8"), 1],
      "gives other types as text": [() => typed("1", "text/html"), "1"],
      "gives undefined for no body": [() => new Response(null, { status: 204 }), undefined],
    }, async (t, [handler, expected]) => {
      api.handler.set(t, handler);
      t.must.equal(await api.reply(t), expected);
    });

    s.table([300, 404, 500], async (t, status) => {
      api.handler.set(t, () => new Response("out of tea", { status }));
      const error = t.must.instanceOf(await t.must.rejects(() => api.reply(t)), AssertionError);
      t.must.equal(
        error.message,
        `Expected a 2xx status from GET http://localhost/, but got ${status}.\n  out of tea`,
      );
    });

    s.it("does not wait for the end of a failed response", (t) => {
      api.handler.set(t, () => new Response(new Feed().push("oh").stream, { status: 503 }));
      return mustRefuse(t, () => api.reply(t), "got 503.\n  oh\n  (the body had not ended)");
    });

    s.it("refuses a page where JSON is expected", (t) => {
      api.handler.set(t, () => typed("<p>Sign in", "text/html"));
      return mustRefuse(t, () => update.reply(t), "does not parse as JSON.\n  <p>Sign in");
    });

    s.it("stops at 64 MB", async (t) => {
      const flood = new Flood("x".repeat(2 ** 20));
      api.handler.set(t, () => new Response(flood.stream));
      await mustRefuse(t, () => api.reply(t), "reads at most 64 MB");
      t.must.true(flood.cancelled && flood.pulls < 70);
    });
  });

  s.describe("refuses", (s) => {
    const post = api.route("POST /");
    s.table<[(t: TestCase) => unknown, string]>({
      "an unknown override": [
        (t) => api.send(t, { json: 1 } as never),
        'send() does not take "json"',
      ],
      "a bad redirect": [(t) => api.send(t, { redirect: true as never }), '"manual" or "follow"'],
      "a controller as signal": [
        (t) => api.send(t, { signal: new AbortController() as never }),
        "an AbortSignal",
      ],
      "a wrong length": [
        (t) => post.send(t, { body: "é", headers: { "content-length": "1" } }),
        "(2 bytes)",
      ],
      "a stream twice": [async (t) => {
        post.body.set(t, new Feed().end().stream);
        await post.send(t);
        await post.send(t);
      }, "already sent"],
      "a route without a method": [() => api.route("/users" as never), 'as in "PUT /users/:id"'],
      "no handler": [(t) => (api.handler.set(t, {} as never), api.send(t)), "but it is an object"],
      "an app in place of init": [
        () => httpSpec(s, { fetch: echo } as never),
        "httpSpec(s, (t) => app)",
      ],
      "an unknown option": [() => httpSpec(s, () => echo, { port: 1 } as never), 'not take "port"'],
      "a bad transport": [
        () => httpSpec(s, () => echo, { transport: "tcp" as never }),
        'it is "tcp"',
      ],
    }, (t, [call, message]) => mustRefuse(t, () => call(t), message));
  });

  s.it("has its parameters, body and reply checked by the compiler", async (t) => {
    const file = api.route("GET /:dir/:name.:type_2/12:30/a\\:b?c=:d");
    const url = file.request(t, { params: { dir: "a", name: 1, type_2: "txt" } }).url;
    t.must.equal(url, "http://localhost/a/1.txt/12:30/a:b?c=:d");
    const { method }: Echo = await (await update.send(t)).json();
    t.must.equal(method, "PUT");

    const _neverCalled = async (anyRoute: `GET /${string}`) => {
      const _loose: Endpoint = api.route(anyRoute);
      // @ts-expect-error: a parameter is missing
      file.params.letValue(s, { dir: "a", name: 1 });
      // @ts-expect-error: a parameter is missing
      update.send(t, { params: {} });
      // @ts-expect-error: there is no such parameter
      update.send(t, { params: { id: 1, name: 2 } });
      // @ts-expect-error: the route has none
      api.route("GET /users").send(t, { params: { id: 1 } });
      // @ts-expect-error: the name is a string
      update.body.letValue(s, { name: 1 });
      // @ts-expect-error: the reply has no such field
      (await update.reply(t)).id;
      // @ts-expect-error: nor has the parsed response
      (await (await update.send(t)).json()).id;
      // @ts-expect-error: the method is in upper case
      api.route("get /users");
      // @ts-expect-error: a handler returns a Response
      httpSpec(s, () => () => "hi");
    };
  });
});

spec("a strict spec", (s) => {
  s.it("counts reply as a check, and not send", async (t) => {
    const { statuses } = await sandbox((s) => {
      const api = httpSpec(s, () => echo);
      s.it("reply", (t) => api.reply(t));
      s.it("send", (t) => api.send(t));
    }, { strict: true });
    t.must.equal(statuses, { reply: "passed", send: "failed" });
  });
});
