import { Hono } from "hono";
import http from "node:http";
import pRetry from "p-retry";
import { fakeService, httpSpec, match, spec, virtualClock } from "../../../mod.ts";
import { bytes } from "../support.ts";

const PAY = "https://pay.example.test";
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const read = async (path: string, init?: RequestInit) => (await fetch(PAY + path, init)).json();

spec("fakeService", { deno: { sanitizeOps: true, sanitizeResources: true } }, (s) => {
  s.parallel();
  const service = fakeService(s, PAY);
  const charge = service.route("POST /charges/:id").json<{ cents: number }, { id: string }>();
  const any = service.route("PUT /any");
  charge.answer.letValue(s, { id: "ch_1" });
  any.answer.letValue(s, null);
  const pay = (cents = 5, init?: RequestInit) =>
    read("/charges/1", { method: "POST", body: JSON.stringify({ cents }), ...init });
  const checkout = httpSpec(
    s,
    () => new Hono().get("/", async (c) => c.json({ receipt: (await pay(250)).id })),
  );

  s.it("answers with a value, and records the call", async (t) => {
    const path = "/charges/a%2Fb%20c?tag=x&tag=y&n=1";
    const init = { method: "POST", body: '{"cents":5}', headers: { "x-try": "1" } };
    t.must.equal(await read(`${path}#part`, init), { id: "ch_1" });
    t.must.equal(charge.received(t), [{
      method: "POST",
      url: PAY + path,
      params: { id: "a/b c" },
      query: { tag: ["x", "y"], n: "1" },
      headers: match.satisfies("the request's", (headers) => headers.get("x-try") === "1"),
      body: { cents: 5 },
    }]);
  });

  s.it("takes another answer in the middle of a test", async (t) => {
    await pay();
    charge.answer.set(t, ({ params, body }) => Promise.resolve({ id: params.id + body.cents }));
    t.must.equal(await pay(7), { id: "17" });
  });

  s.it("sends one Response as often as it is asked", async (t) => {
    charge.answer.set(t, Response.json({ id: "again" }));
    t.must.equal([await pay(), await pay()], [{ id: "again" }, { id: "again" }]);
  });

  s.describe("parses a body by its type", (s) => {
    const form = new FormData();
    form.append("file", new File(["tea"], "a.txt"));
    const typed = (type: string) => new Blob(['{"a":1}'], { type });
    s.table<[BodyInit | undefined, unknown]>({
      none: [undefined, undefined],
      text: ["é", "é"],
      json: [typed("application/problem+json"), { a: 1 }],
      bytes: [bytes("ab"), bytes("ab")],
      form: [new URLSearchParams("a=1&a=2&__proto__=3"), { a: ["1", "2"], ["__proto__"]: "3" }],
      multipart: [form, { file: match.satisfies("the file", (file) => file.name === "a.txt") }],
    }, async (t, [body, parsed]) => {
      await read("/any", { method: "PUT", body });
      t.must.equal(any.received(t)[0].body, parsed);
    });

    s.it("compressed", async (t) => {
      const body = new Blob(["[1]"]).stream().pipeThrough(new CompressionStream("gzip"));
      const headers = { "content-encoding": "gzip", "content-type": "application/json" };
      await read("/any", { method: "PUT", body, headers });
      t.must.equal(any.received(t)[0].body, [1]);
    });
  });

  s.describe("chooses the most literal route, whatever their order", (s) => {
    for (const path of ["/f/:name", "/f/:name.json", "/f/café", "/f/:name\\:run"]) {
      service.route(`GET ${path as "/"}`).answer.let(s, () => ({ params }) => [path, params]);
    }
    s.table({
      "a": ["/f/:name", { name: "a" }],
      "%zz": ["/f/:name", { name: "%zz" }],
      "a.b.json": ["/f/:name.json", { name: "a.b" }],
      "café": ["/f/café", {}],
      "a:run": ["/f/:name\\:run", { name: "a" }],
    }, async (t, expected) => t.must.equal(await read(`/f/${t.name}`), expected));
  });

  s.when("an inner scope fakes the origin too", (s) => {
    fakeService(s, `${PAY}/`).route("PUT /any").answer.letValue(s, "inner");
    s.then("its routes come first, and the others stay", async (t) => {
      t.must.equal([await read("/any", { method: "PUT" }), await pay()], ["inner", { id: "ch_1" }]);
    });
  });

  s.describe("keeps 200 tests apart", (s) => {
    s.parallel({ limit: 200 });
    charge.answer.let(
      s,
      (t) => () => sleep(t.random.intBetween(0, 9)).then(() => ({ id: t.name })),
    );
    s.table(Array.from({ length: 200 }), { runs: 2 }, async (t) => {
      t.must.equal(await pay(+t.name), { id: t.name });
      t.must.equal(charge.received(t).map(({ body }) => body.cents), [+t.name]);
    });
  });

  s.describe("serves a client that kept the fetch of another test", (s) => {
    s.sequential();
    let kept: typeof fetch | undefined;
    any.answer.let(s, (t) => t.name);
    s.table([0, 1], async (t) => {
      t.must.equal(await (await (kept ??= fetch)(`${PAY}/any`, { method: "PUT" })).json(), t.name);
    });
  });

  s.it("serves a Hono app that calls it", async (t) => {
    t.must.equal(await checkout.reply(t), { receipt: "ch_1" });
    t.must.equal(charge.received(t)[0].body, { cents: 250 });
  });

  s.it("serves a node:http client, and cuts it off for Response.error()", async (t) => {
    const url = await service.serve(t);
    const post = () =>
      new Promise((resolve, reject) => {
        http.request(`${url}/charges/9`, { method: "POST", agent: false }, (response) => {
          response.toArray().then((chunks) => resolve(chunks.join("")), reject);
        }).on("error", reject).end('{"cents":3}');
      });
    t.must.equal(await post(), '{"id":"ch_1"}');
    t.must.contains(charge.received(t)[0], { params: { id: "9" }, body: { cents: 3 } });
    charge.answer.set(t, Response.error());
    await t.must.rejects(post());
    t.must.equal(await service.serve(t), url);
  });

  s.when("the clock is virtual", (s) => {
    const clock = virtualClock(s, { auto: true });
    charge.answer.let(s, () => () => sleep(60_000).then(() => ({ id: "slow" })));

    s.then("an answer takes virtual time", async (t) => {
      t.must.equal([await pay(), clock.get(t).elapsed()], [{ id: "slow" }, 60_000]);
    });

    s.then("a deadline aborts it", async (t) => {
      await t.must.rejects(pay(5, { signal: AbortSignal.timeout(900) }), { name: "TimeoutError" });
      t.must.equal(clock.get(t).elapsed(), 900);
    });

    s.then("a quick answer takes no time, however many are asked for", async (t) => {
      const signal = AbortSignal.timeout(1);
      for (let i = 0; i < 600; i++) await read("/any", { method: "PUT", body: bytes("a"), signal });
      t.must.equal(clock.get(t).elapsed(), 0);
    });

    s.then("p-retry takes Response.error() for a failure of the network", async (t) => {
      charge.answer.set(t, () => charge.received(t).length < 3 ? Response.error() : { id: "3rd" });
      t.must.equal([await pRetry(() => pay()), clock.get(t).elapsed()], [{ id: "3rd" }, 3000]);
    });
  });
});
