// One suite for both transports: what passes in memory passes against a real server.

import { type Handler, httpSpec, serverSentEvents } from "../../../httpspec/mod.ts";
import { spec } from "../../../spec/mod.ts";
import {
  bytes,
  type Echo,
  echo,
  Feed,
  Flood,
  mustRefuse,
  nextText,
  onEachTransport,
  streamOf,
} from "../support.ts";

spec("a handler", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
  onEachTransport(s, (s, transport) => {
    const api = httpSpec(s, () => echo, { transport });
    const post = api.route("POST /");
    const feed = s.let("feed", () => new Feed());

    s.describe("gets", (s) => {
      s.test("the request, with no header but those that HTTP needs", async (t) => {
        const headers = { "X-Mixed-Case": "Café" };
        t.must.equal(await post.reply(t, { query: { q: "a b" }, headers, body: { tea: "緑" } }), {
          method: "POST",
          url: "http://localhost/?q=a%20b",
          headers: {
            "content-length": "13",
            "content-type": "application/json",
            "host": "localhost",
            "x-mixed-case": "Café",
          },
          body: '{"tea":"緑"}',
        });
      });

      s.test("a length of 0 for a POST without a body", async (t) => {
        t.must.equal((await post.reply(t) as Echo).headers["content-length"], "0");
      });

      s.table(["http://shop.example:8080", "https://shop.example"], async (t, origin) => {
        api.origin.set(t, origin);
        t.must.contains(await post.reply(t, { body: "x" }) as Echo, {
          url: `${origin}/`,
          body: "x",
        });
      });

      s.test("the URL that a host header implies", async (t) => {
        const { url } = await api.reply(t, { headers: { host: "shop.example" } }) as Echo;
        t.must.equal(url, "http://shop.example/");
      });

      s.test("the parameter a/b as one segment, and a repeated query key", async (t) => {
        const overrides = {
          path: "/:name",
          params: { name: "a/b" },
          query: { t: [1, undefined, 2] },
        };
        t.must.equal((await api.reply(t, overrides) as Echo).url, "http://localhost/a%2Fb?t=1&t=2");
      });

      s.test("a field and a file of FormData whole", async (t) => {
        const content = t.random.bytes(100_000);
        const body = new FormData();
        body.append("title", "Thé");
        body.append("photo", new File([content], "tea.png", { type: "image/png" }));
        api.handler.set(t, async (request) => {
          const form = await request.formData();
          const photo = form.get("photo") as File;
          t.must.equal([form.get("title"), photo.name, photo.type], [
            "Thé",
            "tea.png",
            "image/png",
          ]);
          return new Response(photo);
        });
        const response = await post.send(t, { body });
        t.must.equal(new Uint8Array(await response.arrayBuffer()), content);
      });

      s.test("a streamed body while it is still being sent", async (t) => {
        api.handler.set(t, (request) => new Response(request.body));
        const response = await post.send(t, { body: feed.get(t).push("one").stream });
        const reader = response.body!.getReader();
        t.must.equal(await nextText(reader), "one");
        feed.get(t).push("").push("two").end();
        t.must.equal(await nextText(reader), "two");
        t.must.true((await reader.read()).done);
      });

      s.test("a loopback address, and a promise of the end of the response", async (t) => {
        let completed = false;
        api.handler.set(t, (_, info) => {
          info.completed.then(() => completed = true);
          return new Response(feed.get(t).push(info.remoteAddr.hostname).stream);
        });
        const response = await api.send(t);
        t.must.false(completed);
        feed.get(t).end();
        t.must.equal(await response.text(), "127.0.0.1");
        t.must.true(completed);
      });

      s.test("the very info that the test states", async (t) => {
        const bindings = { stage: "test" };
        api.info.set(t, bindings);
        api.handler.set(t, (_, info) => Response.json(info === bindings));
        t.must.equal(await api.reply(t), true);
      });

      s.test("requests that overlap, each with its own answer", async (t) => {
        const bodies = Array.from({ length: 30 }, (_, index) => `body ${index}`);
        const replies = await Promise.all(bodies.map((body) => post.reply(t, { body })));
        t.must.equal(replies.map((reply) => (reply as Echo).body), bodies);
      });
    });

    s.describe("can be", (s) => {
      class App {
        greeting = "hi";
        fetch() {
          return new Response(this.greeting);
        }
      }
      s.table<Handler | Promise<Handler>>({
        "a function": () => new Response("hi"),
        "an object with fetch": new App(),
        "a promise": Promise.resolve(new App()),
      }, async (t, handler) => {
        api.handler.set(t, handler);
        t.must.equal(await api.reply(t), "hi");
      });
    });

    s.describe("answers", (s) => {
      s.test("with a real Response", async (t) => {
        const headers = [["X-Tea", "Thé"], ["vary", "a"], ["vary", "b"]];
        api.handler.set(t, () => new Response("hi", { status: 418, headers }));
        const response = await api.send(t);
        t.must.instanceOf(response, Response);
        t.must.equal([response.status, response.ok, response.redirected], [418, false, false]);
        t.must.equal(response.headers.get("x-tea"), "Thé");
        t.must.contains(response.headers.get("vary")!, "a, b");
        t.must.equal(response.clone().url, "http://localhost/");
        t.must.equal(await response.text(), "hi");
      });

      s.test("HEAD with the headers and no body", async (t) => {
        const headers = { "content-length": "5", "etag": '"1"' };
        api.handler.set(t, () => new Response(feed.get(t).push("hello").stream, { headers }));
        const response = await api.send(t, { method: "HEAD" });
        t.must.contains(Object.fromEntries(response.headers), headers);
        t.must.equal(response.body, null);
        t.must.true(feed.get(t).cancelled);
      });

      s.table({ 204: 204, 205: 205, 304: 304 }, async (t, status) => {
        api.handler.set(t, () => new Response(null, { status }));
        const response = await api.send(t);
        t.must.equal([response.status, response.body], [status, null]);
      });

      s.test("200 with an empty body", async (t) => {
        api.handler.set(t, () => new Response(null));
        t.must.equal(await t.must.notNil((await api.send(t)).body).getReader().read(), {
          done: true,
          value: undefined,
        });
      });

      s.test("with a body of a stated length", async (t) => {
        const headers = { "content-length": "4" };
        api.handler.set(t, () => new Response(streamOf(bytes("ab"), bytes("cd")), { headers }));
        t.must.equal(await api.reply(t), "abcd");
      });

      s.test("with megabytes, all of which arrive", async (t) => {
        const body = t.random.hex(1000).repeat(3000);
        t.must.true((await post.reply(t, { body }) as Echo).body === body);
      });

      s.test("before it has read a large request", async (t) => {
        api.handler.set(t, () => new Response("too large", { status: 413 }));
        t.must.equal((await post.send(t, { body: new Uint8Array(8_000_000) })).status, 413);
      });

      s.test("with a compressed body, which is decoded", async (t) => {
        api.handler.set(t, () => {
          const body = new Response("hello").body!.pipeThrough(new CompressionStream("gzip"));
          return new Response(body, { headers: { "content-encoding": "gzip" } });
        });
        t.must.equal(await api.reply(t), "hello");
      });
    });

    s.when("it streams", (s) => {
      const signals = s.let("signals", (): AbortSignal[] => []);
      api.handler.let(s, (t) => (request) => {
        signals.get(t).push(request.signal);
        const headers = { "content-type": "text/event-stream" };
        return new Response(feed.get(t).stream, { headers });
      });

      s.then("the status comes before any chunk, and each chunk before the next", async (t) => {
        const response = await api.send(t);
        t.must.equal(response.status, 200);
        const reader = response.body!.getReader();
        for (const text of ["one", "two"]) {
          feed.get(t).push(text);
          t.must.equal(await nextText(reader), text);
        }
      });

      s.then("an endless stream gives its first event, and teardown cancels it", async (t) => {
        const { stream } = feed.get(t).push("data: first\n\n");
        t.defer(() => t.must.true(feed.get(t).cancelled && signals.get(t)[0].aborted));
        const { value } = await serverSentEvents(await api.send(t)).next();
        t.must.equal(value, { event: "message", data: "first", id: "" });
        t.must.true(stream.locked && !feed.get(t).cancelled);
      });

      s.then("a loop that reads in the background ends with the test", async (t) => {
        const seen: string[] = [];
        t.defer(() => t.eventually((t) => t.must.equal(seen, ["one", "the end"])));
        feed.get(t).push("data: one\n\n");
        const events = serverSentEvents(await api.send(t));
        (async () => {
          for await (const { data } of events) seen.push(data);
          seen.push("the end");
        })();
        await t.eventually((t) => t.must.equal(seen, ["one"]));
      });

      s.then("a response outlives the try of t.eventually that got it", async (t) => {
        const response = await t.eventually((t) => api.send(t));
        feed.get(t).push("later").end();
        t.must.equal(await response.text(), "later");
      });

      s.then("cancelling the body reaches the handler", async (t) => {
        await (await api.send(t)).body!.cancel();
        t.must.true(feed.get(t).cancelled);
        t.must.true(signals.get(t)[0].aborted);
      });

      s.then("an abort fails the read and reaches the handler", async (t) => {
        const controller = new AbortController();
        const reading = (await api.send(t, { signal: controller.signal })).text();
        const reason = t.random.error();
        controller.abort(reason);
        t.must.same(await t.must.rejects(() => reading), reason);
        await t.eventually((t) => t.must.true(feed.get(t).cancelled && signals.get(t)[0].aborted));
      });

      s.then("its error comes after the bytes before it", async (t) => {
        const reader = (await api.send(t)).body!.getReader();
        feed.get(t).push("one");
        t.must.equal(await nextText(reader), "one");
        const error = t.random.error();
        feed.get(t).fail(error);
        t.must.same(await t.must.rejects(() => reader.read()), error);
      });

      s.then("a flood that nobody reads is not drained, and is cancelled", async (t) => {
        const flood = new Flood("x".repeat(65_536));
        t.defer(() => {
          t.must.true(flood.cancelled);
          t.must.less(flood.pulls, transport === "memory" ? 4 : 2000); // Sockets have buffers.
        });
        api.handler.set(t, () => new Response(flood.stream));
        t.must.equal((await api.send(t)).status, 200);
      });

      s.then("a copy of the request is aborted too", async (t) => {
        let copy: Request;
        api.handler.set(t, (request) => {
          copy = new Request(request);
          return new Response(feed.get(t).stream);
        });
        await (await api.send(t)).body!.cancel();
        t.must.true(copy!.signal.aborted);
      });

      s.then("a chunk that is not bytes is an error", async (t) => {
        api.handler.set(t, () => new Response(streamOf("text")));
        await mustRefuse(t, () => api.reply(t), "has a chunk that is a string, not a Uint8Array");
      });

      s.table({ "too long a length": "9", "too short a length": "2" }, async (t, length) => {
        const headers = { "content-length": length };
        api.handler.set(t, () => new Response("four", { headers }));
        await mustRefuse(t, () => api.reply(t), `4 bytes, but its content-length is ${length}`);
      });
    });

    s.when("the client gives up", (s) => {
      const controller = s.let("controller", () => new AbortController());
      api.signal.let(s, (t) => controller.get(t).signal);

      s.then("a request that was aborted already is not sent", async (t) => {
        controller.get(t).abort();
        api.handler.set(t, () => t.fail("It was called."));
        t.must.same(await t.must.rejects(() => api.send(t)), controller.get(t).signal.reason);
      });

      s.then("send rejects and the handler's signal aborts", async (t) => {
        let seen: AbortSignal;
        api.handler.set(t, ({ signal }) => {
          seen = signal;
          controller.get(t).abort();
          return new Promise(() => {});
        });
        t.must.same(await t.must.rejects(() => api.send(t)), controller.get(t).signal.reason);
        await t.eventually((t) => t.must.true(seen.aborted));
      });

      s.then("a handler may obey by throwing", async (t) => {
        api.handler.set(t, ({ signal }) =>
          new Promise((_, reject) => {
            signal.addEventListener("abort", () => reject(signal.reason));
            controller.get(t).abort();
          }));
        await t.must.rejects(() => api.send(t));
      });

      s.then("a response that comes too late is cancelled", async (t) => {
        api.handler.set(t, () => {
          controller.get(t).abort();
          return new Response(feed.get(t).stream);
        });
        await t.must.rejects(() => api.send(t));
        await t.eventually((t) => t.must.true(feed.get(t).cancelled));
      });

      s.then("a failed upload rejects with its own error", async (t) => {
        const error = t.random.error();
        api.handler.set(t, async (request) => {
          feed.get(t).fail(error);
          return new Response(await request.text());
        });
        const body = feed.get(t).push("one").stream;
        t.must.same(await t.must.rejects(() => post.send(t, { body })), error);
      });

      s.then("an upload that the handler ignores is cancelled", async (t) => {
        t.defer(() => t.must.true(feed.get(t).cancelled));
        api.handler.set(t, () => new Response("no, thanks"));
        t.must.equal(await post.reply(t, { body: feed.get(t).push("one").stream }), "no, thanks");
      });
    });

    s.test("can be called by a cleanup, after the test's own requests are closed", async (t) => {
      t.defer(async () => t.must.contains(await api.reply(t) as Echo, { method: "GET" }));
      t.must.equal((await post.send(t)).status, 200);
    });
  });
});
