import {
  type FakeRoute,
  type FakeService,
  fakeService,
  type FakeServiceOptions,
  httpSpec,
  sequence,
  type Spec,
  spec,
  type TestCase,
} from "../../../mod.ts";
import { sandbox } from "../../support/sandbox.ts";
import { streamOf } from "../support.ts";

const PAY = "https://pay.example.test";
const POST = { method: "POST", body: "{}" };
const caught = (url: string, init?: RequestInit) =>
  fetch(url, init).then((response) => response.text()).catch((error) => error);

/** Runs one test whose only check passes, so that the service alone can fail it. */
function run(
  body: (t: TestCase, charge: FakeRoute<{ id: string }>, service: FakeService) => unknown,
  options?: FakeServiceOptions,
) {
  return sandbox((s) => {
    const service = fakeService(s, PAY, options);
    service.route("GET /refunds/:id");
    const charge = service.route("POST /charges/:id").json();
    s.it("calls", async (t) => {
      await body(t, charge, service);
      t.must.true(true);
    });
  });
}

spec("a fake service", (s) => {
  /** Under every fake, so that nothing can leave. */
  const sent = s.let("sent", (t) => {
    const [real, urls] = [fetch, [] as string[]];
    t.defer(() => void (globalThis.fetch = real));
    globalThis.fetch = (input, init) => {
      const url = new Request(input).url;
      if (url.startsWith("http://127.0.0.1:")) return real(input, init);
      urls.push(url);
      return Promise.resolve(new Response("outside"));
    };
    return urls;
  }).eager(s);

  s.describe("fails a test that catches the error of", (s) => {
    s.table<[string, RequestInit, RegExp]>({
      "a typo": ["/charge/1", POST, /no such route\. The nearest is POST \/charges\/:id \(.*_test/],
      "another method": ["/refunds/1", POST, /POST https:.*\/refunds\/1: .* is GET \/refunds/],
      "a closing slash": ["/charges/1/", POST, /The nearest is POST \/charges/],
      "an empty parameter": ["/charges/", POST, /no such route/],
      "a route without an answer": ["/refunds/1", {}, /GET \/refunds\/:id \(.*\) has no answer/],
      "a body that is not JSON": ["/charges/1", { ...POST, body: "{" }, /does not parse as JSON/],
    }, async (t, [path, init, message]) => {
      let error: unknown;
      const { messages } = await run(async (t, charge) => {
        charge.answer.set(t, {});
        error = await caught(PAY + path, init);
      });
      t.must.equal(messages, [(error as Error).message]);
      t.must.matches(messages[0] as string, message);
    });

    s.table<[() => unknown, string]>({
      "an answer that throws": [() => JSON.parse("oops"), "not valid JSON"],
      "an answer that rejects": [() => Promise.reject(new Error("oops")), "oops"],
      "an answer that forgets to return": [() => {}, "gave undefined"],
      "an answer that JSON would empty": [() => new Map(), "must be JSON data"],
      "a stream of text": [() => new Response(streamOf("a")), "not a Uint8Array"],
    }, async (t, [answer, message]) => {
      for (const isServed of [false, true]) {
        const { messages } = await run(async (t, charge, service) => {
          charge.answer.set(t, answer);
          await caught(`${isServed ? await service.serve(t) : PAY}/charges/1`, POST);
        });
        t.must.contains(messages.join(), message);
      }
    });
  });

  s.it("fails once for a request that is tried again, or never awaited", async (t) => {
    const { messages, report } = await run(() => void [1, 2].map(() => caught(`${PAY}/x`)));
    t.must.equal(messages.length, 1);
    t.must.matches(report, /at caught .*failures_test/);
  });

  s.it("fails for an unknown request that is aborted at once", async (t) => {
    const controller = new AbortController();
    const { messages } = await run(() =>
      Promise.all([caught(`${PAY}/x`, { signal: controller.signal }), controller.abort()])
    );
    t.must.contains(messages.join(), "no such route");
  });

  s.it("fails for an unknown request to its real server", async (t) => {
    const { messages } = await run(async (t, _, service) => caught(`${await service.serve(t)}/x`));
    t.must.contains(messages.join(), "no such route");
  });

  s.it("fails only the test that made the request", async (t) => {
    const { statuses } = await sandbox((s) => {
      s.parallel();
      fakeService(s, PAY).route("GET /good").answer.letValue(s, 1);
      s.table({ good: 0, bad: 0 }, async (t) => t.must.notNil(await caught(`${PAY}/${t.name}`)));
    });
    t.must.equal(statuses, { good: "passed", bad: "failed" });
  });

  s.it("starts each retry afresh, and shrinks", async (t) => {
    const { statuses, report } = await sandbox((s) => {
      const route = fakeService(s, PAY).route("GET /:n");
      route.answer.let(s, () => ({ params }) => +params.n < 100 || JSON.parse(""));
      let tries = 0;
      s.it("retried", { retry: 2 }, async (t) => {
        await caught(`${PAY}/${tries++ === 0 ? 100 : 1}`);
        t.must.equal(route.received(t).length, 1);
      });
      s.it("shrunk", { runs: 50 }, async (t) => {
        t.must.notNil(await caught(`${PAY}/${t.random.intBetween(0, 9999)}`));
      });
    });
    t.must.equal(statuses, { retried: "passed", shrunk: "failed" });
    t.must.contains(report, `  GET ${PAY}/100  no response`);
  });

  s.it("lets a loop of requests time out, and then ends it", async (t) => {
    const { messages } = await sandbox((s) => {
      fakeService(s, PAY).route("GET /").answer.let(s, () => Response.error);
      s.it("loops", { timeout: 30 }, async () => {
        while (true) await caught(PAY);
      });
    });
    await new Promise((resolve) => setTimeout(resolve, 20));
    t.must.matches(messages.join(), /^Timed out/);
    t.must.empty(sent.get(t));
  });

  s.it("cancels an endless body at the end", async (t) => {
    let isCancelled = false;
    const { failed } = await run(async (t, charge) => {
      const cancel = () => void (isCancelled = true);
      charge.answer.set(t, () => new Response(new ReadableStream({ cancel })));
      await fetch(`${PAY}/charges/1`, POST);
    });
    t.must.equal([failed, isCancelled], [false, true]);
  });

  s.it("shows the exchanges, without their credentials", async (t) => {
    const [token, key, query, cookie] = [1, 2, 3, 4].map(() => crypto.randomUUID());
    const { report } = await run(async (t, charge) => {
      charge.answer.set(t, Response.json({ token }, { headers: { "set-cookie": `a=${cookie}` } }));
      const headers = { authorization: `Bearer ${token}`, "x-api-key": key };
      await fetch(`${PAY}/charges/1`, { ...POST, headers });
      await caught(`${PAY}/nothing?api_key=${query}`, { ...POST, body: "lost" });
    });
    t.must.matches(report, /Timeline:\n +POST .*charges\/1 {2}200\n[^]*> lost/);
    t.must.contains(report, "nothing?api_key=[hidden]: the fake service has no");
    for (const secret of [token, key, query, cookie]) t.must.false(report.includes(secret));
  });

  s.describe("guards other origins:", (s) => {
    const OTHER = "https://other.example.test/";
    const others = [OTHER, "http://pay.example.test/", `${PAY}:444/`, "http://localhost.test/"];
    s.table(others, async (t, url) => {
      const { messages } = await run(() => caught(url));
      t.must.contains(messages.join(), `GET ${url}: this test fakes only ${PAY}.`);
      t.must.empty(sent.get(t));
    });

    s.it("also behind a redirect, of a fake or of a local server", async (t) => {
      const { results } = await sandbox((s) => {
        const away = () => Response.redirect(OTHER);
        fakeService(s, PAY).route("GET /").answer.let(s, () => away);
        const local = httpSpec(s, () => away);
        s.it("fake", () => caught(PAY));
        s.it("local", async (t) => caught(await local.serve(t)));
      });
      for (const { errors } of results) t.must.contains(errors.join(), `GET ${OTHER}: this test`);
      t.must.empty(sent.get(t));
    });

    s.it("not loopback or data", async (t) => {
      const urls = ["http://localhost/", "http://[::1]/", "http://127.1.2.3/", "data:,a"];
      t.must.false((await run(() => Promise.all(urls.map((url) => fetch(url))))).failed);
      t.must.equal(sent.get(t), urls);
    });

    s.it("unless they are allowed", async (t) => {
      t.must.false((await run(() => fetch(OTHER), { others: "allow" })).failed);
      t.must.true((await run(() => caught(`${PAY}/x`), { others: "allow" })).failed);
      t.must.equal(sent.get(t), [OTHER]);
    });

    s.it("not for shared values, or a test beside it", async (t) => {
      await sandbox((s) => {
        s.parallel();
        s.it("beside", () => new Promise((resolve) => setTimeout(resolve)).then(() => fetch(PAY)));
        s.describe("faked", (s) => {
          fakeService(s, PAY);
          const shared = s.shared(() => fetch(OTHER));
          s.it("waits", (t) => shared.get(t).then(() => new Promise((r) => setTimeout(r, 20))));
        });
      });
      t.must.equal(sent.get(t).toSorted(), [OTHER, `${PAY}/`]);
    });
  });

  s.describe("refuses", (s) => {
    const twice = (a: FakeService, b = a) => [a.route("GET /a/:id"), b.route("GET /a/:key")];
    s.table<[(s: Spec) => unknown, string | RegExp]>({
      "an origin with a query": [(s) => fakeService(s, `${PAY}/v1?a`), "An origin is http"],
      "a path in others": [(s) => fakeService(s, PAY, { others: [`${PAY}/a`] }), "whole origins"],
      "a wildcard that is not last": [(s) => fakeService(s, PAY).route("GET /*/a"), "not last"],
      "a query twice": [
        (s) => ["a=1&b=2", "b=2&a=1"].map((query) => fakeService(s, PAY).route(`GET /?${query}`)),
        "twice",
      ],
      "an empty sequence": [() => sequence(), "one or more answers"],
      "a bare host": [(s) => fakeService(s, "pay.example.test"), "An origin is http or https"],
      "no scope": [() => fakeService(PAY as never, PAY), 'needs the scope "s"'],
      "a bad option": [(s) => fakeService(s, PAY, { others: true as never }), '"fail" or "allow"'],
      "a route twice": [(s) => twice(fakeService(s, PAY)), /twice: .* GET \/a\/:id \(.*_test/],
      "a route of a twin": [(s) => twice(fakeService(s, PAY), fakeService(s, PAY)), "twice"],
      "no method": [(s) => fakeService(s, PAY).route("/a" as never), "upper-case method"],
      "a query": [(s) => fakeService(s, PAY).route("GET /a?b=:b"), "read call.query"],
      "two formats": [(s) => fakeService(s, PAY).route("PUT /").json().form(), "another format"],
    }, (t, [define, message]) => t.must.rejects(sandbox((s) => void define(s)), message));

    s.it("a route in a test", async (t) => {
      const { messages } = await run((_t, _charge, service) => service.route("GET /late"));
      t.must.contains(messages.join(), "was called in a test");
    });

    s.it("a test outside its scope", async (t) => {
      let route!: FakeRoute<{ id: string }>;
      await run((_, charge) => route = charge);
      t.must.throws(() => route.received(t), "outside the scope of fakeService");
    });
  });
});
