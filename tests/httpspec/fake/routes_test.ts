import {
  type FakeCall,
  fakeService,
  sequence,
  type Spec,
  spec,
  virtualClock,
} from "../../../mod.ts";
import { isLoopback } from "../../../httpspec/request/url.ts";
import { sandbox } from "../../support/sandbox.ts";

const API = "https://api.example.test";

/** The route that answers a GET of `path` with its parameters, or else the error. */
async function answerTo(path: string, routes: string[], base = "") {
  let outcome: unknown;
  await sandbox((s) => {
    const service = fakeService(s, API + base);
    for (const route of routes) {
      service.route(`GET ${route}` as "GET /").answer.letValue(s, ({ params }) => [route, params]);
    }
    s.it("asks", async () => {
      outcome = await fetch(API + path).then(
        (response) => response.json(),
        (error) => error.message,
      );
    });
  });
  return outcome;
}

spec("a fake route", (s) => {
  const routes = [
    ...["/items:search", "/items:count", "/items/:id", "/items/:id:cancel", "/items/new"],
    ...["/v:version/about", "/docs/:name.:ext", "/logs-*/tail"],
    ...["/files/*path", "/files/:name", "/files/a/b", "/any/*"],
    ...["/search", "/search?type=user", "/search?type=user&page=2"],
  ];

  s.table(
    {
      "/items:search": ["/items:search", { search: ":search" }],
      "/items:count": ["/items:count", { count: ":count" }],
      "/items/7:cancel": ["/items/:id:cancel", { id: "7" }],
      "/items/7:delete": ["/items/:id", { id: "7:delete" }],
      "/items/new": ["/items/new", {}],
      "/v2/about": ["/v:version/about", { version: "2" }],
      "/docs/a.b.md": ["/docs/:name.:ext", { name: "a.b", ext: "md" }],
      "/logs-*/tail": ["/logs-*/tail", {}],
      "/files/a": ["/files/:name", { name: "a" }],
      "/files/a/b": ["/files/a/b", {}],
      "/files/a/b/c%20d": ["/files/*path", { path: "a/b/c d" }],
      "/any/a/b": ["/any/*", {}],
      "/search?type=team": ["/search", {}],
      "/search?q=a&type=user": ["/search?type=user", {}],
      "/search?page=2&type=user": ["/search?type=user&page=2", {}],
    },
    { name: (_, path) => `answers ${path}` },
    async (t, expected) => {
      for (const order of [routes, routes.toReversed()]) {
        t.must.equal(await answerTo(t.name.slice("answers ".length), order), expected);
      }
    },
  );

  s.table(
    [
      ["/items:deleteAll", "/items:search"],
      ["/items:searchAll", "/items:search"],
      ["/items/7:delete", "/items/:id:cancel"],
      ["/items/7cancel", "/items/:id:cancel"],
      ["/v1:batch", "/v1:other"],
      ["/files", "/files/*"],
      ["/logs-a/tail", "/logs-*/tail"],
      ["/search?type=users", "/search?type=user"],
    ],
    { name: ([path, route]) => `${route} does not answer ${path}` },
    async (t, [path, route]) => {
      t.must.matches(String(await answerTo(path, [route])), /has no such route/);
    },
  );

  s.it("refuses a request that two queries match equally", async (t) => {
    t.must.matches(String(await answerTo("/?a=1&b=2", ["/?a=1", "/?b=2"])), /matches both/);
  });

  s.it("lies below its service's base path", async (t) => {
    t.must.equal(await answerTo("/v:2/a/7", ["/a/:id"], "/v:2/"), ["/a/:id", { id: "7" }]);
    t.must.matches(String(await answerTo("/a/7", ["/a/:id"], "/v2")), /has no such route/);
  });

  s.it("names the fix for a relative URL with no location", async (t) => {
    const { messages } = await sandbox((s) => {
      fakeService(s, API);
      s.it("asks", () => fetch("/items"));
    });
    t.must.matches(String(messages), /Invalid URL "\/items".*needs a global location/);
  });

  s.table(
    ["0.0.0.0", "[::]", "localhost.", "[::1]", "127.1.2.3", "[::ffff:127.0.0.1]"],
    (t, host) => {
      t.must.true(isLoopback(new URL(`http://${host}:80`)));
    },
  );

  s.it("takes no other host for loopback", (t) => {
    const hosts = ["0.0.0.1", "[::2]", "localhost.example.test", "[::ffff:10.0.0.1]"];
    t.must.empty(hosts.filter((host) => isLoopback(new URL(`http://${host}`))));
  });
});

spec("an answer", { runs: 2 }, (s) => {
  virtualClock(s, { auto: true, now: 5_000 });
  const service = fakeService(s, API);
  const [first, second] = [
    service.route("POST /1").json<unknown, string>(),
    service.route("POST /2"),
  ];
  const file = service.route("GET /files/*path");
  const ask = async (path: string, body?: string) => {
    const response = await fetch(API + path, { method: "POST", body });
    return `${response.status} ${await response.text()}`;
  };

  s.when("it is a sequence", (s) => {
    const answers = sequence(new Response("no", { status: 503 }), () => "b", Promise.resolve("c"));
    first.answer.letValue(s, sequence("a", ({ text }) => text));
    second.answer.letValue(s, answers);

    s.then("each test starts from the first, and the last repeats", async (t) => {
      const asked = [
        await ask("/2"),
        await ask("/1"),
        await ask("/2"),
        await ask("/2"),
        await ask("/2"),
      ];
      t.must.equal(asked, ["503 no", '200 "a"', '200 "b"', '200 "c"', '200 "c"']);
      t.must.equal(await ask("/1", "7"), '200 "7"');
    });
  });

  const sentAsItIs =
    (answer: Response | Uint8Array | ArrayBuffer | Blob | ReadableStream) => (s: Spec) => {
      second.answer.letValue(s, answer);
      s.then("every call of every test gets it", async (t) => {
        t.must.equal([await ask("/2"), await ask("/2")], ["200 tea", "200 tea"]);
      });
    };
  s.when("it is a Response", sentAsItIs(new Response("tea")));
  s.when("it is bytes", sentAsItIs(new TextEncoder().encode("tea")));
  s.when("it is a buffer", sentAsItIs(new TextEncoder().encode("tea").buffer));
  s.when("it is a Blob", sentAsItIs(new Blob(["tea"])));
  s.when("it is a stream", sentAsItIs(new Blob(["tea"]).stream()));

  s.it("gets a call whose time and raw body are not enumerable", async (t) => {
    file.answer.set(t, ({ params }) => params.path.toUpperCase());
    first.answer.set(t, "a");
    await new Promise((resolve) => setTimeout(resolve, 250));
    await ask("/1", ' {"a": 1}');
    const [call] = first.received(t);
    t.must.equal([call.at - 5_000, call.text, call.bytes.length], [250, ' {"a": 1}', 9]);
    const { headers } = call;
    const whole = {
      method: "POST",
      url: `${API}/1`,
      params: {},
      query: {},
      headers,
      body: { a: 1 },
    };
    t.must.equal(call, whole);
    t.must.equal(first.received(t), [whole satisfies FakeCall]);
    t.must.equal(await (await fetch(`${API}/files/a/b`)).json(), "A/B");
  });

  s.it("that looks like a response is JSON, and a failure says so", async (t) => {
    const { report } = await sandbox((s) => {
      fakeService(s, API).route("POST /").answer.letValue(s, { status: 503, body: "down" });
      s.it("asks", async (t) => t.must.startsWith(await ask("/"), "503"));
    });
    t.must.contains(report, "Response.json(body, { status: 503 })");
  });
});
