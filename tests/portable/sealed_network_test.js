// No request reaches a faked origin. A recording stand-in lies underneath, at fetch, sockets and DNS.

import http from "node:http";
import http2 from "node:http2";
import https from "node:https";
import { createRequire } from "node:module";
import net from "node:net";
import tls from "node:tls";
import { fakeService, httpSpec, must, spec } from "@testcase/testcase";
import { blockTheNetwork, IS_OLD_DENO } from "./support.js";

const reached = blockTheNetwork();
const { Bun, Deno } = globalThis;
const [HOST, OTHER_HOST] = ["pay.example.test", "other.example.test"];
const [PAY, OTHER] = [`https://${HOST}`, `http://${OTHER_HOST}`];
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const errorOf = (emitter) => new Promise((resolve) => emitter.on("error", resolve));
const get = (url) =>
  new Promise((resolve) => {
    (url.startsWith("https") ? https : http)
      .get(url, (response) => response.toArray().then((parts) => resolve(parts.join(""))))
      .on("error", resolve);
  });
const stateOf = (promise) =>
  Promise.race([promise.then(() => "settled", () => "settled"), sleep(30)]);

/** For a test that must fail although it catches the error: `failing` makes a pass an error. */
const MUST_FAIL = { failing: true, strict: false };

spec("the network of a test with a fake service", { order: "defined" }, (s) => {
  const seen = new Map();
  s.afterAll(() => must.equal(reached, []));

  s.describe("refuses what no route can answer", (s) => {
    fakeService(s, PAY).route("GET /").answer.letValue(s, "faked");
    const attempts = {
      "tls.connect": () => errorOf(tls.connect(443, HOST)),
      "net.connect": () => errorOf(net.connect({ host: HOST, port: 443 })),
      "a socket that connects later": () => errorOf(new net.Socket().connect(443, HOST)),
      "HTTP/2": () => http2.connect(PAY),
      "an upgrade": () =>
        errorOf(https.get(PAY, { headers: { connection: "upgrade", upgrade: "websocket" } })),
      ...globalThis.WebSocket && { WebSocket: () => new WebSocket(`wss://${HOST}/`) },
      ...globalThis.EventSource && { EventSource: () => new EventSource(`${PAY}/`) },
      ...Deno && { "Deno.connect": () => Deno.connect({ hostname: HOST, port: 443 }) },
      ...Bun && { "Bun.connect": () => Bun.connect({ hostname: HOST, port: 443, socket: {} }) },
      ...IS_OLD_DENO && { "node:https": () => get(PAY) },
    };
    s.table(attempts, MUST_FAIL, async (t, attempt) => {
      seen.set(t.name, await (async () => await attempt())().catch((error) => error));
    });
    s.it("each with the reason", (t) => {
      for (const name in attempts) t.should.matches(String(seen.get(name)), /cannot answer/, name);
    });
  });

  s.describe("guards other origins", { skip: IS_OLD_DENO }, (s) => {
    s.describe("by default only for fetch", (s) => {
      fakeService(s, PAY);
      s.it("lets node:http out", async (t) => {
        await get(OTHER);
        t.must.equal(reached.splice(0), [`socket ${OTHER_HOST}`]);
      });
    });

    s.describe("with a list", (s) => {
      fakeService(s, PAY, { others: [OTHER] });
      const shared = s.shared(() => fetch("https://third.example.test").catch(() => {}));
      s.it("lets every client reach those origins", async (t) => {
        await Promise.all([get(OTHER), fetch(OTHER).catch(() => {})]);
        t.must.containsExactly(reached.splice(0), [`socket ${OTHER_HOST}`, `fetch ${OTHER_HOST}`]);
      });
      s.it("refuses the rest to node:http", MUST_FAIL, () => get("https://third.example.test"));
      s.it("and to shared work", MUST_FAIL, (t) => shared.get(t));
    });
  });

  s.describe("work that is not the test's own", (s) => {
    const name = fakeService(s, PAY).route("GET /");
    name.answer.let(s, (t) => t.name);
    const ask = async () => await (await fetch(PAY)).json();
    const jobs = [];
    let wake;
    const enqueue = (job) => new Promise((resolve) => (jobs.push(() => resolve(job())), wake()));
    const server = s.shared(async (g) => {
      const server = http.createServer(async (_, response) =>
        response.end(await ask().catch(String))
      );
      g.defer(() => (server.close(), server.closeAllConnections()));
      await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
      return `http://127.0.0.1:${server.address().port}`;
    });

    s.it("starts a module's queue", () => {
      (async () => {
        for (;; jobs.shift()()) await new Promise((resolve) => wake = resolve);
      })();
      must.empty(jobs);
    });

    s.it("gets the job that it gave that queue", async (t) => {
      t.must.equal([await enqueue(ask), name.received(t).length], [t.name, 1]);
    });

    s.it("gets the request of a shared server", async (t) => {
      t.must.equal(await (await fetch(await server.get(t))).text(), t.name);
    });

    s.describe("in parallel tests", (s) => {
      s.parallel();
      const bothAsked = s.shared(() => sleep(20).then(ask).catch(String));
      s.table([1, 2], MUST_FAIL, async (t) => void seen.set("both", await bothAsked.get(t)));
    });

    s.describe("afterwards", (s) => {
      s.it("they were told why", (t) => t.must.matches(seen.get("both"), /2 tests .*s.sequential/));
    });

    s.describe("leaves", (s) => {
      s.it("a retry behind", (t) => {
        const start = new Promise((resolve) => seen.set("retry", resolve));
        seen.set("retries", [start.then(() => fetch(PAY)), start.then(() => get(PAY))]);
        t.must.true(seen.has("retry"));
      });
    });
  });

  s.describe("in a later test without one", (s) => {
    s.it("that retry never settles", async (t) => {
      seen.get("retry")();
      for (const retry of seen.get("retries")) t.must.nil(await stateOf(retry));
    });

    s.it("its own requests pass", async (t) => {
      await fetch(PAY).catch(() => {});
      t.must.equal(reached.splice(0), [`fetch ${HOST}`]);
    });
  });

  s.describe("a request that is not awaited", (s) => {
    const route = fakeService(s, PAY).route("GET /");
    s.table({ "at once": 0, "later": 300 }, MUST_FAIL, (t, ms) => {
      route.answer.set(t, async () => {
        if (ms > 0) await sleep(ms);
        throw new Error("The answer has a bug.");
      });
      (async () => await fetch(await PAY))();
    });
  });

  s.describe("node-fetch by require", { skip: !Bun }, (s) => {
    fakeService(s, PAY).route("GET /").answer.letValue(s, "faked");
    s.it("is answered", async (t) => {
      const response = await createRequire(import.meta.url)("node-fetch")(PAY);
      t.must.equal((await response.body.toArray()).join(""), '"faked"');
    });
  });
});

spec("a fake is as strict as the runtime's fetch", (s) => {
  const reply = (path) =>
    path === "/moved"
      ? new Response(null, { status: 307, headers: { location: "/" } })
      : new Response("tea");
  const real = httpSpec(s, () => async (request) => {
    await request.arrayBuffer();
    return reply(new URL(request.url).pathname);
  });
  const service = fakeService(s, PAY);
  for (const method of ["GET", "HEAD", "POST"]) {
    service.route(`${method} /*path`).answer.letValue(s, ({ params }) => reply(`/${params.path}`));
  }
  const streamed = () => ({
    method: "POST",
    duplex: "half",
    body: new Blob(["a"]).stream().pipeThrough(new TransformStream()),
  });
  const post = (url) => new Request(url, { method: "POST", body: "a" });

  s.table({
    "a Request that was read": async (
      url,
      request = post(url),
    ) => (await request.text(), fetch(request)),
    "a Request that was sent": async (
      url,
      request = post(url),
    ) => (await (await fetch(request)).text(), fetch(request)),
    "a GET with a body": (url) => fetch(url, { body: "a" }),
    "a GET with an empty body": (url) => fetch(url, { body: "" }),
    "a HEAD with a body": (url) => fetch(url, { method: "HEAD", body: "a" }),
    "a stream after a 307": (url) => fetch(`${url}/moved`, streamed()),
    "a Request's stream after a 307": (url) => fetch(new Request(`${url}/moved`, streamed())),
    "a Request's text after a 307": (url) => fetch(post(`${url}/moved`)),
    "a wrong integrity": (url) => fetch(url, { integrity: "sha256-AAAA" }),
    "a right integrity": (url) =>
      fetch(url, { integrity: "sha256-qfdNHsNuvesto/blhoCQzSotILPcynti9gMEsdPZ70I=" }),
  }, async (t, send) => {
    const outcome = async (url) => {
      try {
        return await (await send(url)).text();
      } catch (error) {
        return error instanceof TypeError;
      }
    };
    t.must.equal(await outcome(PAY), await outcome(await real.serve(t)));
  });
});
